title: Which intervals hold their level
replications: 400
sample_sizes: [1000]
keep: summaries

# `make site` builds the manual into build/site.
site_name: irfsim
site_dir: build/site
use_directory_urls: false
strict: true
hooks: [scripts/site_pages.py]
theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]
markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}
validation: {anchors: warn}
not_in_nav: results/*.md
nav:
  - Home: README.md
  - docs/tutorial.md
  - docs/choosing.md
  - Your data:
      - docs/your_data.md
      - docs/estimate.md
      - docs/cautions.md
      - docs/specifications.md
      - docs/advise.md
  - Studies:
      - docs/monte_carlo_section.md
      - docs/configs.md
      - docs/results.md
      - docs/statistics.md
      - docs/clusters.md
      - docs/extending.md
      - docs/dsge.md
  - Methods:
      - docs/methods/var.md
      - docs/methods/lp.md
      - docs/methods/intervals.md
      - docs/methods/bands_and_weak_instruments.md
      - docs/methods/panels.md
      - docs/methods/shrinkage.md
      - docs/methods/observed_shock.md
      - docs/methods/many_controls.md
      - docs/methods/matching.md
      - docs/methods/processes.md
      - docs/methods/factor_model.md
      - docs/methods/across_dgps.md
  - Evidence:
      - results/README.md
      - docs/differences.md
      - docs/benchmarks.md
  - Reference:
      - docs/reference.md
      - docs/python.md
      - docs/upgrading.md
      - docs/architecture.md
      - CONTRIBUTING.md

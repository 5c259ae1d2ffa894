"""Where the names, the dates and the values lie in a grid."""

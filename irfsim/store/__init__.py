"""The run directory: a manifest and Parquet chunks."""

"""YAML loading and the schema of studies and estimation specs."""

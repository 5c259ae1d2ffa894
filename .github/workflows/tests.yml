name: tests

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  tests:
    if: github.event_name != 'schedule'
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - run: python -m pip install --editable ".[test]"
      # The commands in the docs are run by `sh`, which bash brings on Windows.
      - run: python -m pytest --quiet --numprocesses auto --maxprocesses 4 --dist loadfile
        shell: bash

  checks:
    if: github.event_name != 'schedule'
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: make lint check-lowest

  # The newest release of every library, beyond the bounds in pyproject.toml.
  newest:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.x"
      - run: python -m pip install --editable ".[test]"
      # A request for Numba alone is not held to irfsim's bound, and brings the newest NumPy it can.
      - run: python -m pip install --upgrade --upgrade-strategy eager numba
      - run: python -m pip list
      # tests/kernels/test_cache.py fails if irfsim has had to fall back to the public interface.
      - run: python -m pytest --quiet --numprocesses auto --maxprocesses 4 --dist loadfile

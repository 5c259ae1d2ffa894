# `make help` lists the targets.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
IRFSIM := $(BIN)/irfsim

STUDIES := $(sort $(basename $(notdir $(wildcard configs/*.yaml))))
SHARDS ?= 4
include results/sizes.mk

flag = $(if $(2),$(1) $(2))
WORKERS = $(call flag,--jobs,$(JOBS))
size = $(call flag,--reps,$(or $(REPS),$(REPS_$(1)))) $(call flag,--first-dgps,$(or $(DGPS),$(DGPS_$(1))))

.PHONY: help demo test lint docs site quick all shards bench backtest cautions check-install check-lowest clean $(STUDIES)
.NOTPARALLEL:

help:
	@echo "make demo            set up, run a small study and print its tables"
	@echo "make test, make lint set up, and run the tests or the static checks"
	@echo "make NAME            run a study and write results/NAME.md (REPS=, DGPS=, JOBS=)"
	@echo "make quick           every study, small; pages go to results/runs/quick"
	@echo "make all             every study, at the size of its committed page"
	@echo "make shards STUDY=NAME [SHARDS=4] [SHARD=I]   one shard of a study, or each in turn"
	@echo "make bench           measure speed and memory, and write docs/benchmarks.md (SECTIONS=)"
	@echo "make backtest        judge advise on known processes, and write results/advice_backtest.md"
	@echo "make cautions        measure the checks behind the cautions, and write results/cautions.md"
	@echo "make docs            write the references of the config and of the Python API"
	@echo "make site            build the manual into build/site"
	@echo "make check-install   run every study from a wheel and from a git URL"
	@echo "make check-lowest    install the lowest versions that are allowed, and try them"
	@echo "make clean           delete compiled kernels and caches"
	@echo; echo "Studies: $(STUDIES)" | fold -s -w 100

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("irfsim needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.dev $(VENV)/.bench $(VENV)/.site: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@ $(VENV)/.base

demo: $(VENV)/.base
	$(IRFSIM) run bivariate $(call flag,--reps,$(REPS)) $(WORKERS)
	$(IRFSIM) tabulate results/runs/bivariate

test: $(VENV)/.dev
	$(BIN)/python -m pytest --quiet --numprocesses $(or $(JOBS),auto) --maxprocesses 4 --dist loadfile

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.base
	$(BIN)/python scripts/config_reference.py docs/reference.md
	$(BIN)/python scripts/api_reference.py docs/python.md
	$(BIN)/python -m validation.interval_validity configs/interval_validity.yaml

site: $(VENV)/.site
	$(BIN)/mkdocs build

$(STUDIES): $(VENV)/.base
	$(IRFSIM) run configs/$@.yaml $(call size,$@) $(WORKERS)
	$(IRFSIM) report results/runs/$@ --out results/$@.md

all: $(STUDIES)

quick: $(VENV)/.base
	$(BIN)/python scripts/every_study.py results/runs/quick $(call flag,--reps,$(REPS)) $(WORKERS)

shards: $(VENV)/.base
	$(if $(STUDY),,$(error name the study: make shards STUDY=choi_chudik))
	for shard in $(or $(SHARD),$$(seq $(SHARDS))); do \
	  $(IRFSIM) run $(STUDY) $(call size,$(STUDY)) $(WORKERS) --shard $$shard/$(SHARDS) || exit; \
	done
	$(IRFSIM) status

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks $(SECTIONS)

backtest: $(VENV)/.base
	$(BIN)/python -m validation.backtest results/advice_backtest.md $(WORKERS)

cautions: $(VENV)/.base
	$(BIN)/python -m validation.cautions results/cautions.md

check-install:
	PYTHON=$(PYTHON) scripts/check_install.sh

check-lowest:
	$(PYTHON) scripts/check_lowest.py

clean:
	find irfsim tests benchmarks -name __pycache__ -type d -prune -exec rm -r {} +
	rm -rf .mypy_cache .pytest_cache .ruff_cache .import_linter_cache build dist

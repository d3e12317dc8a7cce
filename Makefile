# `make` sets up .venv and builds results/. `make test` sets up the same way and runs the tests.
PYTHON ?= python3
CORES ?= 8
ENV := .venv/.installed

.PHONY: all test lint archive unlock benchmark

all: $(ENV)
	.venv/bin/python -m snakemake --cores $(CORES)

test: $(ENV)
	.venv/bin/python -m pytest -n 2 --dist loadgroup

lint: $(ENV)
	.venv/bin/python -m ruff check .
	.venv/bin/python -m ruff format --check .
	.venv/bin/python -m mypy

archive: $(ENV)
	.venv/bin/python -m snakemake --cores $(CORES) archive

# After a run was killed. Make sure first that no other run is going on in this folder.
unlock: $(ENV)
	.venv/bin/python -m snakemake --unlock

benchmark: $(ENV)
	.venv/bin/python benchmarks/run.py

$(ENV): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "lifelaws needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --no-deps --requirement requirements.lock
	.venv/bin/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	.venv/bin/python -m compileall -q src
	touch $@

# `make` builds the example study into results/, and `make test` runs the tests.
# Both first build .venv from the lock file, for which they need only python3 (3.11 or newer).
PYTHON ?= python3
CONFIG ?= config/config.yaml
RUN := .venv/bin/python -m
INSTALLED := .venv/installed

.PHONY: study test lint install
study: $(INSTALLED)
	$(RUN) heliosynth run --configfile "$(CONFIG)"

test: $(INSTALLED)
	$(RUN) pytest -q -n auto --maxprocesses 4 --dist loadgroup

lint: $(INSTALLED)
	$(RUN) ruff check
	$(RUN) ruff format --check
	$(RUN) mypy
	$(RUN) snakemake --lint

install: $(INSTALLED)

# The source is compiled as pip would a wheel's: where Python may not cache it, each job would.
$(INSTALLED): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "heliosynth needs Python 3.11 or newer. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(RUN) pip install --quiet --no-deps -r requirements.lock
	$(RUN) pip install --quiet --no-deps --editable .
	$(RUN) compileall -q src
	touch $@

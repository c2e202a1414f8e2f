# `make` builds the example study into results/, and `make test` runs the tests.
# Both first build .venv from the lock file, for which they need only python3 (3.11 or newer).
PYTHON ?= python3
CONFIG ?= config/config.yaml
RUN := .venv/bin/python -m
# The lock file sets the version of every package, and pyproject.toml says which are needed.
INSTALL := $(RUN) pip install --quiet --constraint requirements.lock
INSTALLED := .venv/installed

.PHONY: study check pins test lint install
study: $(INSTALLED)
	$(RUN) heliosynth run --configfile "$(CONFIG)"

# `make check` compares the study's numbers with those in pins/, and `make pins` stores them there.
check: study
	$(RUN) heliosynth check --configfile "$(CONFIG)"

pins: $(INSTALLED)
	$(RUN) heliosynth run tables --configfile "$(CONFIG)"
	$(RUN) heliosynth pin --configfile "$(CONFIG)"

test: $(INSTALLED)-test
	$(RUN) pytest -q -n auto --maxprocesses 4 --dist loadgroup

lint: $(INSTALLED)-lint
	$(RUN) ruff check
	$(RUN) ruff format --check
	$(RUN) mypy
	$(RUN) snakemake --lint

install: $(INSTALLED)

# The source is compiled as pip would a wheel's: where Python may not cache it, each job would.
$(INSTALLED): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "heliosynth needs Python 3.11 or newer. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable ".[slurm]"
	$(RUN) compileall -q src
	touch $@

# A study does not need the packages for tests and lint, so they are installed on first use.
$(INSTALLED)-test $(INSTALLED)-lint: $(INSTALLED)-%: $(INSTALLED)
	$(INSTALL) --editable ".[$*]"
	touch $@

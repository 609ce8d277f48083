PYTHON ?= python3
ROSS_PYTHON ?= python3.12
SCENARIO ?= el-centro
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable

.PHONY: help demo explore test lint docs bench clean

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "make %-8s %s\n", $$1, $$2 }' Makefile
	@echo 'The first of them to run sets up $(VENV), with $(PYTHON) unless you add PYTHON=python3.14 or the like.'

demo: $(VENV)/has-twinstrip ## Run El Centro, into outputs/el-centro
	$(BIN)/twinstrip run el-centro

explore: $(VENV)/has-explore ## Open the live page; SCENARIO=NAME chooses another
	$(BIN)/twinstrip explore $(SCENARIO)

test: $(VENV)/has-test ## Run the tests
	$(BIN)/pytest --quiet --numprocesses=auto --maxprocesses=4

lint: $(VENV)/has-test $(VENV)/has-lint ## Check the style, the types and the import rules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/has-test ## Regenerate the schemas, the reference pages and the manual's figures
	$(BIN)/python docs/generate

bench: $(VENV)/has-bench $(VENV)/ross ## Run the benchmarks; ONLY=PART chooses some
	$(BIN)/python tests/benchmarks $(ONLY)

clean: ## Remove the environment and the caches; outputs/ is left alone
	@if [ -e "$(VENV)/made-by-make" ]; then rm -rf "$(VENV)"; \
	elif [ -e "$(VENV)" ]; then echo "$(VENV) is not marked as make's own, so it stays. Delete it if you do not need it."; fi
	rm -rf .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache
	find sim tests docs -name __pycache__ -type d -prune -exec rm -rf {} +

# ROSS needs Python 3.12 and its own versions of the libraries. Without it, its row is left out.
$(VENV)/ross:
	$(ROSS_PYTHON) -m venv $@ && $@/bin/pip install --quiet 'ross-rotordynamics>=3,<4' || rm -rf $@

# A Python that is asked for by name must be the one that runs.
ifeq ($(origin PYTHON), command line)
ifneq ($(wildcard $(BIN)/python),)
ifneq ($(shell $(BIN)/python --version), $(shell $(PYTHON) --version))
ifneq ($(MAKECMDGOALS), clean)
$(error $(VENV) holds another Python than $(PYTHON). Run make clean first, or add VENV=another-folder)
endif
endif
endif
endif

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "twinstrip needs Python 3.11 or newer: add PYTHON=python3.14 or the like")'
	@[ -e "$(VENV)" ] || { mkdir -p "$(VENV)" && touch "$(VENV)/made-by-make"; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-twinstrip: pyproject.toml | $(BIN)/python
	$(INSTALL) .
	@touch $@

$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(INSTALL) '.[$*]'
	@touch $@ $(VENV)/has-twinstrip

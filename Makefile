# LC's MARC converter needs Python 3.12, so take such an interpreter where there is one.
CANDIDATES := python3 python3.13 python3.12 $(wildcard $(or $(PYENV_ROOT),$(HOME)/.pyenv)/versions/3.1[2-9]*/bin/python3)
PYTHON ?= $(shell for python in $(CANDIDATES); do \
	$$python -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 12))' 2>/dev/null && echo $$python && exit; \
	done; echo python3)
VENV ?= .venv
BIN := $(VENV)/bin
CODE := reconcile clustering sources tests benchmarks

.PHONY: demo test test-lowest lint lock clean

demo: $(VENV)/.product
	mkdir -p demo
	$(BIN)/bf-reconcile enrich examples/graph.ttl --authorities examples/authorities.ttl --offline \
		-o demo/graph.enriched.ttl --mapping demo/mapping.csv --review demo/review.csv --workspace demo/workspace

test: lint
	$(BIN)/pytest -n auto

test-lowest: $(VENV)/.tools
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(VENV)/lowest
	$(BIN)/uv pip install --quiet --python $(VENV)/lowest --resolution lowest-direct --editable .
	$(BIN)/uv pip install --quiet --python $(VENV)/lowest pytest pytest-xdist hypothesis httpx jsonschema playwright psutil
	$(VENV)/lowest/bin/pytest -n auto

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	@# Ruff does not count `and`, `or` or an inline `if`. Radon does, and its rank D begins at 21 branches.
	$(BIN)/radon cc --min D --show-complexity $(CODE) > $(VENV)/complex.txt
	! grep . $(VENV)/complex.txt

lock: $(VENV)/.tools
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --upgrade \
		--no-header --no-annotate --quiet --output-file requirements.lock

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml requirements.lock | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint requirements.lock --editable .
	touch $@

$(VENV)/.tools: pyproject.toml requirements.lock | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint requirements.lock --editable '.[dev]'
	touch $@

clean:
	rm -rf $(VENV) demo .bf-reconcile

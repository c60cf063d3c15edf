# `make demo` and `make test` set up .venv first. The README gives the same steps for Windows.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint wheel

demo: .venv/.installed
	$(BIN)/awaria demo

test: .venv/.tools
	$(BIN)/python -m pytest -n 2 --dist loadgroup

lint: .venv/.tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel: .venv/.tools
	$(BIN)/python -m build --wheel

.venv/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'awaria needs Python 3.11 or later: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --upgrade "pip>=25.1"
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	$(BIN)/python -m compileall -q pipeline
	touch $@

.venv/.tools: .venv/.installed
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dask]" --group dev
	touch $@

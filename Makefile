PYTHON ?= $(shell command -v python3.11 || echo python3)
BIN := .venv/bin

.PHONY: demo test lint benchmarks kernels

demo: .venv/installed kernels
	$(BIN)/calque demo

test: .venv/installed-dev kernels
	$(BIN)/python -m pytest -q

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: .venv/installed-benchmarks kernels
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@ .venv/installed

# Numba's cache misses a change to a kernel or a constant in another file, so such a change drops the package's cache.
kernels:
	@for package in kb/*/; do \
		oldest=$$(ls -tr $${package}__pycache__/*.nbi 2>/dev/null | head -n 1); \
		if [ -n "$$oldest" ] && find $$package -name '*.py' -newer "$$oldest" -exec grep -lE 'numba|numpy' {} + | grep -q .; \
		then rm -f $${package}__pycache__/*.nb[ic]; fi; \
	done

PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-interpreted lint benchmark check-install build clean

demo: build
	$(BIN)/python examples/workshop.py workshop.png

test: build
	$(BIN)/python -m pytest -q -n auto

test-interpreted: build
	QNET_PURE_PYTHON=1 $(BIN)/python -m pytest -q -n auto tests/engine

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: build
	QNET_PURE_PYTHON=1 $(BIN)/python -m pip install --quiet --editable ".[benchmarks]"
	$(BIN)/python -m benchmarks

check-install: .venv/installed
	$(BIN)/python -m pytest -q -n auto tests/check_install.py

# Recompiles what changed, since a stale module would hide an edited .py file.
build: .venv/installed
	$(BIN)/python setup.py --quiet build_ext --inplace
	@$(BIN)/python -c "import qnet, sys; qnet.COMPILED or sys.exit('the engine did not compile')"

# The install skips compiling, which `build` does next.
.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	QNET_PURE_PYTHON=1 $(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

clean:
	rm -rf .venv build dist *.egg-info qnet/engine/*.so

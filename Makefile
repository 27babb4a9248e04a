PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := $(BIN)/python -m pytest -q -n auto
# Installs skip compiling, which `build` does.
INSTALL := QNET_PURE_PYTHON=1 $(BIN)/python -m pip install --quiet

.PHONY: demo test test-interpreted test-sanitized test-oldest lint benchmark check-install build clean

demo: build
	$(BIN)/python examples/workshop.py workshop.png

test: build
	$(PYTEST)

test-interpreted: build
	QNET_PURE_PYTHON=1 $(PYTEST) tests/engine tests/simulation

# Works on a copy, so that the slow engine never stands in for the real one. The sanitizer
# has an allocator of its own, so the tests that measure or cap memory are left out.
test-sanitized: $(VENV)/installed
	rm -rf build/copy && mkdir -p build/copy
	cp -R qnet tools tests examples setup.py pyproject.toml README.md build/copy
	cd build/copy && rm -f qnet/engine/*.so \
	&& QNET_SANITIZE=1 $(abspath $(BIN))/python setup.py --quiet build_ext \
	&& cp build/sanitized/lib*/qnet/engine/*.so qnet/engine \
	&& export LD_PRELOAD="$$(cc -print-file-name=libasan.so) $$(cc -print-file-name=libstdc++.so)" \
	&& export ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc \
	&& $(abspath $(BIN))/python -c "import qnet; assert qnet.COMPILED" \
	&& $(abspath $(BIN))/python -m pytest -q -n auto tests/engine tests/simulation \
		--ignore tests/engine/test_leaks.py --ignore tests/simulation/test_out_of_memory.py

test-oldest:
	$(MAKE) build/oldest/installed VENV=build/oldest
	build/oldest/bin/python -m pip install --quiet $$(build/oldest/bin/python -c "import tomllib; \
	t = tomllib.load(open('pyproject.toml', 'rb')); p = t['project']; \
	needs = p['dependencies'] + p['optional-dependencies']['dask'] + t['build-system']['requires']; \
	print(*(need.replace('>=', '==') for need in needs))")
	$(MAKE) test VENV=build/oldest

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: build
	$(INSTALL) --editable ".[benchmarks]"
	$(BIN)/python -m benchmarks

check-install: $(VENV)/installed
	$(PYTEST) tests/check_install.py

# Recompiles what changed, since a stale module would hide an edited .py file.
build: $(VENV)/installed
	$(BIN)/python setup.py --quiet build_ext --inplace
	@$(BIN)/python -c "import qnet, sys; qnet.COMPILED or sys.exit('the engine did not compile')"

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable ".[dev]"
	touch $@

clean:
	rm -rf $(VENV) build dist *.egg-info qnet/engine/*.so

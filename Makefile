PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: demo install test test-long test-browser lint bench

demo: install
	$(BIN)/alphamst run --instance berlin52 --n 30 --alpha 2pi/5

install: $(READY) .venv/.kernels

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c constraints.txt -e '.[cluster,dev]'
	touch $@

# numba misses a change in a kernel that a cached kernel of another file calls.
.venv/.kernels: $(shell grep -rl --include='*.py' '@kernel' alphamst_cli) | $(READY)
	find alphamst_cli -name '*.nb[ci]' -delete
	touch $@

test: install
	$(BIN)/pytest -q -n 2

test-long: install
	$(BIN)/pytest -q -n 2 -m long

test-browser: install
	$(BIN)/pip install --quiet -c constraints.txt playwright
	$(BIN)/pytest -q -m browser

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install
	$(BIN)/python -m benchmarks.side_by_side

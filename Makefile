PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
FLOORS := .venv/floors
PUBLISHED := results/published
JOBS ?= 2

# The tests start hundreds of processes, and each would compile the package's source anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo install test test-long test-browser test-floors lint bench proofs results

demo: install
	$(BIN)/alphamst run --instance berlin52 --n 30 --alpha 2pi/5 --proof --out results/runs/demo.json
	$(BIN)/alphamst verify --require-proof results/runs/demo.json

install: $(READY)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c constraints.txt -e '.[cluster,gis,dev]'
	touch $@

test: install
	$(BIN)/pytest -q -n $(JOBS)

test-long: install
	$(BIN)/pytest -q -n $(JOBS) -m long

test-browser: install
	$(BIN)/pip install --quiet -c constraints.txt playwright
	$(BIN)/pytest -q -m browser

# Each `name>=version` of pyproject.toml at just that version, in an environment of its own.
test-floors:
	$(PYTHON) -m venv $(FLOORS)
	sed -n 's/^[^#]*"\([A-Za-z][^"]*\)>=\([0-9][0-9.]*\).*/\1==\2/p' pyproject.toml > $(FLOORS)/floors.txt
	$(FLOORS)/bin/pip install --quiet -r $(FLOORS)/floors.txt -e . hypothesis pytest pytest-xdist
	$(FLOORS)/bin/pytest -q -n $(JOBS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install
	$(BIN)/python -m benchmarks.side_by_side

# Solves all 234 instances, checks every proof, and sets the new optima against the published ones.
proofs: install
	$(BIN)/alphamst sweep $(PUBLISHED)/layered-2h.yaml --proofs --jobs $(JOBS) --out results/proofs
	$(BIN)/alphamst verify --require-proof results/proofs
	$(BIN)/alphamst report $(PUBLISHED) results/proofs --out results/proofs/report.md

# What is made from the published records.
results: install
	$(BIN)/alphamst report $(PUBLISHED) --out results/README.md
	$(BIN)/alphamst report $(PUBLISHED) --rows instances --out $(PUBLISHED)/instances.csv

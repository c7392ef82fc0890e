PYTHON ?= $(if $(filter Windows_NT,$(OS)),py,python3)
VENV := .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
BENCHMARKS ?= throughput rig driving matching office ground survival site accuracy crew ungauged bearing_graph
READY := $(VENV)/.ready
MUTMUT := $(VENV)/mutmut/$(notdir $(BIN))

.PHONY: demo test lint bench pictures lock lowest mutants

demo: $(READY)
	$(BIN)/pilewatch demo $(ARGS)

test: $(READY)
	$(BIN)/pytest -n 3 --dist worksteal $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY)
	for name in $(BENCHMARKS); do $(BIN)/python -m benchmarks.$$name || exit; done

pictures: $(READY)
	$(BIN)/python docs/make_pictures.py

lock: $(READY)
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-annotate \
		--custom-compile-command "make lock" pyproject.toml -o requirements.lock

# The tests, on the oldest release of each dependency that pyproject.toml allows.
lowest: $(READY)
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(VENV)/lowest
	$(BIN)/uv pip compile --quiet --python $(VENV)/lowest --resolution lowest-direct --upgrade \
		--extra cluster --extra sparkplug pyproject.toml -o $(VENV)/lowest/versions.txt
	$(BIN)/uv pip install --quiet --python $(VENV)/lowest -r $(VENV)/lowest/versions.txt -e ".[dev]"
	$(VENV)/lowest/$(notdir $(BIN))/pytest -n 3 --dist worksteal -W ignore::DeprecationWarning $(ARGS)

# Changes the rules one line at a time, and lists the changes that no test notices. See docs/testing.md.
mutants: $(VENV)/mutmut/.ready
	$(MUTMUT)/mutmut run --max-children 1 $(ARGS)
	$(MUTMUT)/mutmut results

$(VENV)/mutmut/.ready: requirements.lock
	$(PYTHON) -m venv $(@D)
	$(MUTMUT)/python -m pip install --quiet --no-deps --no-compile -r requirements.lock
	$(MUTMUT)/python -m pip install --quiet "mutmut>=3.10,<3.11"
	@$(PYTHON) -c "open('$@', 'w').close()"

# These lines suit Windows' cmd too, which has no touch and no single quotes.
$(READY): pyproject.toml requirements.lock
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Pilewatch needs Python 3.11 or later: make PYTHON=/path/to/python')"
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --no-deps -r requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps -e .
	$(BIN)/python -m compileall -q pilewatch dashboard simulators daq drivers analysis
	@$(PYTHON) -c "open('$@', 'w').close()"

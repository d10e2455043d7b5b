PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
# The tests start hundreds of processes, and each would compile the project again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-slow bench lint lock

run: $(READY)  ## Serve the demo. PORT=8080 picks another port.
	VENTBOOK_DATA="$${VENTBOOK_DATA:-data}" $(BIN)/ventbook serve --demo --port $(or $(PORT),8000)

test: $(READY)  ## The suite that needs nothing but Python and Pango.
	@$(BIN)/python -m compliance.config.pango
	$(BIN)/pytest -q -n auto --dist worksteal

test-slow: $(READY)  ## Real processes, Chromium, LibreOffice, the built package and the long tests. On one Redis they run in turn.
	$(BIN)/pytest -q -m "slow or long" $(if $(REDIS_URL),,-n auto --dist worksteal)

bench: $(READY)  ## Speed at two sizes, with the worst gap first.
	$(BIN)/python -m benchmarks

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/django-admin makemigrations --check --dry-run --settings tests.settings --pythonpath .

lock:  ## Pin the newest versions that pyproject.toml allows.
	scratch=$$(mktemp -d) && $(PYTHON) -m venv $$scratch && $$scratch/bin/pip install -q '.[dev]' \
		&& $$scratch/bin/pip freeze --exclude ventbook > requirements.lock; rm -rf $$scratch

$(READY): pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Ventbook needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q --disable-pip-version-check -c requirements.lock -e '.[dev]'
	@touch $@

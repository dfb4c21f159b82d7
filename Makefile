PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint lint-js wheel bench windows

demo: .venv/.run
	$(BIN)/eocbot demo

# Many tests start the bot as a process, which is a second quicker from compiled files.
test: lint
	$(BIN)/python -m compileall -q bot storage locales
	$(BIN)/pytest -q -n auto --dist worksteal

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# It needs Node, which nothing else does.
lint-js:
	npx --yes @biomejs/biome@2.6.11 lint --error-on-warnings

# Installs the built wheel away from the checkout, and runs it there.
wheel: .venv/.dev
	$(BIN)/python tools/check_install.py

bench: .venv/.dev
	$(BIN)/python -m benchmarks

# One installer in dist/. Needs micromamba and makensis.
windows:
	$(PYTHON) tools/build_windows.py

.venv/.run: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -c constraints.txt -e .
	touch $@

.venv/.dev: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -c constraints.txt -e '.[dev]'
	touch $@ .venv/.run

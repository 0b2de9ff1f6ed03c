# Each target first installs whatever is missing: see scripts/set-up.
BIN := .venv/bin
JOBS ?= 2

.PHONY: demo bench test test-freecad lint translations set-up set-up-tests

demo: set-up
	$(BIN)/python -m freecad_tolchain.examples out
	$(BIN)/tolchain propose out/gear_pump.toml -o out/toleranced.toml
	$(BIN)/tolchain report out/toleranced.toml -o out/gear_pump.html

test: set-up-tests lint
	@scripts/set-up --tests --viewers
	$(BIN)/pytest -n $(JOBS)

test-freecad: set-up-tests
	$(BIN)/pytest -n $(JOBS) -m freecad

# ONLY="chains sampling" runs some of them.
bench:
	@scripts/set-up --bench
	PYTHONPATH=tests $(BIN)/python benchmarks/run.py $(ONLY)

lint: set-up-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Collect the workbench's texts into the .ts files, and compile what has been translated.
translations: set-up
	$(BIN)/pyside6-lupdate -no-obsolete -locations none \
		$$(find freecad_tolchain/gui freecad_tolchain/cad -name '*.py' | sort) \
		-ts resources/translations/*.ts
	$(BIN)/pyside6-lrelease resources/translations/*.ts

set-up:
	@scripts/set-up

set-up-tests:
	@scripts/set-up --tests

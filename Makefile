PYTHON ?= python3
BIN := .venv/bin
# Its Numba has a cache of its own, since two versions of Numba overwrite each other's.
OLDER_PYTHON := NUMBA_CACHE_DIR=$(CURDIR)/.venv-duckdb1/numba .venv-duckdb1/bin/python
# Many tests wait for a server or a process, so three workers keep two cores busy.
PYTEST := -m pytest -q -n 3 --dist loadfile

.PHONY: demo test test-long test-duckdb1 test-dbt test-older-sparks test-spark-cluster kernels kernels-duckdb1 lint bench reference check-install

demo: .venv/installed
	$(BIN)/covey demo demo.duckdb

test: .venv/installed-test
	$(BIN)/python $(PYTEST) -m "not long"

# The tests that take the longest. Run them before a release.
test-long: .venv/installed-test .venv-duckdb1/installed
	$(BIN)/python $(PYTEST) -m long
	$(OLDER_PYTHON) $(PYTEST) -m "core and long"

# The core of the suite, on the oldest DuckDB, and the oldest of all else, that pyproject.toml allows.
test-duckdb1: .venv-duckdb1/installed
	$(OLDER_PYTHON) $(PYTEST) -m "core and not long"

test-dbt: .venv-dbt/installed
	.venv-dbt/bin/python -m pytest -q tests/test_dbt.py

test-older-sparks: .venv-spark3.5/installed .venv-spark4.0/installed
	for venv in $(^D); do $$venv/bin/python -m pytest -q tests/engines || exit 1; done

test-spark-cluster: .venv/installed-test .venv/installed-spark
	$(BIN)/python -m pytest -q tests/engines/test_on_spark.py --spark-cluster

# Compiles the kernels, by building a small model of each kind.
kernels: .venv/installed-test
	$(BIN)/python tests/sample_workspace.py build "$$(mktemp -d)/w.duckdb"

kernels-duckdb1: .venv-duckdb1/installed
	$(OLDER_PYTHON) tests/sample_workspace.py build "$$(mktemp -d)/w.duckdb"

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Rewrites the figures in docs/benchmarks/ and the README. For one page: make bench ONLY=rings
ONLY ?= readme $(basename $(notdir $(wildcard docs/benchmarks/*.md)))
bench: .venv/installed-bench
	for name in $(ONLY); do $(BIN)/python benchmarks/bench_$$name.py || exit 1; done

# Rewrites docs/cli.md, and pins what is new in the public interface.
reference: .venv/installed-test
	$(BIN)/python tests/interface.py

check-install:
	PYTHON=$(PYTHON) tests/check_install.sh

%/bin/python:
	$(PYTHON) -m venv $*

.PRECIOUS: %/bin/python .venv-spark%/bin/python

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet $(PIP_FLAGS) --editable .
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet $(PIP_FLAGS) --editable '.[$*]'
	touch $@

# SQLAlchemy is the version that Superset connects through.
.venv-duckdb1/installed: pyproject.toml Makefile | .venv-duckdb1/bin/python
	pins=$$(.venv-duckdb1/bin/python tests/lowest_versions.py) && \
	.venv-duckdb1/bin/pip install --quiet $(PIP_FLAGS) --editable . $$pins \
		duckdb-engine 'sqlalchemy==1.4.*' httpx networkx openpyxl pandas pytest pytest-xdist
	touch $@

# dbt needs an older pathspec than mypy allows, so it has an environment of its own.
# From 1.12 on, installing dbt-core downloads a program from outside the package index.
.venv-dbt/installed: pyproject.toml Makefile | .venv-dbt/bin/python
	.venv-dbt/bin/pip install --quiet $(PIP_FLAGS) --no-compile --editable . 'dbt-core<1.12' dbt-duckdb pytest
	touch $@

# These releases of Spark came before pandas 3.
.venv-spark%/installed: pyproject.toml Makefile | .venv-spark%/bin/python
	$(@D)/bin/pip install --quiet $(PIP_FLAGS) --editable . 'pyspark==$*.*' 'pandas<3' pytest
	touch $@

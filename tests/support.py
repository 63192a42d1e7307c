"""Small helpers for tests of any kind."""

import csv
import time
import tomllib
from collections import defaultdict
from importlib import import_module

import pyarrow as pa

from covey import demo
from covey.templates import literal


def rows(workspace, query):
    return workspace.sql(query).fetchall()


def value(workspace, query):
    ((only,),) = rows(workspace, query)
    return only


def make_table(workspace, name, columns, values):
    workspace.connection.execute(f"create or replace table {name} ({columns})")
    insert(workspace, name, values)


def insert(workspace, name, values):
    if values:
        listed = ", ".join(f"({', '.join(map(literal, row))})" for row in values)
        workspace.connection.execute(f"insert into {name} values {listed}")


def grouped(pairs):
    """From (group, member) rows to each group's set of members."""
    groups = defaultdict(set)
    for group, member in pairs:
        groups[group].add(member)
    return {group: frozenset(members) for group, members in groups.items()}


def assert_matches(workspace, query, expected):
    """The query's rows, as text and in any order, are those of a CSV file."""
    with expected.open(newline="") as file:
        header, *lines = csv.reader(file)
    found = rows(workspace, f"select {', '.join(header)} from ({query})")
    assert sorted([str(cell) for cell in row] for row in found) == sorted(lines)


def demo_model(workspace, kind, random):
    """Builds only one model of the demo, and returns its sample."""
    sample = import_module(f"covey.demo.{kind}").generate(random)
    options = tomllib.loads(demo.PROJECT.read_text("utf-8"))["models"][sample.model]
    workspace.load(sample.table, pa.Table.from_pylist(sample.rows))
    workspace.define(options.pop("kind"), sample.model, options.pop("from"), **options)
    return sample


def wait_until(condition):
    for _ in range(5000):
        if condition():
            return
        time.sleep(0.02)
    raise TimeoutError

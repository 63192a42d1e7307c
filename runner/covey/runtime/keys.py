"""Keys that are cleaned, or made of several columns. `sql/lib/keys.jinja` reads them."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import duckdb

from covey.catalog.database import Connection
from covey.engines import Row, Udf
from covey.engines.duckdb import fetch_rows
from covey.errors import CoveyError, did_you_mean
from covey.runtime.run import Run
from covey.templates import constant, render

if TYPE_CHECKING:
    import pyarrow as pa

_PLAIN_RULES = ("lower", "name", "digits", "email")
_RULE_NAMES = f"{', '.join(_PLAIN_RULES)} and phone:REGION, such as phone:US"


@dataclass(frozen=True)
class Spelling:
    """How one --key is read. A model's state keeps those that clean, as `spellings`."""

    type: str | None  # None where each row gives its own.
    columns: tuple[str, ...]  # Several for a compound key.
    rules: tuple[str, ...]  # For each column, its rule of --clean, or "".
    keeps_placeholders: bool = False
    is_only_type: bool = False  # Whether the model has keys of no other type.

    @property
    def is_plain(self) -> bool:
        return self.rules == ("",)


def check_rule(text: str) -> str:
    """A rule of --clean, as the templates spell it."""
    name, _, region = (part.strip() for part in text.lower().partition(":"))
    if name in _PLAIN_RULES and not region:
        return name
    if name != "phone":
        raise CoveyError(
            f'--clean has no rule "{text}". The rules are {_RULE_NAMES}.'
            + did_you_mean(name, [*_PLAIN_RULES, "phone"]),
            "clean",
        )
    regions = constant("lib/phones.jinja", "regions")
    if region.upper() not in regions:
        fault = f'has no region "{region.upper()}"' if region else "needs a region, as in phone:US"
        hint = " For the United Kingdom, use GB." if region == "uk" else ""
        raise CoveyError(
            f"The rule phone {fault}.{hint} The regions are: {', '.join(regions)}.", "clean"
        )
    return f"phone:{region.upper()}"


def meanings(
    connection: Connection, text: str, id_type: str | None, spellings: Sequence[Any]
) -> list[Row]:
    """The keys that a typed text may mean: each an `id`, and the `only_type` it fits or None."""
    select = render("runtime/keys/meanings", text=text, id_type=id_type, spellings=spellings)
    return fetch_rows(connection, select)


def cleaning(run: Run, *, keeps_placeholders: bool) -> AbstractContextManager[None]:
    """Lets the steps inside clean keys. Spark lacks the functions, so it calls DuckDB for them."""
    if run.engine.dialect == "duckdb" or not run.state["spellings"]:
        return nullcontext()
    function = partial(_respell, keeps_placeholders=keeps_placeholders)
    return run.udf(Udf("covey_respelled", function, ("VARCHAR", "VARCHAR[]"), "VARCHAR[]"))


def _respell(rules: pa.Array, texts: pa.Array, *, keeps_placeholders: bool) -> pa.Array:
    """`rules` is the same on every row: the rule of each part, with `+` between them."""
    import pyarrow as pa

    if not len(texts):
        return texts
    spelling = Spelling(None, (), tuple(rules[0].as_py().split("+")), keeps_placeholders)
    with duckdb.connect(config={"threads": 1}) as connection:
        connection.register("batch", pa.table({"texts": texts}))
        cleaned = connection.sql(render("runtime/keys/respelled_lists", spelling=spelling))
        return cleaned.to_arrow_table()["texts"].combine_chunks()

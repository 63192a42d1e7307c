"""A model's macros, made anew over the files of a folder publication.

A macro reads private tables, such as `_members`, and has facts about them written into its text,
such as the salt of their hashes. A reader keeps the macros that it connected with, so it must not
reach tables that need others. The tables' folders are therefore named after the macros' text, and
an outdated macro fails to find them.
"""

from collections.abc import Callable
from dataclasses import replace
from hashlib import sha256
from typing import Any

from covey import kinds
from covey.catalog.database import Connection
from covey.operations.publish import parquet, results
from covey.operations.publish.folder import VERSIONS
from covey.runtime import definitions
from covey.templates import Sql, ident, render

# The numbers in a model's state that most refreshes change. A published macro reads them from a
# file as it is called, so that its text stays the same and readers need not reconnect.
_CHANGING = ("regression_weight", "odds_weight", "longest", "blocks")
_NUMBERS = "_numbers"


class Macros:
    def __init__(self, connection: Connection, offer: results.Offer, *, with_rows: bool) -> None:
        self._model = model = offer.model
        self._settings = kinds.settings_of(model)
        self._all = definitions.macro_names(model.kind)
        self._numbers: dict[str, Any] = {}
        self._names: list[str] = []
        self._tables = {result.name: result for result in offer.results}
        texts = []
        for name in sorted(self._all.intersection(model.objects), key=_helpers_first):
            text, read = self._outline(name)
            private = {table for table in read if table.startswith("_")}
            withheld = any(results.holds_rows(model, table) for table in private) and not with_rows
            if not withheld and read - private <= self._tables.keys():
                self._names.append(name)
                texts.append(text)
                for table in sorted(private - self._tables.keys() - {_NUMBERS}):
                    self._tables[table] = results.describe(connection, model, table)
        if self._numbers:
            row = render("operations/publish/numbers", numbers=self._numbers)
            self._tables[_NUMBERS] = results.Result(
                _NUMBERS, row, None, results.columns(connection, row, {}), False
            )
        helpers = [table for name, table in self._tables.items() if name.startswith("_")]
        shapes = [[(column.name, str(column.type)) for column in t.columns] for t in helpers]
        self._digest = sha256(f"{texts}{shapes}".encode()).hexdigest()[:12]
        self.helpers = {self._stored(table.name): table for table in helpers}
        """The private tables that the macros read, by their names in the folder."""

    def statements(self, root: str) -> list[Sql]:
        """They create the macros for a reader that finds the folder at `root`."""

        def rows(name: str) -> Sql:
            return render(
                "operations/publish/macro_table",
                folder=root,
                versions=VERSIONS,
                model=self._model.name,
                name=self._stored(name),
                casts=parquet.casts(self._tables[name]),
                renamed=parquet.renamed(self._tables[name]),
            )

        return [self._text(name, rows) for name in self._names]

    def _outline(self, macro: str) -> tuple[Sql, set[str]]:
        """The macro's text wherever the folder is, and the tables and views that it reads."""
        read = set()

        def noted(name: str) -> Sql:
            read.add(name)
            return ident(name)

        return self._text(macro, noted), read

    def _text(self, macro: str, rows: Callable[[str], Sql]) -> Sql:
        def ref(name: str) -> Sql:
            return ident(self._model.name, name) if name in self._all else rows(name)

        def from_file(name: str, value: Any) -> Any:
            if isinstance(value, dict):
                return {key: from_file(key, item) for key, item in value.items()}
            if name not in _CHANGING or value is None:
                return value
            self._numbers[name] = value
            return Sql(f"(select {ident(name)} from {rows(_NUMBERS)})")

        model = replace(self._model, state=from_file("state", self._model.state))
        return definitions.rendered(model, self._settings, f"macros/{macro}", ref)

    def _stored(self, name: str) -> str:
        """DuckDB's error for an outdated macro quotes this name, so it holds the advice."""
        return f"{name}-reconnect-if-missing-{self._digest}" if name.startswith("_") else name


def _helpers_first(name: str) -> tuple[bool, str]:
    return not name.startswith("_"), name

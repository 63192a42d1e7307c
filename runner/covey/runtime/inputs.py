"""A model's sources as a run sees them: their columns, their rows, and what changed in them."""

from dataclasses import asdict, dataclass
from typing import Any

import duckdb

from covey.catalog import fingerprints
from covey.catalog.fingerprints import Fingerprint
from covey.catalog.relations import Source
from covey.engines import Engine
from covey.engines.duckdb import is_select
from covey.errors import CoveyError, counted, first_line
from covey.runtime.columns import Columns
from covey.templates import Sql, render


@dataclass
class Input:
    """One source of a run."""

    engine: Engine
    source: Source
    columns: Columns
    before: Fingerprint | None  # As the last run saw it.
    now: Fingerprint | None = None
    appended: Sql | None = None  # The new rows, where they are known to be the only change.

    def __post_init__(self) -> None:
        self._hides_rowid = any(name.lower() == "rowid" for name in self.columns)
        self._is_copy = False
        self._name = self.columns.source.replace("The source", "the source")

    @classmethod
    def open(cls, engine: Engine, source: Source, shown: str, before: Any) -> "Input":
        try:
            types = engine.describe(Sql(f"select * from {source.relation}"))
        except duckdb.Error as error:
            raise CoveyError(f"The source can't be read: {first_line(error)}") from None
        name = "The source" if source.table is None and is_select(shown) else shown
        columns = Columns(types, name)
        columns.first_rows = lambda: engine.rows(
            render("runtime/source/first_rows", relation=source.relation)
        )
        return cls(engine, source, columns, Fingerprint(**before) if before else None)

    def narrow(self, names: list[str]) -> None:
        """Keeps only the named columns, and those that hold the named fields."""
        parts = (part for name in names for part in self.columns.parts(name))
        kept = [self.columns.named(part) or self.columns.field(part).column for part in parts]
        self.columns = Columns({name: self.columns[name] for name in kept}, self.columns.source)

    def rows(self) -> Sql:
        """A view or a SELECT is stored, so that it runs once and every step sees the same rows."""
        if self.source.table is None:
            stored = self.engine.store("source", self._select())
            self.source = Source(self.source.text, stored.reference, ("temp", stored.reference))
            self._is_copy = True
        return self.source.relation

    def scan(self, *, numbered: bool = False) -> None:
        has_rowid = self.engine.dialect == "duckdb" and not (self._is_copy or self._hides_rowid)
        self.now, only_grew = fingerprints.take(
            self.engine,
            self.source.relation,
            dict(self.columns),
            is_table=self.source.table is not None and has_rowid,
            first_row=1 if numbered else None,
            before=self.before,
        )
        if self.before and only_grew:
            self.appended = Sql(f"(\n{self._select(self.before.end)}\n)")

    def extend(self, appended: Sql, *, numbered: bool) -> None:
        """Takes the caller's word that some rows are the only change, and so reads no others."""
        assert self.before
        first_row = self.before.rows + 1 if numbered else None
        added, _ = fingerprints.take(self.engine, appended, dict(self.columns), first_row=first_row)
        if (added.columns, added.hashing) == (self.before.columns, self.before.hashing):
            self.now, self.appended = self.before.plus(added), appended
        else:
            self.scan(numbered=numbered)

    @property
    def size(self) -> int:
        assert self.now
        return self.now.rows

    @property
    def stored_form(self) -> dict[str, Any]:
        assert self.now
        return asdict(self.now)

    @property
    def reshaped(self) -> str | None:
        """Why nothing of the last run can be reused, if so."""
        assert self.now
        if self.before is None or self.before.hashing != self.now.hashing:
            return "it was last built with another engine or version"
        if self.before.columns != self.now.columns:
            return f"a column of {self._name} changed its type"
        return None

    @property
    def change(self) -> str | None:
        assert self.now
        if self.reshaped or not self.before:
            return self.reshaped
        if self.now.same_rows(self.before):
            return None
        if self.appended:
            return f"{counted(self.now.rows - self.before.rows, 'row')} added to {self._name}"
        return f"the rows of {self._name} changed"

    def _select(self, first_rowid: int | None = None) -> Sql:
        names, relation = list(self.columns), self.source.relation
        return render(
            "runtime/source/rows", names=names, relation=relation, first_rowid=first_rowid
        )

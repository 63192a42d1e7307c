"""The step runner: renders a model's SQL files, has an engine store them, and logs each."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from itertools import count
from typing import TYPE_CHECKING, Any, TypeVar

from covey.catalog.records import Model
from covey.engines import Engine, Row, Udf
from covey.engines.duckdb import DuckDBEngine, interruptible
from covey.runtime.columns import Columns
from covey.runtime.settings import Settings
from covey.templates import Sql, exists, render

if TYPE_CHECKING:
    import pyarrow as pa

    from covey.kernels.runtime import Stop

Result = TypeVar("Result")


class NeedsFullBuild(Exception):
    """An update would be wrong or slower than a build. The message says why."""


@dataclass
class Run:
    """One build or refresh of one model.

    A step is named by its file: `build/pairs` is `sql/<kind>/build/pairs.sql`. A file that the
    kind's folder lacks is looked for from `sql/`, as `runtime/histogram` is. The result takes the
    file's name, `pairs`, unless `name` gives another. Templates see `ref(name)`, `settings`,
    `state`, `columns`, `node_columns`, `run_id` and the step's own parameters, which must be JSON
    values.
    """

    id: int
    model: str
    kind: str
    settings: Settings
    engine: Engine
    columns: Columns  # Of `ref('source')`.
    node_columns: Columns  # Of `ref('node_source')`; empty without --nodes.
    source_rows: int = 0
    redefines: bool = False  # Whether the settings are new, rather than the stored ones.
    as_of: str | None = None  # As given to this refresh.
    state: dict[str, Any] = field(default_factory=dict)  # JSON values, stored with the model.
    earlier: Model | None = None  # As its last run left it; None on a first build.
    progress: Callable[[str], None] = lambda _: None
    check_free: Callable[[str], None] = lambda _: None  # Refuses a name that the user has taken.
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    log: list[Row] = field(default_factory=list)
    plan: list[Row] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    round: int | None = None
    # Whether it only checks the rows of a request, so that nobody reads its warnings.
    is_request: bool = False
    _references: dict[str, Sql] = field(default_factory=dict)
    _sizes: dict[str, int] = field(default_factory=dict)

    @property
    def threads(self) -> int:
        return self.engine.threads

    @property
    def previous(self) -> dict[str, Any] | None:
        """The last run's state."""
        return self.earlier.state if self.earlier else None

    @property
    def is_first(self) -> bool:
        """Whether the model has no earlier results to take after."""
        return not self.previous

    def note(self, message: str) -> None:
        """Tells the user of a choice made for them."""
        self.notes.append(message)

    def warn(self, message: str) -> None:
        self.warnings.append(message)

    def ref(self, name: str) -> Sql:
        """This run's latest result of that name, or else the model's stored one."""
        return self._references.get(name) or self._kept(name)

    def has(self, name: str) -> bool:
        return name in self._references

    def size(self, name: str) -> int:
        """The number of rows that this run stored under a name, or else the kept table has."""
        if name not in self._sizes and not self.has(name):
            return int(self.engine.rows(Sql(f"select count(*) as n from {self.ref(name)}"))[0]["n"])
        return self._sizes[name]

    def bind(self, name: str, reference: Sql, rows: int | None = None) -> None:
        """Points a name at a table or subquery, and frees the working table that it named."""
        old = self._references.get(name)
        self._references[name] = reference
        if rows is not None:
            self._sizes[name] = rows
        elif reference:
            self._sizes.pop(name, None)
        if old and not any(old in other for other in self._references.values()):
            self.engine.discard(old)

    def alias(self, name: str, of: str) -> None:
        self.plan.append({"action": "alias", "name": name, "of": of, "round": self.round})
        self.bind(name, self.ref(of))

    def empty(self, name: str, *, like: str) -> None:
        """Gives a name to no rows, with the columns of another table."""
        self.plan.append({"action": "empty", "name": name, "of": like, "round": self.round})
        self.bind(name, Sql(f"(select * from {self.ref(like)} where false)"), rows=0)

    def forget(self, *names: str) -> None:
        """Frees working tables before the run ends."""
        for name in names:
            self.bind(name, Sql(""))
            del self._references[name]

    def step(
        self, template: str, /, *, name: str = "", inline: bool = False, **parameters: Any
    ) -> int:
        """Stores a working table for the rest of the run, and returns its number of rows.

        With `inline`, nothing is stored or counted: the SELECT becomes a part of each step that
        refers to it. That is faster for a step that is read only once.
        """
        name, select = self._prepare("inline" if inline else "step", template, name, parameters)
        if inline:
            self.bind(name, Sql(f"(\n{select}\n)"))
            return 0
        with self._logged(name) as entry:
            stored = self.engine.store(name, select)
            entry["rows"] = stored.rows
        self.bind(name, stored.reference, stored.rows)
        return stored.rows

    def keep(self, template: str, /, *, name: str = "", **parameters: Any) -> int:
        """Stores a table in the model's schema: a result, or a working table named `_...`."""
        name, select = self._prepare("keep", template, name, parameters)
        self.check_free(name)
        with self._logged(name) as entry:
            stored = self.engine.keep(self.model, name, select)
            entry["rows"] = stored.rows
        self.bind(name, stored.reference, stored.rows)
        self.kept.append(name)
        return stored.rows

    def put(self, name: str, table: pa.Table) -> None:
        """Stores rows made in Python as a working table."""
        with self._logged(name) as entry:
            stored = self.engine.put(name, table)
            entry["rows"] = stored.rows
        self.bind(name, stored.reference, stored.rows)

    def insert(self, table: str, rows: str) -> None:
        """Adds an earlier step's rows to a kept table, by column name. For updates."""
        self.plan.append({"action": "insert", "name": table, "of": rows, "round": self.round})
        if self._sizes.get(rows) != 0:
            with self._logged(f"add to {table}") as entry:
                entry["rows"] = self._duckdb.insert(self._kept(table), self._all_of(rows))

    def delete(self, table: str, rows: str, *, on: Sequence[str]) -> None:
        """Removes the rows of a kept table that match an earlier step's on some columns."""
        self.plan.append({"action": "delete", "name": table, "of": rows, "round": self.round})
        if self._sizes.get(rows) != 0:
            with self._logged(f"remove from {table}") as entry:
                entry["rows"] = self._duckdb.delete(self._kept(table), self._all_of(rows), on)

    def rows(self, template: str, /, **parameters: Any) -> list[Row]:
        """A step's few rows, as Python values."""
        name, select = self._prepare("read", template, "", parameters)
        with self._logged(name) as entry:
            rows = self.engine.rows(select)
            entry["rows"] = len(rows)
        return rows

    def one(self, template: str, /, **parameters: Any) -> Row:
        return self.rows(template, **parameters)[0]

    def fetch(self, template: str, /, **parameters: Any) -> pa.Table:
        """A stored step's rows, or else those of the step in that file, as Arrow."""
        if self.has(template):
            name, select = template, self._all_of(template)
        else:
            name, select = self._prepare("read", template, "", parameters)
        with self._logged(f"fetch {name}") as entry:
            table = self.engine.arrow(select)
            entry["rows"] = table.num_rows
        return table

    def rounds(self) -> Iterator[int]:
        """Counts 1, 2, 3, ... until the caller leaves the loop, and logs the steps by round."""
        outer = self.round
        try:
            for self.round in count(1):
                yield self.round
        finally:
            self.round = outer

    def udf(self, udf: Udf) -> AbstractContextManager[None]:
        """Lets the steps inside the `with` block call the function."""
        return self.engine.udf(udf)

    def compute(self, name: str, work: Callable[[], Result], stop: Stop) -> Result:
        """Logs work that is done outside SQL, and raises `stop` on Ctrl-C."""
        with self._logged(name):
            return interruptible(work, lambda: stop.fill(1))

    @property
    def _duckdb(self) -> DuckDBEngine:
        assert isinstance(self.engine, DuckDBEngine), "only DuckDB updates tables in place"
        return self.engine

    def _kept(self, name: str) -> Sql:
        return self.engine.kept(self.model, name)

    def _all_of(self, name: str) -> Sql:
        return Sql(f"select * from {self.ref(name)}")

    def _prepare(self, action: str, template: str, name: str, parameters: Row) -> tuple[str, Sql]:
        path = own if exists(own := f"{self.kind}/{template}") else template
        name = name or path.rpartition("/")[2]
        self.plan.append(
            {"action": action, "name": name, "file": path, "with": parameters, "round": self.round}
        )
        context = {
            "ref": self.ref,
            "settings": self.settings,
            "state": self.state,
            "columns": self.columns,
            "node_columns": self.node_columns,
            "run_id": self.id,
        }
        return name, render(path, self.engine.dialect, **context | parameters)

    @contextmanager
    def _logged(self, name: str) -> Iterator[Row]:
        self.progress(f"{self.model}: {name}" + (f", round {self.round}" if self.round else ""))
        entry: Row = {"name": name, "round": self.round, "rows": None}
        start = time.perf_counter()
        yield entry
        self.log.append(entry | {"seconds": time.perf_counter() - start})

"""What a build or a refresh returns."""

from dataclasses import dataclass, field, replace
from typing import Any

import duckdb

from covey import notebook
from covey.errors import CoveyError, did_you_mean
from covey.runtime.summary import Summary
from covey.sources import LoadReport
from covey.templates import ident


@dataclass(frozen=True)
class Build:
    """What became of a model in a build or a refresh.

    `build["members"]` is that result of the model as a DuckDB relation, and `build.results` has
    them all. They are read from the workspace, so it must still be open.
    """

    model: str
    mode: str  # full, incremental, or fresh where there was nothing to do.
    reason: str
    run_id: int
    seconds: float
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    summary: Summary | None = None
    loads: list[LoadReport] = field(default_factory=list)

    def with_results(self, connection: duckdb.DuckDBPyConnection, names: list[str]) -> "Build":
        # These are no fields, so that a build can still be copied, compared and pickled.
        self.__dict__["_results"] = _Results(connection, names)
        return self

    def amended(self, **changes: Any) -> "Build":
        """As `dataclasses.replace`, but the copy still has the results."""
        amended = replace(self, **changes)
        amended.__dict__["_results"] = self.__dict__["_results"]
        return amended

    @property
    def results(self) -> dict[str, duckdb.DuckDBPyRelation]:
        return {name: self[name] for name in self._result_names}

    def __getitem__(self, name: str) -> duckdb.DuckDBPyRelation:
        if name not in self._result_names:
            raise CoveyError(
                f'{self.model} has no result "{name}". '
                f"Its results are: {', '.join(self._result_names)}."
                + did_you_mean(str(name), self._result_names)
            )
        results: _Results = self.__dict__["_results"]
        return results.connection.sql(f"select * from {ident(self.model, name)}")

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_results"}

    def _repr_html_(self) -> str:
        return notebook.render("build", build=self, results=self._result_names)

    @property
    def _result_names(self) -> list[str]:
        return self.__dict__["_results"].names if "_results" in self.__dict__ else []


@dataclass(frozen=True)
class _Results:
    connection: duckdb.DuckDBPyConnection
    names: list[str]

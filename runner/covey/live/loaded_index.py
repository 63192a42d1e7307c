"""A model's index, with the statements that read new rows for it, store them and log answers."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any

from covey.engines import Row
from covey.kinds.groups import updates
from covey.live.log import AnswerLog
from covey.live.statements import Statements
from covey.live.target import Cells, Target
from covey.runtime.live import GIVEN, GroupIndex, NeedsSlowPath
from covey.runtime.run import NeedsFullBuild, Run
from covey.templates import ident

if TYPE_CHECKING:
    import pyarrow as pa


@dataclass
class _Checking(Run):
    """A run that only reads, and whose `appended` is whichever rows were last put in `cells`."""

    statements: Any = None
    cells: list[Cells] = field(default_factory=list)
    selects: dict[str, str] = field(default_factory=dict)

    def rows(self, template: str, /, **parameters: Any) -> list[Row]:
        step = repr((template, parameters))
        if step not in self.selects:
            self.selects[step] = self._prepare(
                "read", template, "", parameters | {"few_rows": True}
            )[1]
        rows: list[Row] = self.statements.rows(self.selects[step], self.cells)
        return rows


class LoadedIndex:
    def __init__(self, groups: GroupIndex, target: Target, run: Run) -> None:
        """`run` is one that has yet to take a step."""
        assert target.kind.live
        self.groups, self._target, self._live = groups, target, target.kind.live
        staged, state = target.staged(GIVEN), groups.state
        self._checking = _Checking(**vars(run))
        self._checking.state, self._checking.is_request = state, True
        self._checking.bind("appended", staged)
        if len(target.reads) > 1 and target.reads[1]:
            self._checking.bind("node_source", ident(*target.reads[1]))
        self._entries = groups.entries(staged)
        self._needs_checks = True
        self.insert = f"insert into {ident(*target.table)} from {staged}"
        self.log = AnswerLog(target)

    def read(self, statements: Statements, requests: list[list[Cells]]) -> list[pa.RecordBatch]:
        """Each request's entries. It refuses what a run would, so that no fold can fail on them."""
        cells = [row for rows in requests for row in rows]
        with self._target.casting(statements.connection, cells):
            entries = statements.arrow(self._entries, cells)
        if self._needs_checks:
            self._check(statements, cells)
        ends = pairwise(accumulate(map(len, requests), initial=0))
        return [entries.slice(start, end - start) for start, end in ends]

    def _check(self, statements: Statements, cells: list[Cells]) -> None:
        run = self._checking
        run.statements, run.cells = statements, cells
        learned = self._live.read_values(run, run.settings, "appended", run.state["readings"])
        try:
            updates.check_same_reading(run, learned, "appended")
        except NeedsFullBuild as cause:
            raise NeedsSlowPath(str(cause)) from None
        self._needs_checks = bool(run.selects)  # Otherwise the columns' types say it all.

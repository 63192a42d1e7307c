"""All that the rest of Covey knows about a kind of model.

Each folder of `covey/kinds/` exports one `Kind`. The commands, the server, the explorer and the
engines read it, and keep no table of kinds of their own.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from covey.catalog.corrections import Corrections
from covey.runtime.columns import Columns
from covey.runtime.live import Live
from covey.runtime.run import Run
from covey.runtime.settings import Settings
from covey.runtime.summary import Summary
from covey.templates import Sql

JsonType = Literal["string", "integer", "number", "boolean", "array"]
State = dict[str, Any]  # What a build learned, as JSON values. It is stored with the model.


@dataclass(frozen=True)
class Parameter:
    """An argument in a URL. An array holds text, and an integer is never negative."""

    name: str
    type: JsonType = "string"
    required: bool = True
    counts_rows: bool = False  # Whether it is a number of rows, which the server then limits.


def optional(name: str, type: JsonType = "string") -> Parameter:
    return Parameter(name, type, required=False)


ID, PAGE, PAIR = Parameter("id"), optional("page", "integer"), (Parameter("a"), Parameter("b"))
TOP_K = Parameter("k", "integer", required=False, counts_rows=True)


@dataclass(frozen=True)
class Macro:
    """A stored macro, as the HTTP API offers it."""

    summary: str
    parameters: tuple[Parameter, ...]


@dataclass(frozen=True, kw_only=True)
class Explorer:
    """How the explorer shows a model."""

    page: str  # A script in `server/static/pages/`, which exports a function of the same name.
    colour: int  # One of the style sheet's series.
    group: tuple[str, str]  # What a group is called, and the plural.
    member: str | None = None  # What a member is called, if each is in just one group.
    groups: str | None  # The result with a row and a `size` for each group.
    search: tuple[str, str]  # The result and the column that the search box completes from.
    search_order: str | None = None  # The column whose highest values are offered first.
    queries: Mapping[str, tuple[Parameter, ...]]  # The files of `sql/<kind>/explorer/`.


@dataclass(frozen=True, kw_only=True)
class Kind:
    name: str
    question: str  # What a model of this kind answers.
    help: str  # For its command: a sentence, a blank line, and an example to run.
    settings: type[Settings]
    build: Callable[[Run, Any], None]
    summarise: Callable[[Run, Any], Summary]  # From the kept tables and the state alone.
    # Those of `sql/<kind>/macros/` that HTTP offers: all that don't take a table's name.
    macros: Mapping[str, Macro]
    explorer: Explorer

    # Reworks only what a change touches, or raises NeedsFullBuild before it changes a group.
    update: Callable[[Run, Any], None] | None = None
    # For a kind that has an as-of time. Given the settings, the last run's state and the time
    # asked for: why the results are stale although the source is not.
    outdated: Callable[[Any, State, str | None], str | None] | None = None
    # Refuses the settings that Spark can't run as DuckDB does. None if Spark can't build the kind.
    check_spark: Callable[[Any], None] | None = lambda settings: None
    # For `erase`. Given the settings, the state, a table, its columns and whether it is --nodes: a
    # SELECT of every ID in the table, as place (the rowid), id and id_type.
    mentions: Callable[[Any, State, Sql, Columns, bool], Sql] | None = None
    live: Live | None = None
    # What users may say about its groups by hand. Its steps must then apply those rows.
    corrections: Corrections | None = None

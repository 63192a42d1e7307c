"""The keywords of `Workspace`'s methods, for editors and type checkers.

Each is a flag of the command of the same name. A test keeps them true to the kinds' settings.
"""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from os import PathLike
from typing import Any, Literal, TypedDict

# A flag that repeats. A mapping stands for `NAME=VALUE` flags: `keys={"email": ["to", "cc"]}`.
Repeated = str | Sequence[str] | Mapping[str, str | Sequence[str]]
Durations = str | Sequence[str] | Mapping[str, str | timedelta]
Two = Sequence[str]
Source = Any  # A table's name, a SELECT, a file's path, a data frame or an Arrow table.


class FileKeywords(TypedDict, total=False):
    """How to read a file. What is left out is told from the file."""

    format: str | None
    header: bool | None
    delimiter: str | None
    encoding: str | None
    sheet: str | int | None
    skip_bad_rows: bool


class LoadKeywords(FileKeywords, total=False):
    """What to read in a database."""

    table: str | None
    select: str | None
    cursor: str | None


class _RunKeywords(TypedDict, total=False):
    """Where and how a model is built."""

    replace: bool
    engine: Any  # "duckdb", "spark" or a SparkSession.
    master: str | None
    work_dir: str | PathLike[str] | None
    memory: str | None
    threads: int | None


class ModelKeywords(FileKeywords, _RunKeywords):
    """What every kind takes beside its settings."""


class _GroupSettings(TypedDict, total=False):
    keys: Repeated
    key: Repeated
    clean: Repeated
    time: str | None
    date_order: Literal["dmy", "mdy"] | None
    block: Repeated | Sequence[int]
    max_links: int | None
    keep_placeholders: bool
    profile: Repeated
    keep_rows: bool


class _ClusterSettings(_GroupSettings, total=False):
    pair: Two | None
    pair_types: Two | None
    score: str | None
    min_score: float | None
    nodes: Source
    base: Literal["smallest", "largest", "oldest", "newest"]
    rank: str | None
    unique: Repeated


class _RingSettings(_GroupSettings, total=False):
    id: str | None
    merge_rows: bool
    within: Durations
    expire: Durations
    as_of: str | date | None
    measure: Repeated
    label: str | None
    label_time: str | None
    label_delay: str | timedelta | None
    arrivals: bool
    halt: Repeated
    review: Repeated


class _DensitySettings(TypedDict, total=False):
    pair: Two | None
    weight: str | None
    scale: float | None
    repeats: Literal["sum", "max"] | None
    groups: bool
    max_level: int | None
    nodes: Source


class _TopicSettings(TypedDict, total=False):
    sets: Repeated
    set: Repeated
    tag: str | None
    tags: str | None
    split: str | None
    time: str | None
    session_gap: str | timedelta | None
    date_order: Literal["dmy", "mdy"] | None
    min_count: int | None
    min_share: float | None
    min_lift: float | None
    min_consistency: float
    max_set_size: int


class _DistanceSettings(TypedDict, total=False):
    pair: Two | None
    length: str | None
    reverse_length: str | None
    directed: bool | None
    undirected: bool
    sketch_size: int | None
    link_label: str | None
    nodes: Source
    node_label: str | None
    walk: Literal["surfer", "similar", "bfs"]
    neighbours: int
    resistance: bool
    seed: int


class ClusterKeywords(_ClusterSettings, ModelKeywords): ...


class RingKeywords(_RingSettings, ModelKeywords, total=False):
    ignore_case: Repeated


class DensityKeywords(_DensitySettings, ModelKeywords): ...


class TopicKeywords(_TopicSettings, ModelKeywords, total=False):
    ignore_case: bool


class DistanceKeywords(_DistanceSettings, ModelKeywords): ...


class SettingKeywords(
    _ClusterSettings,
    _RingSettings,
    _DensitySettings,
    _TopicSettings,
    _DistanceSettings,
    total=False,
):
    """The settings of every kind, for where only the workspace knows the kind."""

    ignore_case: Repeated | bool


class DefineKeywords(SettingKeywords, FileKeywords): ...


class AnyKindKeywords(DefineKeywords, _RunKeywords): ...

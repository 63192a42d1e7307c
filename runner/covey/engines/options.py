"""The options that choose an engine for a run."""

from dataclasses import dataclass, replace
from os import PathLike
from typing import Any, Self

from covey.errors import CoveyError

ENGINES = ("duckdb", "spark")


@dataclass(frozen=True)
class EngineOptions:
    """`engine` is a name or a SparkSession. What is left as None is as the model last had it."""

    engine: Any = None
    master: str | None = None
    work_dir: str | PathLike[str] | None = None
    memory: str | None = None
    threads: int | None = None

    def __post_init__(self) -> None:
        if not (self.engine is None or self.session or self.engine in ENGINES):
            raise CoveyError(
                f'--engine is one of {", ".join(ENGINES)}, not "{self.engine}".', "engine"
            )

    @property
    def session(self) -> Any:
        return self.engine if type(self.engine).__name__ == "SparkSession" else None

    @property
    def on_spark(self) -> bool:
        return self.engine not in (None, "duckdb")

    def check_options_apply(self, *, to_spark: bool) -> None:
        for flag, value in (("--master", self.master), ("--work-dir", self.work_dir)):
            if value is not None and not to_spark:
                raise CoveyError(f"{flag} applies to Spark, so it needs --engine spark.")

    def for_source(self, source: Any) -> Self:
        """A Spark data frame brings its session."""
        session = getattr(type(source), "sparkSession", None) and source.sparkSession
        return replace(self, engine=session) if session and self.engine != "duckdb" else self

    def for_model(self, last: dict[str, Any], *, may_move: bool) -> Self:
        """These options, completed from a model's `last` run. It keeps its engine unless it
        `may_move`, which is so for the models that a command names."""
        asked = self if may_move else replace(self, engine=None)
        stays_on_spark = asked.engine is None and last["name"] == "spark"
        session = self.session if stays_on_spark else asked.session
        return replace(
            self,
            engine=session or asked.engine or last["name"],
            master=self.master or (None if session else last.get("master")),
            work_dir=self.work_dir or last.get("work_dir"),
        )

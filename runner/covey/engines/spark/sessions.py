"""Finds or starts a Spark session, sets it up for a run, and explains its failures."""

from __future__ import annotations

import logging
import os
import re
import shutil
import subprocess
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from covey.errors import CoveyError
from covey.pinning import setting

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

LEAST_JAVA = 17
LEAST_PYSPARK = (3, 5)

# What the translation counts on. A caller's session gets its own values back after the run.
_RUN_SETTINGS = {
    "spark.sql.ansi.enabled": "true",
    "spark.sql.caseSensitive": "false",
    "spark.sql.files.ignoreCorruptFiles": "false",
    "spark.sql.files.ignoreMissingFiles": "false",
    "spark.sql.legacy.parquet.nanosAsLong": "true",
    "spark.sql.parquet.outputTimestampType": "TIMESTAMP_MICROS",
    "spark.sql.parser.escapedStringLiterals": "false",
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.timestampType": "TIMESTAMP_LTZ",
    "spark.sql.variable.substitute": "false",  # Or ${...} in a user's text would be replaced.
}
# The fast reader of Spark 3.5.10 refuses the padding that DuckDB writes in a page of Parquet.
_SPARK_3_SETTINGS = {"spark.sql.parquet.enableVectorizedReader": "false"}


def is_local(master: str) -> bool:
    return bool(re.fullmatch(r"local(-cluster)?(\[.*\])?", master))


def check_installed() -> None:
    install = "Install it with: pip install 'covey[spark]'"
    if find_spec("pyspark") is None:
        raise CoveyError(f"--engine spark needs pyspark, which is missing. {install}")
    from pyspark import __version__

    if tuple(map(int, re.findall(r"\d+", __version__)[:2])) < LEAST_PYSPARK:
        least = ".".join(map(str, LEAST_PYSPARK))
        raise CoveyError(f"--engine spark needs pyspark {least}, not {__version__}. {install}")


def check_java() -> None:
    home = os.environ.get("JAVA_HOME")
    java = shutil.which("java", path=str(Path(home, "bin")) if home else None)
    found = f"JAVA_HOME ({home}) has none" if home else "there is none on the PATH"
    if java:
        said = subprocess.run([java, "-version"], capture_output=True, text=True).stderr
        version = re.search(r'version "(?:1\.)?(\d+)', said)
        if version and int(version[1]) >= LEAST_JAVA:
            return
        found = f"{java} is version {version[1]}" if version else f"{java} doesn't run"
    raise CoveyError(
        f"--engine spark needs Java {LEAST_JAVA} or later, and {found}. "
        "Install a Java runtime, or set JAVA_HOME to one."
    )


def running() -> SparkSession | None:
    """The session that this process already has."""
    from pyspark.errors import PySparkRuntimeError
    from pyspark.sql import SparkSession

    with suppress(PySparkRuntimeError):
        return SparkSession.active()
    return None


def master_of(session: SparkSession) -> str:
    if ".connect." in type(session).__module__:
        raise CoveyError("Spark Connect is not supported. Use a classic session, or --master URL.")
    return str(session.sparkContext.master)


def _start(master: str, memory: str | None) -> SparkSession:
    from pyspark.sql import SparkSession

    settings = {"spark.ui.showConsoleProgress": "false"}
    if is_local(master):
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        settings |= _local_settings(memory)
    elif memory:
        settings["spark.executor.memory"] = _java_size(memory)
    # These print a failed query's whole stack, which `explained` puts in a line.
    for name in ("SQLQueryContextLogger", "DataFrameQueryContextLogger"):
        logging.getLogger(name).disabled = True
    with explained(f"Spark could not start on {master}"):
        return (
            SparkSession.builder.appName("covey").master(master).config(map=settings).getOrCreate()
        )


class Launcher:
    """Starts a session when one is first needed, and keeps it for the next model."""

    def __init__(self) -> None:
        self.session: SparkSession | None = None

    def on(self, master: str, memory: str | None) -> SparkSession:
        if (
            self.session is None
            or self.session is not running()
            or master != master_of(self.session)
        ):
            self.close()
            self.session = _start(master, memory)
        return self.session

    def close(self) -> None:
        session, self.session = self.session, None
        if session:
            with suppress(Exception):  # It may have died.
                session.stop()


@contextmanager
def configured(session: SparkSession) -> Iterator[None]:
    with explained():
        wanted = _RUN_SETTINGS | (_SPARK_3_SETTINGS if session.version.startswith("3.") else {})
        before = {name: session.conf.get(name) for name in wanted}
        before = {name: value for name, value in before.items() if value != wanted[name]}
        for name in before:
            session.conf.set(name, wanted[name])
    try:
        with warnings.catch_warnings():
            # pyspark asks for an older pandas, which no step goes through.
            warnings.filterwarnings("ignore", "PySpark does not yet fully support pandas")
            yield
    finally:
        with suppress(Exception):  # The session may have died with the run.
            for name, value in before.items():
                session.conf.set(name, value)


@contextmanager
def explained(lead: str = "Spark could not finish") -> Iterator[None]:
    from py4j.protocol import Py4JError  # type: ignore[import-untyped]
    from pyspark.errors import PySparkException

    try:
        yield
    except (PySparkException, Py4JError, ConnectionError) as error:
        raise CoveyError(_explanation(lead, str(error))) from None


def _explanation(lead: str, trace: str) -> str:
    if refusal := re.search(r"covey\.errors\.CoveyError: (.*)", trace):
        return refusal[1]
    if module := re.search(r"ModuleNotFoundError: (.*)", trace):
        return f"Spark's executors need Covey in their Python. Install it there. ({module[1]})"
    if re.search(r"OutOfMemoryError|\bMemoryError", trace):
        return "Spark ran out of memory, and nothing was changed. Raise --memory."
    if "No space left on device" in trace:
        return "A disk of Spark's is full. Free some space and try again."
    causes = re.findall(r"^(?:Caused by)?: [\w.$]+: (.*)", trace, re.MULTILINE)
    cause = causes[-1] if causes else trace.strip().partition("\n")[0]
    return f"{lead}: {re.split(r' SQLSTATE: |; line ', cause)[0][:400]}"


def _local_settings(memory: str | None) -> dict[str, str]:
    """Spark's defaults suit a cluster: 1 GB of memory, 200 partitions and open ports."""
    with duckdb.connect() as fresh:  # On any system, its limit is 80% of the machine's memory.
        physical = _bytes(str(setting(fresh, "memory_limit"))) * 5 // 4
    logging_file = Path(__file__).with_name("log4j2.properties").as_uri()
    return {
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.defaultJavaOptions": f"-Dlog4j2.configurationFile={logging_file}",
        "spark.driver.memory": _java_size(memory or f"{max(1, physical >> 32)}GiB"),
        "spark.sql.shuffle.partitions": str(4 * (os.cpu_count() or 1)),
        "spark.ui.enabled": "false",
    }


def _java_size(memory: str) -> str:
    return f"{_bytes(memory) >> 20}m"


def _bytes(memory: str) -> int:
    size = re.fullmatch(r"\s*([\d.]+)\s*([KMGT])(I?)B?\s*", memory.upper())
    assert size, "the workspace has checked --memory"
    unit = (1024 if size[3] else 1000) ** ("KMGT".index(size[2]) + 1)
    return int(float(size[1]) * unit)

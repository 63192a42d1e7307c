"""Reads a user's Parquet files on Spark, with the rows and columns that `covey load` gives.

Left to itself, Spark reads the folder `account=007` as the number 7, lets a folder's name replace
a file's own column, and leaves out the files of some subfolders.
"""

import re
from functools import partial
from pathlib import Path
from urllib.parse import unquote

from pyspark.sql import Column, DataFrame, SparkSession, functions

from covey.engines.spark import frames
from covey.engines.spark.storage import is_url
from covey.errors import CoveyError
from covey.sources import folders, inputs

_FILE = "covey_file"


def read(session: SparkSession, files: str) -> DataFrame:
    """`files` is a file, a folder, a glob or a URL."""
    # Without mergeSchema, Spark takes one file's columns for all.
    reader = session.read.options(mergeSchema="true", recursiveFileLookup="true")
    if is_url(files) or ("{" in files and not Path(files).exists()):
        if "**" in files:
            raise CoveyError("Spark reads ** as *. Name the folder: its subfolders are read too.")
        frame = reader.parquet(files if is_url(files) else f"file://{files}")
        # Each look costs a request, so the many folders named `key=value` are passed over.
        roots = {re.sub(r"(/[^/]*=[^/]*)+$", "", _folder(url)) for url in frame.inputFiles()}
        folders.refuse_logged_tables(sorted(roots), partial(_holds, session))
    else:
        names = inputs.matching_files([files])
        if hidden := next((name for name in names if re.search(r"/[_.][^/=]*$", name)), None):
            raise CoveyError(f"Spark skips {hidden}, for the way its name starts. Rename it.")
        listed = [files] if Path(files).exists() else names
        frame = reader.parquet(*(f"file://{_escaped(name)}" for name in listed))
    return _with_folder_values(session, frame)


def _with_folder_values(session: SparkSession, frame: DataFrame) -> DataFrame:
    keys = {key for url in frame.inputFiles() for key in folders.folder_values(_folder(url))}
    if not keys:
        return frame
    own = {name.lower(): name for name in frame.columns}
    names = list({key.lower(): own.get(key.lower(), key) for key in sorted(keys)}.values())
    shared = [name for name in names if name in frame.columns]
    frame = frame.withColumn(_FILE, _metadata(frame)["file_path"])
    counts = [functions.count(frames.column(frame, name)) for name in shared]
    files = frame.groupBy(_FILE).agg(functions.count(_FILE), *counts).collect()
    rows = []
    for url, _, *filled in files:
        # A column with no values in a file is either missing from it, or its own and blank.
        has = shared if all(filled) else session.read.parquet(_escaped(unquote(url))).columns
        values = {key.lower(): value for key, value in folders.folder_values(_folder(url)).items()}
        values |= dict.fromkeys(map(str.lower, has))
        rows.append([url, *(values.get(name.lower()) for name in names)])
    fields = [_FILE, *(f"{_FILE}_{number}" for number in range(len(names)))]
    table = session.createDataFrame(rows, ", ".join(f"{field} string" for field in fields))
    frame = frame.join(functions.broadcast(table), _FILE, "left")
    for place, (name, field) in enumerate(zip(names, fields[1:], strict=True), start=1):
        if name not in shared:
            frame = frame.withColumn(name, frame[field])
        elif any(row[place] is not None for row in rows):
            text = frames.column(frame, name).cast("string")
            frame = frame.withColumn(name, functions.coalesce(text, frame[field]))
    return frame.drop(*fields)


def _metadata(frame: DataFrame) -> Column:
    """Spark's hidden column about a row's file. It steps aside for a column of the same name."""
    name = "_metadata"
    while name in map(str.lower, frame.columns):
        name = f"_{name}"
    return functions.col(name)


def _folder(url: str) -> str:
    return unquote(url).rpartition("/")[0]


def _escaped(path: str) -> str:
    """Spark takes every path for a glob."""
    return re.sub(r"([][*?{}\\])", r"\\\1", path)


def _holds(session: SparkSession, folder: str, pattern: str) -> bool:
    from py4j.protocol import Py4JJavaError  # type: ignore[import-untyped]

    try:
        path = session._jvm.org.apache.hadoop.fs.Path(f"{_escaped(folder)}/{pattern}")
        return bool(path.getFileSystem(session._jsc.hadoopConfiguration()).globStatus(path))
    except Py4JJavaError:  # A folder above the data may be closed to this user.
        return False

"""Folders of Parquet that both engines must read alike."""

import pyarrow as pa
import pyarrow.parquet as pq

LOGS = {
    "Delta": "_delta_log/00000000000000000000.json",
    "Hudi": ".hoodie/hoodie.properties",
    "Iceberg": "metadata/00001-5a1c.metadata.json",
}
ROWS = [
    (1, "007"),
    (2, "7"),
    (3, "a/b c+d"),
    (4, None),
    (5, "own"),
    (6, None),
    (7, "top"),
    (8, "x"),
]
"""The columns `n` and `account` of `write_folder`."""


def write_parquet(path, **columns):
    path.parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(pa.table(columns), path)
    return path


def write_folder(folder):
    write_parquet(folder / "account=007/a.parquet", n=[1])
    write_parquet(folder / "account=7/more/a.parquet", n=[2])
    write_parquet(folder / "account=a%2Fb c+d/a.parquet", n=[3])
    write_parquet(folder / "account=__HIVE_DEFAULT_PARTITION__/a.parquet", n=[4])
    write_parquet(folder / "account=8/a.parquet", n=[5], account=["own"])
    write_parquet(folder / "account=9/a.parquet", n=[6], account=pa.array([None], pa.string()))
    write_parquet(folder / "top.parquet", n=[7], account=["top"])
    write_parquet(folder / "plain/written.parquet/part-0.parquet", n=[8], account=["x"])
    (folder / "account=007/_SUCCESS").touch()
    return folder


def logged_table(folder, name):
    write_parquet(folder / "data/day=1/a.parquet", a=[1], b=[2])
    (folder / LOGS[name]).parent.mkdir()
    (folder / LOGS[name]).write_text("{}")
    return folder

"""A real standalone Spark cluster on loopback: a master, and two workers with a core each."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Cluster:
    url: str
    workers: list[subprocess.Popen]


def kill(daemon):
    """As when its machine fails: a worker's executors and their Python go with it."""
    with suppress(ProcessLookupError):
        os.killpg(daemon.pid, signal.SIGKILL)
    daemon.wait()


def _logged(log, pattern):
    for _ in range(1200):
        if found := re.search(pattern, log.read_text()):
            return found[0]
        time.sleep(0.1)
    raise TimeoutError(log.read_text())


@contextmanager
def cluster(folder):
    import pyspark

    home = Path(pyspark.__file__).parent
    environment = os.environ | {
        "SPARK_HOME": str(home),
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_LOCAL_DIRS": str(folder),
        "SPARK_MASTER_OPTS": "-Dspark.master.rest.enabled=false",
        "PYSPARK_PYTHON": sys.executable,
    }

    def start(name, program, *arguments):
        command = [home / "bin" / "spark-class", f"org.apache.spark.deploy.{program}"]
        command += ["--host", "127.0.0.1", "--port", "0", "--webui-port", "0", *arguments]
        with (folder / f"{name}.log").open("w") as log:
            daemon = subprocess.Popen(
                command, env=environment, stdout=log, stderr=log, start_new_session=True
            )
        daemons.callback(kill, daemon)
        return daemon

    with ExitStack() as daemons:
        start("master", "master.Master")
        url = _logged(folder / "master.log", r"spark://127\.0\.0\.1:[1-9]\d*")
        room = ["--cores", "1", "--memory", "2g"]
        workers = [start(n, "worker.Worker", *room, "-d", folder / n, url) for n in ("a", "b")]
        for name in ("a", "b"):
            _logged(folder / f"{name}.log", "Successfully registered")
        yield Cluster(url, workers)

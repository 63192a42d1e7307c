"""Times whole processes, and writes a benchmark's figures into its page under `docs/`."""

import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("COVEY_DATA", ROOT.parent / "shared" / "data"))
WORK = ROOT / "benchmarks" / ".work"
COVEY = Path(sys.executable).with_name("covey")
GB = 10**9

# The peers were compiled when they were installed, and a checkout is compiled on its first run.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_bytes: int
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.peak_bytes / GB:.1f} GB"


def measure(*command: object, timeout: int = 1800, memory: int = -1, status: int = 0) -> Measured:
    """Runs a command to its end. Any exit status but the expected one stops the benchmark."""
    with tempfile.TemporaryFile("w+") as output, tempfile.NamedTemporaryFile("r") as usage:
        # A child starts with its parent's peak memory, so a small process stands in between.
        watcher = [sys.executable, "-S", "-c", _WATCHER, usage.name, str(timeout), str(memory)]
        ended = subprocess.call([*watcher, *map(str, command)], stdout=output, stderr=output)
        output.seek(0)
        if ended != status:
            raise SystemExit(f"{' '.join(map(str, command))} failed:\n{output.read()}")
        seconds, peak = usage.read().split()
        unit = 1 if sys.platform == "darwin" else 1024
        return Measured(float(seconds), int(peak) * unit, output.read())


_WATCHER = """
import resource, subprocess, sys, threading, time

def cap_memory():  # An rlimit would also count what is reserved and never touched.
    while child.returncode is None:
        with open(f"/proc/{child.pid}/statm") as pages:
            if int(pages.read().split()[1]) * resource.getpagesize() > int(sys.argv[3]):
                child.kill()
        time.sleep(0.05)

start = time.perf_counter()
child = subprocess.Popen(sys.argv[4:])
timer = threading.Timer(int(sys.argv[2]), child.kill)
timer.start()
if int(sys.argv[3]) > 0:
    threading.Thread(target=cap_memory, daemon=True).start()
status = child.wait()
seconds = time.perf_counter() - start
timer.cancel()
with open(sys.argv[1], "w") as usage:
    print(seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=usage)
sys.exit(status)
"""


@contextmanager
def one_core() -> Iterator[None]:
    """Confines the processes started inside to one core, however many threads they make."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def medians(*programs: Callable[[], Measured], turns: int = 3) -> list[Measured]:
    """Each program's median run. They take turns, so that a slow spell falls on all alike."""
    runs = [[program() for program in programs] for _ in range(turns)]
    return [sorted(own, key=lambda run: run.seconds)[turns // 2] for own in zip(*runs, strict=True)]


def timed(work: Callable[[], object]) -> float:
    """Seconds that a call takes in this process."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def generated(name: str, write: Callable[[Path], object]) -> Path:
    """An input that `write` makes once, kept for later runs."""
    path = WORK / name
    if not path.exists():
        WORK.mkdir(exist_ok=True)
        partial = path.with_name(f"partial-{name}")
        write(partial)
        partial.rename(path)
    return path


def fresh_workspace(name: str) -> Path:
    """The path of a workspace that does not exist yet."""
    WORK.mkdir(exist_ok=True)
    path = WORK / f"{name}.duckdb"
    path.unlink(missing_ok=True)
    path.with_suffix(".duckdb.wal").unlink(missing_ok=True)
    return path


class Report:
    """The figures of `docs/benchmarks/<name>.md`, or of `page`: what stands between two markers.

    The first is `<!-- figures -->`, or `<!-- figures: pairs -->` for the section named pairs.
    """

    def __init__(self, name: str, section: str = "", page: Path | None = None) -> None:
        self.page = page or ROOT / "docs" / "benchmarks" / f"{name}.md"
        self.marker = f"<!-- figures: {section} -->" if section else "<!-- figures -->"
        self.tables: list[str] = []
        self.targets: list[Sequence[object]] = []

    def table(self, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        lines = [header, ["---"] * len(header), *rows]
        self.tables.append("\n".join(f"| {' | '.join(map(str, line))} |" for line in lines))
        print(self.tables[-1], end="\n\n", flush=True)

    def at_most(self, what: str, figure: float, limit: float) -> None:
        self._target(what, figure, f"at most {limit:g}", figure <= limit)

    def at_least(self, what: str, figure: float, limit: float) -> None:
        self._target(what, figure, f"at least {limit:g}", figure >= limit)

    def _target(self, what: str, figure: float, target: str, met: bool) -> None:
        self.targets.append((what, f"{figure:.3g}", target, "met" if met else "**missed**"))

    def save(self, *, partial: bool = False) -> None:
        """A partial run only prints, so that the figures between two markers are of one run."""
        if self.targets:
            self.table(["measure", "figure", "target", "result"], self.targets)
        if partial:
            return
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
        machine = (
            f"Measured on {os.cpu_count()} {platform.machine()} cores with {memory:.0f} GiB, "
            f"Python {platform.python_version()} and DuckDB {version('duckdb')}."
        )
        figures = "\n\n".join([self.marker, *self.tables, machine, "<!-- /figures -->"])
        block = re.compile(f"{self.marker}.*?<!-- /figures -->", re.DOTALL)
        page, found = block.subn(lambda _: figures, self.page.read_text())
        if not found:
            raise SystemExit(f"{self.page} has no {self.marker}")
        self.page.write_text(page)


def run_sections(
    name: str, sections: Mapping[str, Callable[[Report], None]], public: Sequence[str]
) -> None:
    """Runs the sections that the command line names, or all, and saves each one's figures.

    Those in `public` read the public data sets, and are skipped where they are absent.
    """
    if not sections.keys() >= set(sys.argv[1:]):
        raise SystemExit(f"The sections are: {' '.join(sections)}")
    for section in sys.argv[1:] or sections:
        if section in public and not DATA.is_dir():
            print(f"Skipped {section}, which needs the public data: see docs/data.md.")
            continue
        report = Report(name, section)
        sections[section](report)
        report.save()

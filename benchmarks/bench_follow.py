"""What an `apply` costs among 1,000 followed files, when none is new and when one is."""

import shutil
import sys

from harness import COVEY, WORK, Report, measure, medians

FILES, ROWS_A_FILE = 1_000, 1_000
PROJECT = """
workspace = "shop.duckdb"
tables.orders.from = "drops/*.csv"
models.fraud = {kind = "rings", from = "orders", id = "order_id", keys = ["card", "email"]}
"""
# Runs `covey apply`, and then counts the followed files that Python opened. Covey opens a file in
# Python to tell its format before DuckDB reads it, so no read escapes the count.
COUNTING = """
import sys
opened = set()
sys.addaudithook(lambda event, args: event == "open" and opened.add(str(args[0])))
import covey
covey.apply(sys.argv[1])
print(sum("/drops/" in path for path in opened))
"""


def main() -> None:
    folder = WORK / "follow"
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "drops").mkdir(parents=True)
    project = folder / "covey.toml"
    project.write_text(PROJECT)

    def drop(day: int) -> None:
        numbers = range(day * ROWS_A_FILE, (day + 1) * ROWS_A_FILE)
        lines = (f"{n},card{n * 7919 % 700_001},mail{n * 104_729 % 900_001}\n" for n in numbers)
        (folder / "drops" / f"{day:04}.csv").write_text("order_id,card,email\n" + "".join(lines))

    for day in range(FILES):
        drop(day)
    first = measure(COVEY, "apply", project)
    [idle] = medians(lambda: measure(COVEY, "apply", project))
    reread = int(measure(sys.executable, "-c", COUNTING, project).output)
    drop(FILES)
    one_more = measure(sys.executable, "-c", COUNTING, project)
    shutil.rmtree(folder)

    report = Report("follow")
    report.table(
        ["`covey apply`", "time and memory", "files opened"],
        [
            ["the first time", first, "all"],
            ["nothing is new", idle, reread],
            ["one file has just arrived", one_more, int(one_more.output)],
        ],
    )
    report.at_most("files opened again when nothing is new", reread, 0)
    report.save()


if __name__ == "__main__":
    main()

"""Tells whether a source has changed, however it was changed, from one scan of it."""

import re
from dataclasses import dataclass, replace

import duckdb

from covey.engines import Engine
from covey.templates import Sql, render

# A row that its transaction has yet to commit has a provisional rowid from here up.
_FIRST_UNCOMMITTED = 36028797018960000
# The types, alone or in lists, whose hashes in DuckDB follow every bit. It XORs the halves of a
# wider number or a UUID, takes a month for 30 days, and so on: those are hashed as text too.
_HASHED_WHOLE = re.compile(
    r"(BOOLEAN|U?(TINYINT|SMALLINT|INTEGER|BIGINT)|FLOAT|DOUBLE|DECIMAL\((1[0-8]|\d),\d+\)"
    r"|DATE|TIME|TIMESTAMP(_[A-Z]+| WITH TIME ZONE)?|ENUM\(.*\))(\[\d*\])*|VARCHAR"
)


@dataclass(frozen=True)
class Fingerprint:
    """A source's rows, in any order, as a count and a sum of hashes."""

    columns: dict[str, str]
    rows: int
    digest: str
    hashing: str  # Hashes may differ between engines and their versions.
    end: int = 0  # The rowid at which appended rows are likely to start.

    def same_rows(self, other: "Fingerprint") -> bool:
        in_same_order = list(self.columns) == list(other.columns)  # Hashes go by position.
        return in_same_order and replace(self, end=0) == replace(other, end=0)

    def plus(self, added: "Fingerprint") -> "Fingerprint":
        digest = str(int(self.digest) + int(added.digest))
        return replace(self, rows=self.rows + added.rows, digest=digest, end=self.end + added.rows)


def take(
    engine: Engine,
    relation: Sql,
    columns: dict[str, str],
    *,
    is_table: bool = False,
    first_row: int | None = None,
    before: Fingerprint | None = None,
) -> tuple[Fingerprint, bool]:
    """The fingerprint, and whether the rows of `before` are intact ahead of all the others.

    With `first_row`, each row's number counts as a part of the row.
    """
    on_duckdb = engine.dialect == "duckdb"
    as_text = [name for name in columns if on_duckdb and not _HASHED_WHOLE.fullmatch(columns[name])]
    select = render(
        "runtime/source/fingerprint",
        engine.dialect,
        relation=relation,
        columns=columns,
        as_text=as_text,
        is_table=is_table,
        first_row=first_row,
        end=before.end if before else 0,
        first_uncommitted=_FIRST_UNCOMMITTED,
    )
    row = engine.rows(select)[0]
    hashing = f"duckdb {duckdb.__version__}" if on_duckdb else engine.dialect
    if as_text:  # Covey 1.0.0 hashed these columns otherwise.
        hashing += " with text"
    found = Fingerprint(columns, row["rows"], str(row["digest"] or 0), hashing, row.get("end", 0))
    if not (before and is_table):
        return found, False
    head = replace(found, rows=row["head_rows"], digest=str(row["head_digest"] or 0))
    return found, head.same_rows(before)

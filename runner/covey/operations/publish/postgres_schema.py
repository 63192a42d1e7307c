"""The schema of a PostgreSQL database that holds a publication, inside one transaction.

Its table `covey_published` lists the tables that Covey made. It lists each by its identity as well
as its name, so a table that a user has put in the place of one is never taken for it.
"""

from dataclasses import dataclass
from typing import Any

from covey.errors import CoveyError
from covey.operations.publish.postgres_tables import Table
from covey.sources.databases.database import driver_rows
from covey.templates import Sql, ident, render

MANIFEST = "covey_published"
LOCK_SECONDS = 30  # A statement that waits for a lock makes later readers wait behind it.
# This comment tells the manifest from a user's table of that name, so its words can't change.
_MARK = "One row per result that Covey published here, with the run that it came from."
_MAX_BTREE_BYTES = 2_000  # A B-tree refuses an entry of over 2,704 bytes.


@dataclass(frozen=True)
class Made:
    """A table that an earlier publication made."""

    model: str
    workspace: str | None
    stamp: str
    row_count: int


class Schema:
    def __init__(self, connection: Any, name: str | None) -> None:
        """Waits for any other publication to the schema, and makes what a first one needs."""
        self._connection = connection
        self.name = name
        self._run("begin")
        self.name = name or driver_rows(connection, Sql("select current_schema()"))[0][0]
        if self.name is None:
            raise CoveyError("The connection has no default schema. Name one with --schema.")
        self._run("lock", seconds=LOCK_SECONDS)
        self._comments = dict(self._fetch("relations"))
        if MANIFEST not in self._comments:
            self._run("create_manifest", has_schema=bool(self._fetch("namespace")), mark=_MARK)
        elif self._comments[MANIFEST] != _MARK:
            raise self._not_ours(MANIFEST)
        self._run("forget_lost")
        self.made = {name: Made(*rest) for name, *rest in self._fetch("made")}

    def check_free(self, name: str) -> None:
        if name in self._comments and name not in self.made:
            raise self._not_ours(name)

    def types(self, name: str) -> dict[str, str]:
        """The type of each column of a table. There are none if it is still to be made."""
        return dict(self._fetch("columns", name=name)) if name in self.made else {}

    def count(self, name: str) -> int:
        return int(self._fetch("count", name=name)[0][0])

    def views_on(self, name: str) -> list[str]:
        return [view for (view,) in self._fetch("views_on", name=name)]

    def stage(self, table: Table, batches: Any) -> int:
        """Streams Arrow batches to a temporary table of the same name, and counts the rows."""
        self._run("create_stage", table=table)
        with self._connection.cursor() as cursor:
            return int(cursor.adbc_ingest(table.name, batches, mode="append", temporary=True))

    def replace_rows(self, table: Table, row_count: int, workspace: str | None, stamp: str) -> None:
        """Puts the staged rows in the table, which gains any columns that it lacks."""
        present = self.types(table.name)
        added = [column for column in table.columns if column.name not in present]
        self._run("replace_rows", table=table, is_new=table.name not in self.made, added=added)
        for column in (column for column in added if column.is_id):
            [(longest,)] = self._fetch("longest", name=table.name, column=column.name)
            is_long = longest > _MAX_BTREE_BYTES
            self._run("create_index", name=table.name, column=column.name, is_long=is_long)
        self._run("record", table=table, row_count=row_count, workspace=workspace, stamp=stamp)

    def drop(self, name: str) -> None:
        self._run("drop", name=name)

    def _sql(self, template: str, **context: Any) -> Sql:
        return render(
            f"operations/publish/postgres/{template}",
            schema=self.name,
            manifest=ident(self.name or "", MANIFEST),
            **context,
        )

    def _fetch(self, template: str, **context: Any) -> list[tuple[Any, ...]]:
        return driver_rows(self._connection, self._sql(template, **context))

    def _run(self, template: str, **context: Any) -> None:
        script = str(self._sql(template, **context))
        with self._connection.cursor() as cursor:
            cursor.adbc_statement.set_sql_query(script)
            try:
                cursor.adbc_statement.execute_update()
            except self._connection.Error as error:  # The driver puts the script before the cause.
                error.args = (str(error).replace(f"Failed to execute query '{script}': ", ""),)
                raise

    def _not_ours(self, name: str) -> CoveyError:
        return CoveyError(
            f"{self.name}.{name} exists, and Covey did not publish it. Rename it, or choose "
            "another schema with --schema."
        )

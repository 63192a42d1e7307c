"""Pulls a table that follows a table or a query in a database."""

from dataclasses import replace

from covey.catalog import origins, ownership
from covey.errors import CoveyError
from covey.operations import erased_ids, load
from covey.operations.follow.puller import Pull, Puller
from covey.sources import LoadReport
from covey.sources.databases.database import ChangedColumnError
from covey.sources.file_states import FileState
from covey.templates import ident, render


class DatabasePuller(Puller):
    def afresh(self, reason: str, *, overwrite: bool = False) -> Pull:
        if not overwrite:
            self.check_nothing_is_lost(reason, self._gone())
        if self.origin.storable_sources != list(self.origin.sources):
            self.warnings.append(
                "The password is not stored. For covey refresh to connect, set PGPASSWORD, or "
                "keep the address in a variable and give the source as '${NAME}'."
            )
        origins.save_files(self.connection, self.table, [])
        return self.done("loaded", reason, self._write(append=False, after=None))

    def redefined(self) -> Pull:
        return self.afresh("its source or options changed")

    def what_is_new(self) -> Pull:
        stored = self.stored
        is_same = stored is not None and self.origin.is_like(stored)
        if self.origin.options.cursor:
            return self._read_past(stored.last_cursor if stored and is_same else None)
        if not is_same:
            raise CoveyError("--append --follow needs --cursor COL, to tell which rows are new.")
        return self._read_whole()

    def _write(self, *, append: bool, after: str | None) -> list[LoadReport]:
        options = replace(self.origin.options, after=after)
        sources = list(self.origin.sources)
        loads = load.write(
            self.connection, self.table, sources, options, append=append, without_erased=True
        )
        self.origin = replace(self.origin, last_cursor=loads[0].last_cursor)
        return loads

    def _read_past(self, cursor: str | None) -> Pull:
        try:
            [report] = self._write(append=True, after=cursor)
        except ChangedColumnError as error:  # Its own advice would stop following the table.
            raise self.refusal(error.cause) from None
        if report.rows:
            return self.done("appended", "rows are past the cursor", [report])
        self.warnings += [f"{warning} Run: {self.reload_command()}" for warning in report.warnings]
        return self.done("unchanged", "no row is past the cursor")

    def _read_whole(self) -> Pull:
        from covey.sources import loader

        connection, table, trial = self.connection, self.table, load.TRIAL
        loads = loader.load(
            connection, trial, self.origin.sources, self.origin.options, append=False
        )
        self._check_columns(ownership.columns_of(connection, trial), loads[0].format)
        left_out = erased_ids.delete_again(connection, trial, erased_from=table, after=-1)
        loaded = ownership.find(connection, table)
        is_same = loaded and ownership.fingerprint(connection, trial).same_rows(loaded.all_loads)
        if not is_same:
            self.check_nothing_is_lost("the source's rows changed", self._gone())
            connection.execute(f"create or replace table {ident(*table)} as from {ident(*trial)}")
            load.record(connection, table, loads, appended=False)
            ownership.record_load(connection, table)
        connection.execute(render("catalog/drop_trial", table=trial))
        if is_same:
            return self.done("unchanged", "the source has the same rows")
        return self.done(
            "loaded", "the source's rows changed", load.with_erasure_note(loads, left_out)
        )

    def _check_columns(self, now: dict[str, str], format: str) -> None:
        for name, type in ownership.columns_of(self.connection, self.table).items():
            if now.get(name) == type:
                continue
            change = f"is {now[name]} now, not {type}" if name in now else "is gone"
            cause = f'In the source of {self.name}, the column "{name}" {change}'
            if format != "sqlite" or name not in now:
                raise self.refusal(cause)
            self.warnings.append(f"{cause}, since in SQLite its values decide its type.")

    def _gone(self) -> list[str]:
        """What the table holds beside the rows that its origin can give again."""
        was_files = self.stored is not None and not self.stored.is_database
        return [path for path in self.known if not (was_files and FileState.of(path))]

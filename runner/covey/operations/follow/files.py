"""Pulls a table that follows files."""

from collections.abc import Iterable

from covey.catalog import origins
from covey.errors import CoveyError, counted
from covey.operations import load
from covey.operations.follow.puller import Pull, Puller
from covey.sources import LoadReport, file_states
from covey.sources.file_states import FileState
from covey.sources.inputs import EmptyFile, matching_files

MAX_FILES = 50_000  # Every pull looks at each one's size and time.
_NONE = FileState("", -1, -1)


class FilePuller(Puller):
    def afresh(self, reason: str, *, overwrite: bool = False) -> Pull:
        matching_files([file_states.shown(pattern) for pattern in self.origin.patterns])
        present, waiting = self._survey()
        if not overwrite:
            gone = [path for path in self.known if FileState.of(path) is None]
            self.check_nothing_is_lost(reason, _without_copy(gone, self.known, present))
        if not present and not (self.origin.options.may_be_empty and waiting):
            raise CoveyError(
                f"{file_states.listed(waiting)} is empty or still being written, so {self.name} "
                "has nothing to load. Run this again when it is complete."
            )
        return self._reload(reason, present or {path: FileState(path, 0, 0) for path in waiting})

    def redefined(self) -> Pull:
        """A glob that was widened, or a folder that moved, still has the files that were loaded."""
        if self.stored and self.origin.given_options == self.stored.given_options:
            present, _ = self._survey()
            self.warnings.clear()
            left = _without_copy(self.known, self.known, present)
            if len(left) < len(self.known) and not any(map(FileState.of, set(left) - {*present})):
                return self.what_is_new()
        return self.afresh("its source or options changed")

    def what_is_new(self) -> Pull:
        present, waiting = self._survey()
        after = self.known | present
        changed = _without_copy([path for path in self.known if path in present], self.known, after)
        if changed and waiting:  # One of those may be a loaded file, or its new name.
            return self.done("unchanged", "a file is still being written")
        if changed:
            reason = f"{file_states.listed(changed)} changed"
            self.check_nothing_is_lost(reason, _without_copy(after, after, present))
            return self._reload(reason, present)
        new = _first_of_each(present.values(), known=self.known.values())
        loads = self._write(new, append=True) if new else []
        if after != origins.files(self.connection, self.table):
            origins.save_files(self.connection, self.table, after.values())
        if loads:
            return self.done(
                "appended",
                f"{counted(len(new), 'file')} {'is' if len(new) == 1 else 'are'} new",
                loads,
            )
        return self.done("unchanged", "no file is new" if present or waiting else "no file matches")

    def _survey(self) -> tuple[dict[str, FileState], list[str]]:
        """The finished files that match, with their digests, and the paths of the unfinished."""
        matched = file_states.matching(self.origin.patterns)
        if len(matched) > MAX_FILES:
            raise CoveyError(
                f"{self.name} would follow {len(matched):,} files, and the limit is {MAX_FILES:,}. "
                "Move loaded files elsewhere, which leaves their rows, or load without --follow."
            )
        for path, state in self.known.items():  # Loaded while the table was not followed.
            if state.digest is None and state.is_current:
                self.known[path] = state.digested()
        same = {path for path, state in self.known.items() if state.digest} & {
            state.path
            for state in matched
            if state.stamp == self.known.get(state.path, _NONE).stamp
        }
        fresh = file_states.finished([state for state in matched if state.path not in same])
        found = {state.path: state.digested() for state in fresh} | {p: self.known[p] for p in same}
        waiting = [state.path for state in matched if state.path not in found]
        if waiting and found:
            self.warnings.append(
                f"{self.name} leaves {file_states.listed(waiting)} for a later pull: empty, "
                "or still being written."
            )
        return {state.path: found[state.path] for state in matched if state.path in found}, waiting

    def _reload(self, reason: str, present: dict[str, FileState]) -> Pull:
        loads = self._write(_first_of_each(present.values()), append=False)
        origins.save_files(self.connection, self.table, present.values())
        return self.done("loaded", reason, loads)

    def _write(self, files: list[FileState], *, append: bool) -> list[LoadReport]:
        paths, options = [file_states.shown(file.path) for file in files], self.origin.options
        try:
            loads = load.write(
                self.connection, self.table, paths, options, append=append, without_erased=True
            )
        except EmptyFile:
            if not append:
                raise
            return []
        if moving := [file.path for file in files if file.size and not file.is_current]:
            raise CoveyError(
                f"{file_states.listed(moving)} changed while it was being read, so {self.name} "
                "stays as it was. Run this again when the file is complete."
            )
        return loads


def _without_copy(
    paths: Iterable[str], states: dict[str, FileState], others: dict[str, FileState]
) -> list[str]:
    """The paths whose contents, as `states` has them, are in none of the other files."""
    digests = {state.digest for state in others.values()} - {None}
    return [path for path in paths if states[path].digest not in digests]


def _first_of_each(files: Iterable[FileState], known: Iterable[FileState] = ()) -> list[FileState]:
    """One file for each of the contents that are not known."""
    seen, firsts = {state.digest for state in known}, []
    for file in files:
        if file.digest is None or file.digest not in seen:
            seen.add(file.digest)
            firsts.append(file)
    return firsts

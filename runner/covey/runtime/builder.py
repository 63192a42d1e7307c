"""Takes one model through one run, inside the caller's transaction."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

from covey.catalog import corrections, decisions, records, relations
from covey.catalog.database import Connection
from covey.catalog.records import Model
from covey.engines import Engine
from covey.errors import CoveyError
from covey.runtime import definitions, ids, plans
from covey.runtime.build import Build
from covey.runtime.columns import Columns
from covey.runtime.inputs import Input
from covey.runtime.kind import Kind
from covey.runtime.run import NeedsFullBuild, Run
from covey.runtime.summary import Summary
from covey.templates import Sql, ident


class Builder:
    """`model` is the definition to build, and `stored` the catalog's row of that name, if any.

    `redefines` says that the user has just given the settings, so defaults are still to be chosen.
    Where runs overlap, `claim_run_id` turns the first free ID into one that no other has.
    """

    def __init__(
        self,
        connection: Connection,
        engine: Engine,
        kind: Kind,
        model: Model,
        stored: Model | None,
        *,
        redefines: bool = False,
        shown: str = "",
        as_of: str | None = None,
        progress: Callable[[str], None] = lambda _: None,
        resolve: Callable[[str], relations.Source] | None = None,
        claim_run_id: Callable[[int], int] = lambda free: free,
    ) -> None:
        self._resolve = resolve or partial(relations.resolve, connection)
        self.connection, self.engine, self.stored = connection, engine, stored
        self.started_at, self.start = records.now(), time.perf_counter()
        self.kind = kind
        self._dropped: list[str] = []
        self.inputs = {"source": self._open(model, "source", model.source, shown)}
        source = self.inputs["source"]
        source.columns.is_new_model = redefines
        if redefines and source.source.table:
            source.columns.directed = records.declared_direction(connection, source.source.table)
        self.settings = self.kind.settings.from_options(model.settings).resolve(source.columns)
        notes, self._guesses = source.columns.notes, source.columns.warnings
        self._for_views = source.source.for_views
        self._copies_source = self._for_views is None and self.settings.needs_source_rows
        source.narrow([*source.columns] if self._copies_source else self.settings.source_columns())
        if nodes := model.settings.get("nodes"):
            self.inputs["node_source"] = self._open(model, "node_source", nodes, "")
        self.model = replace(model, settings=self.settings.as_options())
        self.run = Run(
            id=claim_run_id(records.next_id(connection, "runs", "run_id")),
            model=model.name,
            kind=model.kind,
            settings=self.settings,
            engine=engine,
            columns=source.columns,
            node_columns=self.inputs["node_source"].columns if nodes else Columns({}, "--nodes"),
            redefines=redefines,
            as_of=as_of,
            earlier=stored if stored and stored.kind == model.kind else None,
            progress=progress,
            notes=notes,
        )

    def staleness(self, appended: Sql | None = None) -> str | None:
        """Why the model needs a run, if it does. `appended` is the only change, where given."""
        self._scan(appended)
        if appended is None and (damage := self._damage()):
            return damage
        if self._has_older_id_rules:
            return "it was built by a release that compared IDs in another way"
        change = self._change or self._corrections_change
        if not change and self.model.name in self._unfolded:
            return "a server has changed its groups"
        if change or not self.kind.outdated or self.run.previous is None:
            return change
        return self.kind.outdated(self.settings, self.run.previous, self.run.as_of)

    def source_change(self) -> str | None:
        """How the sources have changed since the last run, if they have."""
        self._scan()
        return self._change

    def define(self) -> Build:
        """Builds a new or changed definition in full, refreshes any other, and summarises it."""
        if self._is_as_stored:
            self.run.redefines = False
            return self.refresh(summarises=True)
        self._bind_sources()
        self._scan()
        if not any(source.size for source in self.inputs.values()):
            raise CoveyError(
                f"{self.run.columns.source} has no rows, so there is nothing to build."
            )
        if self.stored and definitions.lost_tables(self.connection, self.stored):
            self.run.earlier = None
        if self.stored and self.stored.kind != self.model.kind:
            definitions.remove(
                self.connection, self.model.name, {*self.stored.objects} - self._taken
            )
            corrections.forget_all(self.connection, self.model.name)
            decisions.forget_all(self.connection, self.model.name)
        self._build()
        return self._finish("full", "redefined" if self.stored else "first build", summarises=True)

    def refresh(
        self, *, full: bool = False, appended: Sql | None = None, summarises: bool = False
    ) -> Build:
        self._bind_sources()
        reason = self.staleness(appended)
        if full:
            reason = "--full was given"
        elif reason is None:
            return self._stay_fresh(summarises)
        elif self._can_update:
            try:
                self._update()
                return self._finish("incremental", reason, summarises)
            except NeedsFullBuild as cause:
                reason = reason if str(cause) == reason else f"{reason}, and {cause}"
        self._build()
        return self._finish("full", reason, summarises)

    def as_fresh(self) -> Build:
        """What a refresh would say, on the caller's word that nothing has changed."""
        return self._stay_fresh(summarises=False)

    def apply_corrections(self) -> Build:
        """Takes in a changed override or review, without reading the source if it can."""
        reason = self._corrections_change
        assert reason
        if self._can_update and not (self._damage() or self._unfolded.get(self.model.name)):
            with suppress(NeedsFullBuild):
                self._update_without_new_rows()
                return self._finish("incremental", reason, summarises=False)
        self._bind_sources()
        self._scan()
        self._build()
        return self._finish("full", reason, summarises=False)

    def rehearse(self, *, update: bool) -> Model:
        """The model with the plan of a build, or of an update after no rows were appended.

        It needs a `plans.Rehearsal` as the engine, so that the workspace stays as it is.
        """
        run = self.run
        if update:
            self._update_without_new_rows()
        else:
            self._bind_sources()
            self._scan()
            self.kind.build(self._start_build(), self.settings)
        self.engine.close()
        return replace(self.model, state=run.state, plan=plans.condense(run))

    @cached_property
    def _taken(self) -> set[str]:
        """The names of the user's own objects in the model's schema."""
        if self.stored is None:
            return set()
        return definitions.users_own(self.connection, self.stored, self.model.kind)

    @cached_property
    def _tally(self) -> corrections.Tally:
        assert self.kind.corrections
        return self.kind.corrections.tally(self.connection, self.model.name)

    @cached_property
    def _unfolded(self) -> dict[str, bool]:
        return decisions.unfolded_models(self.connection) if self.kind.live and self.stored else {}

    @property
    def _corrections_change(self) -> str | None:
        if own := self.kind.corrections:
            applied = own.applied(self.run.previous or {})
            if self._tally.rows != applied.rows or self._tally.last_id > applied.last_id:
                return f"its {own.name} changed"
        return None

    @property
    def _change(self) -> str | None:
        return next(filter(None, (source.change for source in self.inputs.values())), None)

    @property
    def _is_as_stored(self) -> bool:
        """Whether this is the stored definition again, and its results are all there."""
        old, new = self.stored, self.model
        if not old or (old.kind, old.sources) != (new.kind, new.sources):
            return False
        return (
            self.kind.settings.from_options(old.settings) == self.settings
            and old.engine["name"] == new.engine["name"]
            and not definitions.lost_tables(self.connection, old)
        )

    @property
    def _has_older_id_rules(self) -> bool:
        return self.run.previous is not None and self.run.previous.get("id_rules") != ids.RULES

    @property
    def _can_update(self) -> bool:
        is_sound = not (self._dropped or self._has_older_id_rules)
        return bool(self.kind.update) and self.engine.dialect == "duckdb" and is_sound

    def _damage(self) -> str | None:
        """What of the model has been dropped. A rebuild mends that, except where IDs must last."""
        assert self.stored
        self._dropped = definitions.dropped(self.connection, self.stored)
        if not self._dropped:
            return None
        if self.kind.update and (lost := definitions.lost_tables(self.connection, self.stored)):
            raise CoveyError(
                f"{self.model.name}.{lost[0]} was dropped, and the groups' IDs can't last without "
                "it. Put it back, or define the model again to number them afresh."
            )
        return f"{self.model.name}.{self._dropped[0]} was dropped"

    def _open(self, model: Model, name: str, text: str, shown: str) -> Input:
        source = self._resolve(text)
        return Input.open(self.engine, source, shown or text, model.fingerprint.get(name))

    def _scan(self, appended: Sql | None = None) -> None:
        self.run.progress(f"{self.model.name}: looking for changes")
        for name, source in self.inputs.items():
            numbered = name == "source" and self.settings.numbers_rows
            if appended is None:
                source.scan(numbered=numbered)
            elif name == "source":
                source.extend(appended, numbered=numbered)
            else:
                source.now = source.before

    def _bind_sources(self) -> None:
        for name, source in self.inputs.items():
            self.run.bind(name, source.rows())

    def _bind_given(self) -> None:
        """What steps must honour beside the source: corrections, and the IDs that a server gave."""
        run, own = self.run, self.kind.corrections
        if self._unfolded.get(run.model):
            run.bind("unfolded", self.engine.export(decisions.unfolded(run.model)))
        if own and (last_id := max(self._tally.last_id, own.applied(run.previous or {}).last_id)):
            run.state |= own.as_state(self._tally._replace(last_id=last_id))
            run.bind(f"given_{own.name}", self.engine.export(own.relation(run.model)))

    def _start_build(self) -> Run:
        run = self.run
        run.source_rows, run.state, run.plan = self.inputs["source"].size, {}, []
        run.state["id_rules"] = ids.RULES
        run.warnings[:] = self._guesses
        self._bind_given()
        return run

    def _build(self) -> None:
        run = self._start_build()
        self.connection.execute(f"create schema if not exists {ident(self.model.name)}")
        run.check_free = partial(definitions.check_free, run.model, self._taken)
        for name in sorted(definitions.required_names(run.kind)):
            run.check_free(name)
        self.kind.build(run, self.settings)
        if self._copies_source:
            run.keep("runtime/source/copy", name=definitions.SOURCE_COPY)
        objects = self.stored.objects if self.stored else []
        model = replace(self.model, state=run.state, objects=objects, plan=plans.condense(run))
        self.model = definitions.install(
            self.connection, model, self.settings, run.kept, self._taken, self._for_views, run.warn
        )

    def _update(self) -> None:
        run, source = self.run, self.inputs["source"]
        assert self.kind.update and run.previous is not None
        for other in self.inputs.values():
            if other.reshaped:
                raise NeedsFullBuild(other.reshaped)
        run.source_rows, run.state = source.size, dict(run.previous)
        others = [other for other in self.inputs.values() if other is not source]
        if source.appended and not any(other.change for other in others):
            run.bind("appended", source.appended)
        self._bind_given()
        self.kind.update(run, self.settings)
        self.model = replace(self.model, state=run.state)

    def _update_without_new_rows(self) -> None:
        """Takes the sources to be as the last run saw them. The next refresh finds any change."""
        for name, source in self.inputs.items():
            self.run.bind(name, source.source.relation)
            source.now = source.before
        self.inputs["source"].appended = Sql(f"(from {self.run.ref('source')} where false)")
        self._update()

    def _summary(self) -> Summary:
        self.run.progress(f"{self.model.name}: summary")
        return self.kind.summarise(self.run, self.settings)

    def _stay_fresh(self, summarises: bool) -> Build:
        run = self.run
        run.state = dict(run.previous or {})
        said = run.notes, run.warnings, self._summary() if summarises else None
        self.engine.close()
        seconds = time.perf_counter() - self.start
        fresh = Build(run.model, "fresh", "nothing changed", self.model.run_id, seconds, *said)
        return self._with_results(fresh)

    def _finish(self, mode: str, reason: str, summarises: bool) -> Build:
        run = self.run
        summary = self._summary() if summarises else None
        self.engine.close()
        seen = {name: source.stored_form for name, source in self.inputs.items()}
        self.model = replace(self.model, run_id=run.id, fingerprint=seen)
        records.save_model(self.connection, self.model, self.stored)
        if run.model in self._unfolded:
            decisions.forget_unfolded(self.connection, run.model)
        seconds = time.perf_counter() - self.start
        row = {
            "run_id": run.id,
            "model": run.model,
            "mode": mode,
            "reason": reason,
            "engine": self.engine.dialect,
            "source_rows": run.source_rows,
            "started_at": self.started_at,
            "seconds": seconds,
        }
        records.insert(self.connection, "runs", [row])
        steps = [{"run_id": run.id, "step": n, **entry} for n, entry in enumerate(run.log, 1)]
        records.insert(self.connection, "steps", steps)
        said = run.notes, run.warnings, summary
        return self._with_results(Build(run.model, mode, reason, run.id, seconds, *said))

    def _with_results(self, build: Build) -> Build:
        names = [name for name in definitions.results(self.kind.name) if name in self.model.objects]
        return build.with_results(self.connection, names)

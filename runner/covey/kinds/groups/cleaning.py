"""What a run of clusters or rings does about --clean, beside reading the cleaned keys."""

from contextlib import AbstractContextManager
from dataclasses import asdict

from covey import spare
from covey.errors import excerpt
from covey.kinds.groups.settings import GroupSettings
from covey.runtime import keys
from covey.runtime.kind import State
from covey.runtime.run import Run

_ROWS_LOOKED_AT = 20_000


def prepare(run: Run, settings: GroupSettings) -> State:
    """The `spellings` that clean, and the values of --block as each of them spells them."""
    spellings = [s for s in settings.spellings(run.columns) if any(s.rules)]
    blocked = []
    if spellings and settings.block:
        with spare.cursor() as connection:  # The engine may be Spark.
            for only, text in settings.blocked:
                own = [s for s in spellings if only is None or (s.type or only) == only]
                found = keys.meanings(connection, text, only, own)
                blocked += [[meaning["only_type"] or only, meaning["id"]] for meaning in found]
    listed = [asdict(s) | {"columns": [*s.columns], "rules": [*s.rules]} for s in spellings]
    return {"spellings": listed, "cleaned_blocks": blocked}


def allowed(run: Run, settings: GroupSettings) -> AbstractContextManager[None]:
    """A step that cleans keys must be stored inside this."""
    return keys.cleaning(run, keeps_placeholders=settings.keep_placeholders)


def warn_of_keyless_values(run: Run, settings: GroupSettings, rows: str) -> None:
    """A wrong rule or region would otherwise just make fewer links."""
    cleaned = (zip(s["columns"], s["rules"], strict=False) for s in run.state["spellings"])
    for column, rule in dict.fromkeys(pair for pairs in cleaned for pair in pairs):
        if rule in ("", "lower") or run.is_request:
            continue
        with allowed(run, settings):
            found = run.one(
                "groups/build/keyless_values",
                column=column,
                rule=rule,
                rows=rows,
                most=_ROWS_LOOKED_AT,
            )
        if found["keyless"]:
            which = "the first " if run.source_rows > _ROWS_LOOKED_AT else ""
            run.warn(
                f"The rule {rule} finds no key in {found['keyless']:,} of {which}"
                f'{found["looked_at"]:,} values of "{column}", such as '
                f'"{excerpt(found["example"])}". They link nothing.'
            )

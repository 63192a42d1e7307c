"""`covey set`: changes some of a model's options, and keeps the rest."""

from collections.abc import Iterable
from typing import Any

from covey import kinds
from covey.catalog import records
from covey.engines.options import EngineOptions
from covey.errors import CoveyError, did_you_mean
from covey.operations.context import Context
from covey.operations.define import define
from covey.runtime.build import Build
from covey.runtime.settings import Settings, flag_of


def change(
    context: Context,
    name: str,
    source: Any,
    options: dict[str, Any],
    unset: Iterable[str],
    engine: EngineOptions,
) -> Build:
    model = records.model(context.connection, name)
    stored = kinds.settings_of(model)
    settings = stored.as_options()
    for text in unset:
        _unset(stored, settings, text)
    for option, given in options.items():
        if given is not None:
            _set(stored, settings, option, given)
    source = model.source if source is None else source
    chosen = engine.for_model(model.engine, may_move=True)
    if not chosen.on_spark:
        chosen = engine
    return define(context, model.kind, model.name, source, settings, chosen)


def _set(stored: Settings, settings: dict[str, Any], option: str, given: Any) -> None:
    setting = stored.setting(option)
    if setting.default != ():
        settings[setting.name] = given
        return
    kept, added = settings[setting.name], stored.value(option, given)
    if setting.metadata["one_a_name"]:
        kept = [text for text in kept if _name(text) not in map(_name, added)]
    settings[setting.name] = tuple(dict.fromkeys([*kept, *added]))


def _unset(stored: Settings, settings: dict[str, Any], text: str) -> None:
    """`halt` removes every rule, and `halt=size > 5` that one."""
    option, has_value, value = text.partition("=")
    setting = stored.setting(option.strip().removeprefix("--").replace("-", "_"))
    held = settings[setting.name]
    if not has_value:
        settings[setting.name] = setting.default
    elif setting.default != ():
        raise CoveyError(f"{flag_of(setting)} does not repeat. Give --unset {option} alone.")
    else:
        kept = [item for item in held if item != value and _name(item) != value.strip().lower()]
        if len(kept) == len(held):
            raise CoveyError(
                f'The model has no {flag_of(setting)} "{value}". It has: '
                f"{', '.join(held) or 'none'}." + did_you_mean(value, held)
            )
        settings[setting.name] = tuple(kept)


def _name(text: str) -> str:
    return text.partition("=")[0].strip().lower()

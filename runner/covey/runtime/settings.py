"""A model's options, declared once for the CLI, Python and the catalog."""

import math
from collections.abc import Callable, Mapping
from dataclasses import Field, asdict, dataclass, field, fields, replace
from datetime import date, timedelta
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, Self, Union, get_args, get_origin, get_type_hints

from covey.errors import CoveyError, did_you_mean
from covey.runtime.columns import Columns


def option(
    help: str,
    default: Any = None,
    *,
    flag: str = "",
    metavar: str = "",
    column: bool = False,
    one_a_name: bool = False,
) -> Any:
    """Declares a field. With `column`, its values name columns of the source.

    A field's type is bool, int, float, str, a Literal of strings, `tuple[str, str]` (a flag with
    two values) or `tuple[str, ...]` (a flag that repeats), or one of these or None. With
    `one_a_name`, its values look like `NAME=VALUE`, and a name can have only one value.
    """
    metadata = {
        "help": help,
        "flag": flag,
        "metavar": metavar,
        "column": column,
        "one_a_name": one_a_name,
    }
    return field(default=default, metadata=metadata)


def flag_of(setting: Field[Any]) -> str:
    return str(setting.metadata["flag"] or "--" + setting.name.replace("_", "-"))


_hints: Callable[[type], dict[str, Any]] = cache(get_type_hints)


def type_of(settings: type, name: str) -> Any:
    """A field's type, less the None."""
    hint = _hints(settings)[name]
    if get_origin(hint) in (Union, UnionType):
        return next(part for part in get_args(hint) if part is not NoneType)
    return hint


@dataclass(frozen=True, kw_only=True)
class Settings:
    def __post_init__(self) -> None:
        for setting in fields(self):
            object.__setattr__(
                self, setting.name, self.value(setting.name, getattr(self, setting.name))
            )
        self.check()

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        return cls(**{cls.setting(name).name: value for name, value in options.items()})

    @classmethod
    def setting(cls, name: str) -> Field[Any]:
        """An option by its field's name or by its flag's: `keys` or `key`."""
        named = {flag_of(f)[2:].replace("-", "_"): f for f in fields(cls)}
        named |= {f.name: f for f in fields(cls)}
        if name not in named:
            raise CoveyError(
                f'There is no option "{name}".'
                + (did_you_mean(name, named) or f" The options are: {', '.join(named)}."),
                name,
            )
        return named[name]

    @classmethod
    def value(cls, name: str, given: Any) -> Any:
        """One option's value as its field holds it."""
        setting = cls.setting(name)
        if given is None:
            return setting.default
        try:
            return _coerce(given, type_of(cls, setting.name), flag_of(setting))
        except CoveyError as error:
            raise CoveyError(str(error), name) from None

    def as_options(self) -> dict[str, Any]:
        return asdict(self)

    def given_options(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        return {
            f.name: getattr(self, f.name)
            for f in fields(self)
            if getattr(self, f.name) != f.default
        }

    def check(self) -> None:
        """Refuses options that are wrong whatever the source holds."""

    def resolve(self, columns: Columns) -> Self:
        """These settings with each column named as the source names it, and defaults chosen."""
        found: dict[str, Any] = {}
        for setting, value in self._column_fields():
            if isinstance(value, str):
                found[setting.name] = columns.find(value, flag_of(setting))
            else:
                found[setting.name] = tuple(columns.find(name, flag_of(setting)) for name in value)
        return replace(self, **found)

    def source_columns(self) -> list[str]:
        """The columns that the model reads. A change to any other leaves it fresh."""
        values = [value for _, value in self._column_fields()]
        return [name for value in values for name in ([value] if isinstance(value, str) else value)]

    def header_hints(self) -> tuple[str, ...]:
        """Names that mark a file's first row as its header."""
        return tuple(self.source_columns())

    @property
    def needs_source_rows(self) -> bool:
        """Whether to keep a copy of a source that the stored views can't read where it lies."""
        return False

    @property
    def numbers_rows(self) -> bool:
        """Whether the results depend on the order of the source's rows."""
        return False

    @property
    def depends_on_clock(self) -> bool:
        """Whether the same rows give other results as of another time."""
        return False

    @property
    def follows_clock(self) -> bool:
        """Whether the results change as real time passes, even if no row does."""
        return False

    def _column_fields(self) -> list[tuple[Field[Any], Any]]:
        values = ((f, getattr(self, f.name)) for f in fields(self) if f.metadata["column"])
        return [(setting, value) for setting, value in values if value is not None]


def _coerce(value: Any, wanted: Any, flag: str) -> Any:
    if get_origin(wanted) is tuple:
        return _texts(value, flag, repeats=Ellipsis in get_args(wanted))
    if get_origin(wanted) is Literal:
        if value in get_args(wanted):
            return value
        raise CoveyError(f'{flag} is one of {", ".join(get_args(wanted))}, not "{value}".')
    if wanted is str:
        return _text(value, flag)
    if wanted is bool:
        fits = isinstance(value, bool)
    else:
        number = Integral if wanted is int else Real
        fits = isinstance(value, number) and not isinstance(value, bool) and math.isfinite(value)
    if not fits:
        needs = {bool: "True or False", int: "a whole number", float: "a finite number"}[wanted]
        raise CoveyError(f"{flag} needs {needs}, not {value!r}.")
    return wanted(value)


def _texts(value: Any, flag: str, *, repeats: bool) -> tuple[str, ...]:
    if isinstance(value, Mapping):
        value = [
            f"{name}={item}"
            for name, items in value.items()
            for item in _texts(items, flag, repeats=True)
        ]
    items = value if isinstance(value, list | tuple | set | frozenset) else [value]
    if not repeats and len(items) != 2:
        raise CoveyError(f"{flag} needs two values, not {value!r}.")
    return tuple(_text(item, flag) for item in items)


def _text(value: Any, flag: str) -> str:
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f}".rstrip("0").rstrip(".") + "s"
    if isinstance(value, str | int | date):
        return str(value)
    raise CoveyError(f"{flag} needs text, not {value!r}.")

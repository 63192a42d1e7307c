"""The kinds of model. Each is a package that exports `KIND`, and is imported on first use."""

from collections.abc import Callable
from importlib import import_module

from covey.catalog.records import Model
from covey.errors import CoveyError, did_you_mean
from covey.runtime.kind import Kind
from covey.runtime.settings import Settings

NAMES = ("clusters", "rings", "density", "topics", "distances")


def kind(name: str) -> Kind:
    if name not in NAMES:
        listed = f"The kinds are: {', '.join(NAMES)}.{did_you_mean(name, NAMES)}"
        raise CoveyError(f'There is no kind "{name}". {listed}', "kind")
    found: Kind = import_module(f"covey.kinds.{name}").KIND
    return found


def settings_of(model: Model) -> Settings:
    return kind(model.kind).settings.from_options(model.settings)


def having(feature: Callable[[Kind], object]) -> list[str]:
    """The names of the kinds that have a feature, for a message."""
    return [name for name in NAMES if feature(kind(name))]

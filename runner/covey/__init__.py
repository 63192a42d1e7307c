"""Covey finds what belongs together in tables, inside DuckDB."""

from typing import TYPE_CHECKING, Any

from covey.errors import CoveyError

if TYPE_CHECKING:
    from covey.workspace import Workspace, apply, connect

__all__ = ["CoveyError", "Workspace", "apply", "connect"]


def __getattr__(name: str) -> Any:
    """Imports the API on first use, so that a Spark executor can import a kernel alone."""
    if name not in __all__:
        raise AttributeError(f"module 'covey' has no attribute {name!r}")
    from covey import workspace

    return getattr(workspace, name)

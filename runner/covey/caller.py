"""Whom the current thread works for: this process, or a command that a server runs for another.

A server's threads share one environment and one Ctrl-C, so work that a command can reach asks here
for its caller's. `cli/channel/` sets the caller.
"""

import os
import threading
from collections.abc import Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Caller:
    folder: Path  # Its working directory.
    environment: Mapping[str, str]
    interrupted: threading.Event = field(default_factory=threading.Event)


current: ContextVar[Caller | None] = ContextVar("caller", default=None)


def environment() -> Mapping[str, str]:
    caller = current.get()
    return caller.environment if caller else os.environ


def stop_if_interrupted() -> None:
    caller = current.get()
    if caller and caller.interrupted.is_set():
        raise KeyboardInterrupt

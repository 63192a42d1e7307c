"""What a running server and a command that works through it tell each other."""

import threading
from dataclasses import dataclass, field


@dataclass
class Loan:
    """A command's hold on some models."""

    ended: threading.Event = field(default_factory=threading.Event)
    is_unused: bool = False  # The command sets this if it has changed nothing after all.

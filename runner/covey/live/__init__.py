"""Takes rows as they arrive: stores them, regroups what they touch, and answers for each."""

from covey.live.receiver import Receiver
from covey.live.refusals import Conflict, Refusal
from covey.live.target import Target

__all__ = ["Conflict", "Receiver", "Refusal", "Target"]

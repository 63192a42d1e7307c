"""The receiver without HTTP, so that a test decides which requests wait together."""

from contextlib import closing

from covey.live import Receiver


def together(receiver, name, *requests, **options):
    """The outcomes of requests that all wait from the start."""
    with receiver.hold([name]):
        futures = [receiver.receive(name, rows, **options) for rows in requests]
    return [future.exception(60) or future.result() for future in futures]


def receive(workspace, name, *requests):
    """The same from a receiver of their own, which has folded them when this returns."""
    with closing(Receiver(workspace.connection)) as receiver:
        return together(receiver, name, *requests)

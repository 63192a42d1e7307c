"""Why a request's rows were not stored."""

from covey.errors import CoveyError


class Refusal(CoveyError):
    """`field` is the column at fault, and `row` the row's index in its request, where known."""

    def __init__(self, message: str, field: str | None = None, row: int | None = None) -> None:
        super().__init__(message, field)
        self.row = row


class Conflict(Refusal):
    """The request is well formed, but at odds with what the workspace holds."""

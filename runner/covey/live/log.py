"""What is committed beside a request's rows: the log of its answers."""

from covey.catalog import records
from covey.engines import Row
from covey.live.statements import GIVEN, Statements
from covey.live.target import Target


class AnswerLog:
    """For a kind whose answers are decisions. For any other it does nothing."""

    def __init__(self, target: Target, state: Row) -> None:
        assert target.kind.live
        template = f"{target.kind.name}/live/log"
        self._inserts = {
            is_new: target.render(template, state, given=GIVEN, are_repeats=not is_new)
            for is_new in ([True, False] if target.kind.live.decides else [])
        }

    def calls(self, statements: Statements, answers: list[Row]) -> list[str]:
        now = {"decided_at": records.now()}  # SQL's now() would have it planned again each time.
        return [
            statements.call(insert, [answer | now for answer in own])
            for is_new, insert in self._inserts.items()
            if (own := _once_each([row for row in answers if row["is_new"] == is_new]))
        ]


def _once_each(answers: list[Row]) -> list[Row]:
    """A record that has several rows in a request gets the same answer for each."""
    return list({tuple(answer.values()): answer for answer in answers}.values())

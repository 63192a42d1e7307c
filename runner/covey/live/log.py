"""The log of answers, which is committed with a request's rows."""

from covey.catalog import records
from covey.engines import Row
from covey.live.statements import Statements, as_json
from covey.live.target import Target
from covey.runtime.live import GIVEN


class AnswerLog:
    """Only an answer that holds a decision is logged."""

    def __init__(self, target: Target) -> None:
        self._inserts = {
            is_new: target.render("live/log", {}, given=GIVEN, are_repeats=not is_new)
            for is_new in (True, False)
        }

    def calls(self, statements: Statements, answers: list[Row]) -> list[str]:
        now = records.now()  # With SQL's now(), the statement would be planned anew each time.
        entries: dict[bool, dict[object, object]] = {True: {}, False: {}}
        for answer in (own for own in answers if "decision" in own):
            ring = dict(answer)
            record_id, is_new = ring.pop("record_id"), ring.pop("is_new")
            entries[is_new][record_id] = str(record_id), now, ring["ring_id"], as_json(ring)
        return [
            statements.call(self._inserts[is_new], [*own.values()])
            for is_new, own in entries.items()
            if own
        ]

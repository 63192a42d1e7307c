"""Takes rows as they arrive: answers for each at once, and updates the results soon after.

receiver.py       takes requests in order, and holds models for commands
line.py           the requests that wait, and the work that is set aside
quick.py          the usual way: answer from an index in memory, and commit
slow.py           the way for rare rows: a whole run of the model
served_model.py   one model's index, and the *folds* that put answered rows in its results
target.py         fits a request's rows to the table
admission.py      tells new rows from repeats, and refuses those from the future
labels.py         sets a record's label
"""

from covey.live.line import Busy
from covey.live.receiver import Receiver
from covey.live.refusals import Conflict, Missing, Refusal
from covey.live.target import Target

__all__ = ["Busy", "Conflict", "Missing", "Receiver", "Refusal", "Target"]

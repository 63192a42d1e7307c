"""Rings that grow one record at a time, for `arrivals` and for live decisions.

layout.py       the arrays of an index, with a worked example
index.py        takes a record: ends the links that are due, and makes the new ones
splitting.py    finds out what falls off a ring when a link ends
membership.py   moves records between rings
ledgers.py      a ring's counts, sums and extremes
journal.py      notes each change, so that `live.py` can take it back
replay.py       feeds an index a history, and notes each answer
live.py         what a server asks of an index
"""

"""Rings that grow one record at a time. `index.py` holds them, and `replay.py` feeds it."""

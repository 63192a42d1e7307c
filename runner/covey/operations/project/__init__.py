"""`covey.toml`: read by `file.py`, carried out by `apply.py`, and written by `export.py`."""

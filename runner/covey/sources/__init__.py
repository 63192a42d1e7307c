"""Users' files and data frames into tables."""

from covey.sources.inputs import looks_like_file
from covey.sources.options import FORMATS, LoadOptions, LoadReport

__all__ = ["FORMATS", "LoadOptions", "LoadReport", "looks_like_file"]

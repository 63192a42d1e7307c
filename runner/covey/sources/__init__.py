"""Users' files, data frames and databases into tables."""

from covey.sources.databases import is_database
from covey.sources.inputs import looks_like_file
from covey.sources.options import FILE_OPTIONS, FORMATS, LoadOptions, LoadReport

__all__ = ["FILE_OPTIONS", "FORMATS", "LoadOptions", "LoadReport", "is_database", "looks_like_file"]

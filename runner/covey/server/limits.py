"""What the server refuses, so that no caller can hold it up for the others."""

from covey.live.line import MAX_WAITING

MAX_BODY_BYTES = 1_000_000  # 413
# The URL and the headers: 400. Any ID that fits in a body fits here, with each byte written as %XX.
MAX_HEAD_BYTES = 3 * MAX_BODY_BYTES + 100_000
MAX_ROWS = 1_000  # In one request: 413.
MAX_RESULT_ROWS = 10_000  # 413
MAX_LIST_ITEMS = 1_000  # Repeats of one parameter: 413.
MAX_WAITING_WRITES = MAX_WAITING  # 429
MAX_WAITING_READS = 128  # 429
MAX_READ_SECONDS = 30  # 503
MAX_STALL_SECONDS = 30  # The connection is closed, within as long again.
MIN_TOKEN_LENGTH = 16

import os
import time

import pytest


@pytest.fixture
def drop(tmp_path):
    """Writes a file that counts as finished, because its time is a minute ago."""

    def write(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        os.utime(path, (time.time() - 60,) * 2)
        return path

    return write

"""Every file and folder that `docs/architecture.md` names is there."""

import re
from pathlib import Path

from covey.kinds import NAMES

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "runner" / "covey"
PAGE = (ROOT / "docs" / "architecture.md").read_text()


def paths_in(text):
    """The words in backticks that are nothing but a path: with a slash, or a file's ending."""
    words = re.findall(r"`([\w<>./-]+)`", text)
    return [word for word in words if re.search(r"/|\.(py|sql|jinja|toml|txt|js)$", word)]


def missing(text):
    """A path with `<kind>` in it has to exist for at least one kind."""
    return [
        path
        for path in paths_in(text)
        if not any(
            (start / path.replace("<kind>", kind)).exists()
            for start in (ROOT, PACKAGE)
            for kind in NAMES
        )
    ]


def test_every_path_on_the_page_exists():
    assert "runtime/builder.py" in paths_in(PAGE)
    assert missing(PAGE) == []


def test_a_path_that_is_gone_is_found():
    text = "`models/`, `cli/`, `gone.py`, `sql/<kind>/gone/`, `sql/<kind>/live/`, `covey.runs`"
    assert missing(text) == ["models/", "gone.py", "sql/<kind>/gone/"]

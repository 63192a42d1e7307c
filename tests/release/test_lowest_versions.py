"""What broke with old releases of the dependencies. `make test-duckdb1` has the oldest allowed.

Other bounds are set by the tests of cp932 in `sources/test_delimited.py` (charset-normalizer), and
of workbooks in `cli/test_output.py` (python-calamine and XlsxWriter).
"""

import pytest

from covey.engines.spark.translation import translate
from covey.runtime import run as runs
from covey.templates import render

pytestmark = pytest.mark.core


@pytest.mark.parametrize("tags", ["'a|b'", "'<a><b>'", """'["a", "b"]'""", "['a', 'b']"])
def test_sqlglot_carries_every_spelling_of_tags_to_spark(workspace, monkeypatch, tags):
    translated = []

    def render_for_both(path, dialect, /, **context):
        translated.append(translate(render(path, "spark", **context | {"ref": runs.Sql})))
        return render(path, dialect, **context)

    monkeypatch.setattr(runs, "render", render_for_both)
    workspace.topics("m", f"select {tags} as tags from range(3)", tags="tags")
    assert any("EXPLODE(" in step for step in translated)

"""What a notebook shows, in a real kernel."""

import pickle
from html.parser import HTMLParser

import pytest

from covey import CoveyError

HOSTILE = "<script>alert(1)</script>"


@pytest.fixture(scope="module")
def cell():
    """Runs code in a kernel, and returns its result or its error."""
    manager = pytest.importorskip("jupyter_client.manager")
    kernel, client = manager.start_new_kernel(startup_timeout=120)

    def run(code):
        shown = []
        client.execute_interactive(code, output_hook=shown.append, timeout=120)
        return [m["content"] for m in shown if m["msg_type"] in ("execute_result", "error")]

    run(
        "import covey, pandas\n"
        "shop = covey.connect()\n"
        f"logins = pandas.DataFrame({{'cookie': [{HOSTILE!r}, 'b'], 'login': ['x', 'x']}})"
    )
    yield run
    client.stop_channels()
    kernel.shutdown_kernel(now=True)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_a_build_shows_its_summary_with_ids_as_text(cell):
    [shown] = cell("shop.clusters('people', logins, keys=['cookie', 'login'])")
    page = Page(shown["data"]["text/html"])
    assert "1 cluster of 3 IDs" in page.text
    assert HOSTILE in page.text
    assert "table" in page.tags
    assert "script" not in page.tags


def test_a_status_shows_its_tables_and_models_as_text(cell):
    source = f"select '{HOSTILE}' as k"
    cell(f"shop.rings('fraud', {source!r}, key='k')")
    [shown] = cell("shop.status()")
    page = Page(shown["data"]["text/html"])
    assert HOSTILE in page.text
    assert "fraud" in page.text
    assert "script" not in page.tags


def test_a_mistake_shows_as_its_message_alone(cell):
    [error] = cell("shop.rings('fraud', logins, key='logn')")
    [line] = error["traceback"]
    assert line.startswith("CoveyError: ")
    assert "Did you mean --key login?" in line


def test_a_build_gives_its_results_as_relations(workspace):
    build = workspace.clusters("people", "select 1 as a, 2 as b")
    assert list(build.results)[:5] == ["members", "clusters", "links", "excluded", "history"]
    assert build["clusters"].select("size").fetchall() == [(2,)]
    assert workspace.refresh()[0]["members"].count("*").fetchall() == [(2,)]
    assert pickle.loads(pickle.dumps(build)) == build
    with pytest.raises(CoveyError, match="Did you mean members"):
        build["member"]

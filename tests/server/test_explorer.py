"""Each page in headless Chromium. Any error in the console or foreign request fails a test."""

import re
import shutil
from urllib.parse import urlencode

import pytest

import covey
from covey.demo import build_demo
from covey.server.explorer import MAX_DRAWN_COMMUNITIES, MAX_DRAWN_NODES

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
expect.set_options(timeout=60_000)

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
MARKUP = "<img src=x onerror=alert(1)>\"'&#/?%"
BIG = 2**62 + 1


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not path:
        pytest.skip("no Chromium on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=[*QUIET, "--disable-gpu"])


@pytest.fixture(scope="module")
def demo(browser, serving):
    with covey.connect() as workspace:
        build_demo(workspace, seed=0)
        with serving(workspace) as client:
            client.rows = lambda query: workspace.connection.cursor().sql(query).fetchall()
            yield client


@pytest.fixture
def page(browser):
    with browser.new_context(reduced_motion="reduce") as context:
        page = context.new_page()
        page.set_default_timeout(60_000)
        page.faults = []
        page.on("pageerror", lambda error: page.faults.append(str(error)))
        page.on("console", lambda message: page.faults.append(message.text))
        page.on(
            "request", lambda r: r.url.startswith("http://127.0.0.1:") or page.faults.append(r.url)
        )
        yield page
        assert page.faults == []


def visit(page, client, path, **parameters):
    page.goto(f"{client.base_url}{path}?{urlencode(parameters, doseq=True)}".rstrip("?"))
    settle(page)


def settle(page):
    page.wait_for_selector("main[aria-busy=false]")


def marked(page):
    return sorted(page.locator(".node.marked title").all_text_contents())


def test_the_overview_shows_freshness_sizes_and_runs(page, demo):
    visit(page, demo, "/")
    expect(page.locator(".tile h2")).to_have_text(
        ["aisles", "circles", "fraud", "nearby", "people"]
    )
    fraud = page.locator(".tile", has_text="fraud")
    [(rings, alone)] = demo.rows("select count(*), count_if(size = 1) from fraud.rings")
    expect(fraud).to_contain_text(f"{rings:,} rings")
    expect(fraud.locator(".histogram li").first).to_have_attribute(
        "title", f"{alone:,} rings of size 1"
    )
    expect(page.locator("tbody tr")).to_have_count(5)


def test_the_overview_refreshes_what_is_stale(page, shop, serve):
    client = serve()
    client.post("/api/fraud/rows", json={"id": 21, "card": "x"})
    visit(page, client, "/")
    expect(page.locator(".tile .badge")).to_have_text(["fresh", "stale"])
    page.get_by_role("button", name="Refresh").click()
    expect(page.locator(".tile .badge")).to_have_text(["fresh", "fresh"])


def test_a_cluster_and_its_chain_are_found_by_keyboard(page, demo):
    visit(page, demo, "/models/people")
    page.keyboard.press("/")
    page.keyboard.type("user0099")
    page.keyboard.press("Tab")
    page.keyboard.type("user010")
    expect(page.get_by_role("option").first).to_have_text("user0100")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("ol.chain b")).to_have_text(["user0099", "dev-0099-0", "user0100"])
    assert marked(page) == ["device: dev-0099-0", "login: user0099", "login: user0100"]
    assert page.locator(".node").count() == len(demo.rows("from people.cluster_of('user0099')"))
    assert page.url.endswith("/models/people?id=user0099&to=user0100")

    for key in ("Tab", "Tab", "ArrowRight", "ArrowRight", "ArrowLeft", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("ol.chain b")).to_have_text(["user0099", "dev-0099-0"])
    page.go_back()
    expect(page.locator("ol.chain b")).to_have_count(3)


def test_a_halted_ring_is_listed_and_drawn(page, demo):
    visit(page, demo, "/models/fraud")
    page.locator("tr", has=page.locator(".halt")).first.get_by_role("link").click()
    expect(page.locator("a.node")).to_have_count(20)
    page.locator("a.node circle").last.click()
    expect(page.locator(".via")).to_have_text(["email deals@example.net"])
    assert [title.split(":")[0] for title in marked(page)] == ["email", "record", "record"]
    visit(page, demo, "/models/fraud", id="DEALS@example.net")
    expect(page.locator(".title .badge")).to_have_text("halt")


def test_the_tree_zooms_in_and_out(page, demo):
    communities = demo.rows(
        "select last_descendant_id, size from circles.communities order by community_id"
    )
    visit(page, demo, "/models/circles")
    expect(page.locator(".tree a")).to_have_count(len(communities))
    page.locator(".tree a").first.focus()
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    last, size = communities[2]
    expect(page.locator(".tree a")).to_have_count(last - 2)
    expect(page.locator(".node")).to_have_count(min(size, MAX_DRAWN_NODES))
    assert page.url.endswith("?community=3")
    page.get_by_role("link", name="All", exact=True).click()
    expect(page.locator(".tree a")).to_have_count(len(communities))


def test_the_tag_box_suggests_while_someone_types(page, demo):
    def suggested(*tags):
        found = demo.get("/api/aisles/recommend", params={"tags": tags}).json()
        return [f"+ {row['tag']}" for row in found]

    visit(page, demo, "/models/aisles")
    strongest = page.locator(".card", has_text="Strongest associations").locator("tbody tr")
    expect(strongest).to_have_count(10)
    page.get_by_role("combobox").press_sequentially("lime")
    expect(page.locator(".offer b")).to_have_text(suggested("limes"))
    page.keyboard.press("Enter")
    expect(page.get_by_label("Remove limes")).to_be_visible()
    expect(strongest.first.locator("td").first).to_have_text("limes")
    page.keyboard.type("gin")
    expect(page.locator(".offer b")).to_have_text(suggested("limes", "gin"))
    page.keyboard.press("Escape")
    page.locator(".tile h3 a").first.click()
    expect(page.locator(".node.strong", has_text="limes")).to_be_visible()


def test_two_nodes_show_their_route_and_look_alikes(page, demo):
    ends = {"a": "camping/tent", "b": "kitchen/kettle/red"}
    visit(page, demo, "/models/nearby")
    page.get_by_role("combobox", name="From").fill(ends["a"])
    page.get_by_role("combobox", name="To").fill(ends["b"])
    page.keyboard.press("Enter")
    route = [stop["id"] for stop in demo.get("/api/nearby/route", params=ends).json()]
    expect(page.locator("ol.chain b")).to_have_text(route)
    assert marked(page) == sorted(route)
    expect(page.locator(".halves .card").last).to_contain_text("kitchen/kettle/blue")


def test_each_view_shows_sql_that_runs(page, demo):
    for path, parameters in [
        ("/", {}),
        ("/models/people", {"id": "user0099", "to": "user0100"}),
        ("/models/fraud", {"id": "10001", "to": "10002"}),
        ("/models/circles", {"id": "user0422"}),
        ("/models/aisles", {"tags": ["limes"], "topic": 1}),
        ("/models/nearby", {"a": "camping/tent"}),
    ]:
        visit(page, demo, path, **parameters)
        page.get_by_text("The SQL behind this view").click()
        statements = page.locator(".sql pre").inner_text().split(";\n\n")
        assert len(statements) > 1
        answers = [demo.rows(statement) for statement in statements]
        assert any(answers)


def test_the_api_page_tries_a_route_and_every_macro_answers(page, demo):
    visit(page, demo, "/docs")
    route = page.locator(".route", has_text="/api/aisles/topics_of")
    route.locator("summary").click()
    route.get_by_label("tag").fill("limes")
    page.keyboard.press("Enter")
    expect(route.locator("pre")).to_contain_text('"topic_id":')

    paths = demo.get("/openapi.json").json()["paths"]
    for path, operation in ((path, item["get"]) for path, item in paths.items() if "get" in item):
        given = {parameter["name"]: 1 for parameter in operation["parameters"]}
        if "sort" in given:  # A result, rather than a macro.
            given = {"limit": 1}
        elif "truth" in given:
            given = {"truth": "device"}
        response = demo.get(path, params=given)
        assert response.status_code == 200 or "--resistance" in response.json()["error"], path
    for path in ("/api/nearby/distances", "/api/aisles/recommend_for"):
        assert demo.get(path, params={"table_name": "orders"}).status_code == 404


def test_a_huge_group_is_drawn_in_part(page, workspace, serve):
    workspace.sql(f"create table hub as select {BIG} + n as id, 0 as ip from range(100000) t(n)")
    workspace.sql("create table pairs as select 2 * n as a, 2 * n + 1 as b from range(500) t(n)")
    workspace.rings("ring", "hub", id="id", keys=["ip"])
    workspace.clusters("cluster", "hub")
    workspace.density("tree", "pairs")
    client, far = serve(), BIG + 99_998
    for name, drawn, size in (("ring", 199, "100,000 records"), ("cluster", 200, "100,001 IDs")):
        visit(page, client, f"/models/{name}", id=BIG, to=far)
        expect(page.locator("figcaption")).to_contain_text(f"only the nearest {drawn} of {size}")
        expect(page.locator(".node")).to_have_count(MAX_DRAWN_NODES)
        assert {title.split(": ")[1] for title in marked(page)} == {"0", str(BIG), str(far)}
    page.get_by_role("link", name="Next").click()
    expect(page.locator("tbody a").first).to_have_text(str(BIG + 23))
    visit(page, client, "/models/tree")
    expect(page.locator("main")).to_contain_text(
        f"largest {MAX_DRAWN_COMMUNITIES} of 500 communities"
    )


def test_ids_are_text_on_every_page(page, workspace, serve):
    workspace.sql(
        "create table t as from (values ($id, 'x'), ($id, 'y'), ('x', 'y'), ('y', 'z')) t(a, b)",
        {"id": MARKUP},
    )
    workspace.sql(
        "create table sets as select [$id, 'x', 'y'] as tags from range(9) "
        "union all select ['p', 'q', 'r'] from range(9)",
        {"id": MARKUP},
    )
    workspace.clusters("c", "t")
    workspace.rings("r", "t", keys=["a"])
    workspace.density("d", "t")
    workspace.distances("n", "t")
    workspace.topics("o", "sets", tags="tags", min_count=2)
    client = serve()
    for name, parameters in [
        ("c", {"id": MARKUP, "to": "z"}),
        ("r", {"id": MARKUP, "to": 2}),
        ("d", {"id": MARKUP}),
        ("n", {"a": MARKUP, "b": "z"}),
        ("o", {"tags": MARKUP, "topic": 1}),
        ("c", {"id": MARKUP + "!"}),
    ]:
        visit(page, client, f"/models/{name}", **parameters)
        expect(page.locator(".node, .chip, .notice").filter(has_text=MARKUP).first).to_be_visible()
        page.get_by_role("combobox").first.fill("<img")
        expect(page.get_by_role("option")).to_have_text([MARKUP] if name != "r" else [])
        assert page.locator("main img").count() == 0


def test_the_explorer_asks_for_the_token(page, shop, serve):
    visit(page, serve(token="a-secret-of-some-length"), "/models/fraud", id=1)
    page.get_by_label("Token").fill("a-secret-of-some-length")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Ring 1")).to_be_visible()
    assert re.search("401", page.faults.pop())

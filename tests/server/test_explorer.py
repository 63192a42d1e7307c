"""Each page in headless Chromium. Any error in the console or foreign request fails a test."""

import csv
import re
import shutil
from urllib.parse import urlencode

import pytest

import covey
from covey.demo import build_demo
from covey.server.queries import MAX_DRAWN_BRANCHES, MAX_DRAWN_NODES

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
    client.delete("/api/fraud/rows/20")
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
    settle(page)
    assert marked(page) == ["device: dev-0099-0", "login: user0099", "login: user0100"]
    assert page.locator(".node").count() == len(demo.rows("from people.cluster_of('user0099')"))
    assert page.url.endswith("/models/people?id=user0099&to=user0100")

    page.locator("a.node").first.focus()
    for key in ("ArrowRight", "ArrowRight", "ArrowLeft", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("ol.chain b")).to_have_text(["user0099", "dev-0099-0"])
    page.go_back()
    expect(page.locator("ol.chain b")).to_have_count(3)


def test_a_halted_ring_shows_its_rows_keys_fraud_and_chain(page, demo):
    [(ring, spent, frauds)] = demo.rows(
        "select ring_id, sum(amount), count_if(charged_back = 'true') from fraud.rows "
        "where email = 'deals@example.net' group by all"
    )
    visit(page, demo, "/models/fraud", q=ring)
    expect(page.locator(".stats")).to_contain_text(f"{spent:,.2f}")
    expect(page.locator(".rows td", has_text="card-")).to_have_count(20)
    expect(page.locator(".rows .badge.fraud")).to_have_count(frauds)
    expect(page.locator(".timeline li")).to_have_count(20)
    expect(page.locator(".keylist tbody tr").first).to_have_text("email deals@example.net20")
    page.locator("a.node circle").last.click()
    expect(page.locator(".via")).to_have_text(["email deals@example.net"])
    settle(page)
    assert [title.split(":")[0] for title in marked(page)] == ["email", "record", "record"]


@pytest.fixture
def cases(workspace):
    """Ring n has two orders of 10 * n each. Only ring 30 is halted, and it was charged back."""
    workspace.sql(
        "create table orders as select n as id, timestamp '2025-01-01' + to_days(n) as placed, "
        "'card' || n // 2 as card, n // 2 * 10 as amount, n >= 60 as fraud from range(2, 62) t(n)"
    )
    workspace.rings(
        "fraud", "orders", id="id", time="placed", keys=["card"], measure=["spent=sum(amount)"],
        label="fraud", arrivals=True, halt=["spent >= 600"], review=["size > 1"],
    )  # fmt: skip
    return workspace


def test_cases_are_sorted_filtered_closed_by_keyboard_and_exported(page, cases, serve):
    visit(page, serve(), "/models/fraud")
    listed = page.locator("tbody a")
    page.get_by_role("link", name="spent").click()
    expect(listed).to_have_text([f"Ring {n}" for n in range(30, 6, -1)])
    page.get_by_role("link", name="Next").click()
    expect(listed).to_have_count(6)
    page.get_by_label("Decision").select_option("review")
    expect(listed.first).to_have_text("Ring 29")
    page.get_by_label("Measure").select_option("spent")
    settle(page)
    page.get_by_label("At least").fill("560")
    page.keyboard.press("Enter")
    expect(listed).to_have_text(["Ring 29", "Ring 28"])
    listed.first.click()
    for ring, key, note in [(29, "f", "=1+1 " + MARKUP), (28, "c", "")]:
        expect(page.locator("[data-subject] h2")).to_have_text(f"Ring {ring}")
        page.keyboard.type(key + note)
        page.keyboard.press("Enter")
    expect(page.locator("main")).to_contain_text("No case fits")
    page.get_by_label("Status").select_option("any")
    expect(page.locator("tbody tr").first).to_contain_text("=1+1 <img")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Download CSV").click()
    found = csv.DictReader(saved.value.path().read_text().splitlines())
    assert [(row["ring_id"], row["status"], row["note"]) for row in found] == [
        ("29", "fraud", "'=1+1 " + MARKUP),
        ("28", "clear", ""),
    ]


def test_a_ring_shows_its_decisions_as_they_were_given(page, cases, serve):
    client = serve()
    for id, card in [(70, "card29"), (71, "card1"), (72, "card29")]:
        client.post(
            "/api/fraud/rows", json={"id": id, "placed": "2025-06-01", "card": card, "amount": 15}
        )
    visit(page, client, "/models/fraud", id=70)
    expect(page.locator(".decisions td:first-child")).to_have_text(["72", "70"])
    expect(page.locator(".decisions .badge")).to_have_text(["halt", "review"])  # 610, and 595.


def test_a_rule_is_tried_and_nothing_else_is_run(page, cases, serve):
    visit(page, serve(), "/models/fraud", tab="rules")
    page.get_by_label("Rule").fill("spent >= 540")  # The second orders of rings 27 to 30.
    page.keyboard.press("Enter")
    expect(page.locator(".scores dd")).to_have_text(["4", "1", "25.0%", "50.0%"])
    expect(page.locator(".short tbody a")).to_have_text(["61", "59", "57", "55"])
    page.get_by_label("Rule").fill("size > (select count(*) from orders)")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("--halt")
    assert "422" in page.faults.pop()


def test_the_wrong_merge_is_seen_split_and_undone(page, demo):
    clusters = (
        "select count(distinct cluster_id) from people.members where id in ('user0099', 'user0100')"
    )
    visit(page, demo, "/models/people")
    page.locator("tbody a").first.click()
    names = page.locator(".compared tr", has_text="name")
    expect(names.locator("b")).to_have_text("Bo Birch")
    expect(names.locator("mark")).to_have_text(["Ada Alder"] * 6)
    page.get_by_label("Start from user0099").click()
    expect(page.locator(".node.strong")).to_have_text("login: user0099")
    page.get_by_label("login: user0100").locator("circle").click()
    page.get_by_role("button", name="Split these two").click()
    expect(page.locator(".repair")).to_contain_text("2 links, and leave clusters of 10 and 9 IDs")
    expect(page.locator("ul.cuts li").last).to_have_text("dev-0099-0 device – user0100 login")
    assert (demo.rows(clusters), demo.rows("from people.overrides")) == ([(1,)], [])
    page.keyboard.type("A used phone")
    page.keyboard.press("Enter")
    expect(page.locator("main")).to_contain_text("Nothing ties user0099 to user0100")
    assert demo.rows(clusters) == [(2,)]
    page.get_by_role("link", name="Changes").click()
    expect(page.locator(".changes .badge")).to_have_text(["split", "split"])
    expect(page.locator("tr", has_text="anonymous")).to_contain_text("a placeholder")
    page.locator("tr", has_text="A used phone").get_by_role("button").click()
    expect(page.locator(".changes .badge").first).to_have_text("merge")
    assert demo.rows(clusters) == [(1,)]


def test_a_graph_zooms_pans_and_keeps_its_important_labels(page, demo):
    visit(page, demo, "/models/circles")
    [(heaviest,)] = demo.rows(
        "select id from (select unnest([source, target]) as id, weight from circles.edges) "
        "group by id order by sum(weight) desc, id limit 1"
    )
    node, label = (
        page.get_by_label(f"{heaviest}, level"),
        page.locator(".labels .shown", has_text=heaviest),
    )
    expect(label).to_be_visible()
    node.locator("circle").hover()
    start, far = node.bounding_box(), page.locator(".node").last.get_attribute("transform")
    page.mouse.wheel(0, -200)
    expect(page.locator(".node").last).not_to_have_attribute("transform", far)
    page.mouse.down()
    page.mouse.move(start["x"] + start["width"] / 2 + 30, start["y"], steps=3)
    page.mouse.up()
    assert node.bounding_box()["x"] == pytest.approx(start["x"] + 30, abs=3)
    expect(label).to_be_visible()
    assert page.url.endswith("/circles")  # The drag was no click.
    page.keyboard.press("0")
    expect(page.locator(".node").last).to_have_attribute("transform", far)


def test_the_tree_folds_chains_and_names_its_branches(page, workspace, serve):
    """The path a-b-c-d-e gets lighter towards e, so its nodes leave one by one."""
    edges = "('a','b',9), ('b','c',7), ('c','d',5), ('d','e',3), ('e','x',1), ('x','y',4)"
    workspace.density("tree", f"from (values {edges}) t(a, b, w)", pair=["a", "b"], weight="w")
    visit(page, serve(), "/models/tree")
    expect(page.locator(".tree .name")).to_have_text(["b, c, a, …", "b, c, a, …", "x, y"])
    page.locator(".tree a").first.focus()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator(".tree a")).to_contain_text(["5 → 2 nodes"])
    page.get_by_label("Level", exact=True).press("End")
    expect(page.locator(".node")).to_have_count(2)
    page.get_by_role("link", name="All", exact=True).click()
    expect(page.locator(".tree a")).to_have_count(3)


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
        if "method" in given:
            given["method"] = "neighbourhood"
        if "sort" in given:  # A result, rather than a macro.
            given = {"limit": 1}
        elif "halt" in given:
            given = {}
        elif "truth" in given:
            given = {"truth": "device"}
        response = demo.get(path, params=given)
        assert response.status_code == 200 or "--resistance" in response.json()["error"], path
    for path in ("/api/nearby/distances", "/api/aisles/recommend_for"):
        assert demo.get(path, params={"table_name": "orders"}).status_code == 404


def test_a_huge_group_is_drawn_in_part(page, workspace, serve):
    workspace.sql(f"create table hub as select {BIG} + n as id, 7 as ip from range(30000) t(n)")
    workspace.sql("create table pairs as select 2 * n as a, 2 * n + 1 as b from range(500) t(n)")
    workspace.rings("ring", "hub", id="id", keys=["ip"])
    workspace.clusters("cluster", "hub")
    workspace.density("tree", "pairs")
    client, far = serve(), BIG + 29_998
    for name, drawn, size in (("ring", 199, "30,000 records"), ("cluster", 200, "30,001 IDs")):
        visit(page, client, f"/models/{name}", id=BIG)
        expect(page.locator(".labels .strong")).to_have_text(["7 (30,000)"])
        expect(page.locator(".command").last).to_contain_text(f"{name} --max-links 15000")
        visit(page, client, f"/models/{name}", id=BIG, to=far)
        expect(page.locator("figcaption")).to_contain_text(f"only the nearest {drawn} of {size}")
        expect(page.locator(".node")).to_have_count(MAX_DRAWN_NODES)
        assert {title.split(": ")[1] for title in marked(page)} == {"7", str(BIG), str(far)}
    page.locator(".members").get_by_role("link", name="Next").click()
    expect(page.locator(".members a").first).to_have_text(str(BIG + 23))
    visit(page, client, "/models/tree")
    expect(page.locator("main")).to_contain_text(f"largest {MAX_DRAWN_BRANCHES} of 500 branches")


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
        expect(page.get_by_role("option")).to_have_text([MARKUP])
        assert page.locator("main img").count() == 0


def test_the_read_token_is_asked_for_and_shows_nothing_that_writes(page, cases, serve):
    cases.clusters("people", "orders", keys=["id", "card"])
    cases.join("people", "card1", "card2")
    client = serve(token="w" * 16, read_token="r" * 16)
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, client, "/models/fraud", group=1)
    page.get_by_label("Token").fill("r" * 16)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Ring 1")).to_be_visible()
    assert re.search("401", page.faults.pop())
    for path in ["/models/fraud?group=1", "/models/people?id=card1&to=card2", "/"]:
        page.goto(f"{client.base_url}{path}")
        settle(page)
        assert set(page.get_by_role("button").all_inner_texts()) <= {"Search", "+", "−", "Fit"}
        assert page.evaluate("document.documentElement.scrollWidth") == 390

"""`covey.toml`, `apply`, `export` and `set`."""

import tomllib

import pyarrow as pa
import pytest

import covey
import sample_workspace
from covey import CoveyError
from postgres import PASSWORD
from support import rows

PROJECT = """
workspace = "shop.duckdb"
publish = "published"

[tables.orders]
from = "drops/*.csv"

[models.cards]
kind = "density"
from = "select card, ring_id::text as ring from orders join fraud.records on id = record_id"
pair = ["card", "ring"]

[models.fraud]
kind = "rings"
from = "orders"
id = "id"
keys = ["card", "email"]
halt = ["size >= 3"]

[models.people]
kind = "clusters"
from = "logins.csv"
key = ["cookie", "login"]
"""


@pytest.fixture
def project(drop):
    drop("shop/drops/1.csv", "id,card,email\n1,A,x\n2,A,y\n3,B,z\n4,C,w\n5,D,v\n6,E,u\n7,F,t\n")
    drop("shop/logins.csv", "cookie,login\nc1,ann\nc2,ann\n")
    return drop("shop/covey.toml", PROJECT)


@pytest.fixture
def rings(project):
    """The project with only its model `fraud`."""
    fraud = PROJECT[PROJECT.index("[models.fraud]") : PROJECT.index("[models.people]")]
    project.write_text(PROJECT[: PROJECT.index("[models.cards]")] + fraud)
    return project


def edit(project, old, new):
    assert old in project.read_text()
    project.write_text(project.read_text().replace(old, new, 1))


def catalog(project):
    with covey.connect(project.with_name("shop.duckdb"), read_only=True) as workspace:
        names = ("runs", "loads", "files", "origins", "models")
        return [rows(workspace, f"from covey.{name}") for name in names]


def test_apply_builds_and_publishes_and_then_does_nothing(cli, project):
    first = cli("apply", project)
    assert "fraud: 6 rings of 7 records" in first.out
    assert first.out.index("fraud:") < first.out.index("cards:")
    assert project.with_name("published").joinpath("catalog.duckdb").exists()
    before = catalog(project)
    again = cli("apply", project)
    assert (again.out, again.err) == (f"Nothing to do: the workspace matches {project}.\n", "")
    assert catalog(project) == before


def test_a_dry_run_says_what_would_change_and_changes_nothing(cli, project, drop):
    assert "fraud: would define, as it is new" in cli("apply", project, "--dry-run").out
    assert not project.with_name("shop.duckdb").exists()
    cli("apply", project)
    drop("shop/drops/2.csv", "id,card,email\n8,B,y\n")
    edit(project, '"login"]', '"login"]\nmax_links = 9')
    before = catalog(project)
    assert sorted(cli("apply", project, "--dry-run").out.splitlines()) == [
        "Would publish to shop/published",
        "cards: would refresh, as it reads fraud",
        "fraud: would refresh, as 1 row added to orders",
        "orders: would append 1 row, as 1 file is new",
        "people: would redefine, as max_links changes from nothing to 9",
    ]
    assert catalog(project) == before
    done = covey.apply(project)
    modes = {build.model: build.mode for build in done.builds}
    assert modes == {"fraud": "incremental", "people": "full", "cards": "full"}


@pytest.mark.parametrize(
    "destination", ['"elsewhere"', '"published"\npath_prefix = "/mnt"', '"${BI}"\nschema = "bi"']
)
def test_a_dry_run_sees_a_publication_that_is_behind(cli, rings, destination, request, monkeypatch):
    if "BI" in destination:
        monkeypatch.setenv("BI", request.getfixturevalue("postgres").url)
    covey.apply(rings)
    edit(rings, '"published"', destination)
    for _ in range(2):  # The first has published nothing.
        assert cli("apply", rings, "--dry-run").out.startswith("Would publish to ")
    assert covey.apply(rings).changed
    assert cli("apply", rings, "--dry-run").out.startswith("Nothing to do")
    with covey.connect(rings.with_name("shop.duckdb")) as workspace:
        workspace.refresh(full=True)
    assert cli("apply", rings, "--dry-run").out.startswith("Would publish to ")


def test_a_project_reads_postgres_and_publishes_there(cli, rings, postgres, monkeypatch):
    monkeypatch.setenv("SHOP", postgres.url)
    postgres.psql("create table orders (id int, card text, email text)")
    postgres.psql("insert into orders values (1, 'A', 'x'), (2, 'A', 'y')")
    edit(rings, '"published"', f'"{postgres.url}"\nschema = "bi"')
    edit(rings, '"drops/*.csv"', '"${SHOP}"\ntable = "orders"\ncursor = "id"')
    said = cli("apply", rings).out
    postgres.psql("insert into orders values (3, 'B', 'y')")
    said += cli("apply", rings, "--dry-run").out + cli("apply", rings).out
    assert postgres.psql("select size, decision from bi.fraud_rings") == [("3", "halt")]
    assert PASSWORD not in said
    assert cli("apply", rings).out.startswith("Nothing to do")

    edit(rings, 'from = "orders"', 'from = "${SHOP}"')
    assert "[models.fraud] from: That database does not have just" in cli("apply", rings).err
    edit(rings, 'cursor = "id"', 'cursor = "idd"')
    assert cli("apply", rings).err.endswith("Did you mean id?\n")


@pytest.mark.parametrize("way", ["apply", "refresh", "Python"])
def test_a_wrong_password_for_the_destination_changes_nothing(cli, rings, drop, postgres, way):
    covey.apply(rings)
    before, file = catalog(rings), rings.with_name("shop.duckdb")
    drop("shop/drops/2.csv", "id,card,email\n8,B,y\n")
    wrong = postgres.url.replace(PASSWORD, "mistyped")
    edit(rings, "published", wrong)
    if way == "Python":
        with covey.connect(file) as workspace, pytest.raises(CoveyError) as caught:
            workspace.refresh(publish=wrong)
        said = str(caught.value)
    else:
        said = cli(way, *([rings] if way == "apply" else [file, "--publish", wrong])).err
    assert "password authentication failed" in said and "mistyped" not in said
    assert catalog(rings) == before
    with covey.connect(file) as workspace:
        workspace.refresh(publish=postgres.url, schema="bi")
    assert postgres.psql("select count(*) from bi.fraud_records") == [("8",)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("halt =", "hlat =", "[models.fraud] hlat: There is no such key. Did you mean halt?"),
        ("[tables.", "[tabels.", "tabels: There is no such key. Did you mean tables?"),
        ('"rings"', '"ring"', '[models.fraud] kind: There is no kind "ring"'),
        ('kind = "rings"', "", "[models.fraud] kind: It is missing"),
        ('"email"]', '"emial"]', '[models.fraud] keys: orders has no column "emial"'),
        ("size >=", "sise >=", '[models.fraud] halt: halt "sise >= 3" is not a valid rule'),
        ('id = "id"', 'max_links = "9"', "[models.fraud] max_links: max_links needs a whole"),
        ('from = "orders"', 'from = "ordrs"', '[models.fraud] from: There is no table or view'),
        ('"drops/*.csv"', '"drops/*.csv"\nheader = "no"', "[tables.orders] header: It needs true"),
        ('"drops/*.csv"', '"drops/*.csv"\nformat = "cvs"', "[tables.orders] format: There is no"),
        ('"drops/*.csv"', '"${NO_SUCH_VARIABLE}"', "NO_SUCH_VARIABLE is not set"),
        ('"logins.csv"', '"logins.cvs.csv"', "[models.people]: There is no file"),
        ("[models.people]", "[models.main]", "[models.main]"),
        ("halt = [", "halt = [[", "is not valid TOML"),
        ('id = "id"', 'memory = "lots"', "[models.fraud] memory: memory needs an amount"),
        ('id = "id"', 'table = "orders"', "[models.fraud] table: It belongs in a [tables.NAME]"),
        ("[tables.", "threads = 0\n[tables.", "toml, threads: threads needs a number"),
        ("[tables.", 'publish = "bi"\nschema = "s"\n[tables.', "toml, schema: schema is for Post"),
        ("[tables.", 'publish = "logins.csv/bi"\n[tables.', "toml, publish: Can't publish to"),
        ("[tables.", 'publish = "${NO_SUCH}"\n[tables.', "toml, publish: The environment variable"),
    ],
)  # fmt: skip
def test_a_mistake_is_named_before_anything_changes(cli, project, drop, old, new, message):
    edit(project, 'publish = "published"', "")
    text = project.read_text()
    project.write_text(text[: text.index("[models.")])
    covey.apply(project)
    before = catalog(project)
    drop("shop/drops/2.csv", "id,card,email\n8,B,y\n")
    project.write_text(text.replace(old, new, 1))
    outcome = cli("apply", project)
    assert outcome.status == 2
    assert message in outcome.err
    assert catalog(project) == before


def test_only_prune_drops_a_model(project):
    covey.apply(project)
    project.write_text(PROJECT[: PROJECT.index("[models.cards]")])
    assert len([w for w in covey.apply(project).warnings if "--prune drops it" in w]) == 3
    assert len(catalog(project)[-1]) == 3
    assert covey.apply(project, prune=True).publication.removed == ["cards", "fraud", "people"]
    assert catalog(project)[-1] == []


def test_another_source_replaces_a_table_and_a_wider_glob_adds_to_it(project, drop):
    project.write_text(PROJECT[: PROJECT.index("[models.cards]")])
    drop("shop/drops/2.csv", "id,card,email\n8,B,y\n")
    covey.apply(project)
    project.with_name("drops").joinpath("1.csv").unlink()
    drop("shop/more/3.csv", "id,card,email\n9,B,y\n")
    edit(project, "drops/*", "*/*")
    assert [(pull.action, pull.rows) for pull in covey.apply(project).pulls] == [("appended", 1)]
    edit(project, "*/*", "more/*")
    with pytest.raises(CoveyError, match=r"would lose the rows of .*1\.csv"):
        covey.apply(project)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_windows_saved_is_read(project, encoding):
    project.write_text(PROJECT, encoding=encoding, newline="\r\n")
    assert len(covey.apply(project, dry_run=True).steps) == 3


def test_export_then_apply_gives_the_same_workspace_from_anywhere(tmp_path, monkeypatch, drop):
    monkeypatch.chdir(tmp_path)
    sample_workspace.build(tmp_path / "first.duckdb")
    with covey.connect(tmp_path / "first.duckdb") as first:
        first.clusters("odd", drop("odd.csv", "a;b\n1;2\n"), delimiter=";", header=False)
        exported = drop("elsewhere/covey.toml", first.export())
        monkeypatch.chdir("/")
        assert not first.apply(exported).changed
        with covey.connect() as second:
            second.apply(exported)
            sample_workspace.check_answers(second, sample_workspace.ANSWERS)
            assert rows(second, "select count(*) from odd.members") == [(4,)]
            texts = [tomllib.loads(w.export()) | {"workspace": ""} for w in (first, second)]
            assert texts[0] == texts[1]


@pytest.mark.parametrize(
    "rows_of", ["'it''s.csv'", "read_csv(['it''s.csv'], delim = ',')", "READ_CSV ( 'it*.csv' )"]
)
def test_a_file_in_a_select_is_found_from_anywhere(tmp_path, monkeypatch, drop, rows_of):
    drop("shop/it's.csv", "a,b\nx,y\n")
    drop("other/it's.csv", "a,b\nwrong,file\n")
    select = (
        f"select a, 'it''s.csv' as b -- it's\nfrom {rows_of} where b is distinct from 'it''s.csv'"
    )
    members = "select id from m.members order by id"
    monkeypatch.chdir(tmp_path / "shop")
    with covey.connect() as by_hand:
        by_hand.clusters("m", select)
        exported = drop("exported.toml", by_hand.export())
    written = drop("shop/covey.toml", f'[models.m]\nkind = "clusters"\nfrom = """{select}"""')
    monkeypatch.chdir(tmp_path / "other")
    for file in (exported, written):
        with covey.connect() as workspace:
            workspace.apply(file)
            assert rows(workspace, members) == [("it's.csv",), ("x",)]
            assert not workspace.apply(file).changed


def test_a_model_reads_a_delta_table_by_its_folders_name(tmp_path, drop):
    deltalake = pytest.importorskip("deltalake")
    deltalake.write_deltalake(tmp_path / "lake", pa.table({"a": [1, 2], "b": [2, 3]}))
    with covey.connect() as workspace:
        workspace.apply(drop("covey.toml", 'models.m = {kind = "clusters", from = "lake"}'))
        assert rows(workspace, "select size from m.clusters") == [(3,)]


def test_export_says_what_it_cannot_rebuild_and_hides_secrets(workspace, drop):
    workspace.sql("create table mine as select 1 as a, 2 as b")
    workspace.clusters("m", "select a, b from mine where 'password=hunter2' is not null")
    text = workspace.export()
    assert "# mine has no file or database on record" in text
    assert "hunter2" not in text
    assert not workspace.apply(drop("covey.toml", text)).changed


def stored(workspace, name):
    return tomllib.loads(workspace.export())["models"][name]


def test_set_changes_only_what_is_given(shop):
    before = stored(shop, "fraud")
    shop.set("fraud", halt="size >= 9", within={"card": "1d", "email": "2d"}, max_links=50)
    shop.set("fraud", within="CARD=30m", unset=["halt=size >= 3", "max-links"])
    changes = {"halt": ["size >= 9"], "within": ["email=2d", "CARD=30m"]}
    assert stored(shop, "fraud") == before | changes
    assert shop.set("fraud", halt="size >= 9").mode == "fresh"
    with pytest.raises(CoveyError, match="Did you mean halt"):
        shop.set("fraud", unset="hlat")
    with pytest.raises(CoveyError, match='no --halt "size > 1"'):
        shop.set("fraud", unset="halt=size > 1")


def test_set_takes_the_flags_of_the_models_kind(cli, fixtures):
    cli("topics", "w.duckdb", "album", "--from", fixtures / "topics/photos.csv", "--tags", "tags")
    cli("set", "w.duckdb", "album", "--max-set-size", "9", "--ignore-case")
    assert cli("set", "w.duckdb", "album", "-q", "--min-count", "3").status == 0
    model = tomllib.loads(cli("export", "w.duckdb").out)["models"]["album"]
    assert (model["max_set_size"], model["ignore_case"], model["min_count"]) == (9, True, 3)
    refused = cli("set", "w.duckdb", "album", "--halt", "size > 1")
    assert (refused.status, "No such option" in refused.err) == (2, True)

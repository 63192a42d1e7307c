"""Which two columns a model pairs when --pair does not say."""

import pandas as pd
import pytest

from covey import CoveyError
from support import grouped, make_table, rows

pytestmark = pytest.mark.core

LINK_JOB = "source_dataset_l,source_dataset_r,unique_id_l,unique_id_r / crm,shop,1,2 / crm,shop,2,3"


def build(workspace, tmp_path, lines, **options):
    file = tmp_path / "pairs.csv"
    file.write_text(lines.replace(" / ", "\n") + "\n")
    return workspace.clusters("m", file, **options)


def clusters(workspace):
    return set(grouped(rows(workspace, "select cluster_id, id::text from m.members")).values())


@pytest.mark.parametrize(
    "lines",
    [
        "match_weight,match_probability,rec_id_l,rec_id_r / 9.5,0.99,1,2 / 9.5,0.99,2,3",
        "name_l,name_r,rec_id_l,rec_id_r,gamma_name / x,y,1,2,0 / x,y,2,3,0",
        ",user,friend / 0,1,2 / 1,2,3",
        '"","user","friend" / "5",1,2 / "9",2,3',
        "Unnamed: 0,user,friend / 7,1,2 / 8,2,3",
        "index,user,friend / 7,1,2 / 8,2,3",
        "row_nr,user,friend / 7,1,2 / 8,2,3",
        "_id,_labels,_start,_end,_type / 7,,1,2,KNOWS / 8,,2,3,KNOWS",
        ":TYPE,:START_ID,:END_ID / KNOWS,1,2 / KNOWS,2,3",
        "~id,~from,~to,~label / e1,1,2,knows / e2,2,3,knows",
        "Id,Label,Source,Target,Weight / 7,x,1,2,1.0 / 8,y,2,3,1.0",
        "osmid,u,v,key / 77,1,2,0 / 78,2,3,0",
        "payment_id,fromAccountId,toAccountId / 7,1,2 / 8,2,3",
        "km,town,neighbour / 7,1,2 / 8,2,3",
        "town,label,neighbour / 1,x,2 / 2,y,3",
        "seen,cookie,login / 2025-01-31 10:00:00,1,2 / 2025-02-01 10:00:00,2,3",
        "p,cookie,login / 0.25,1,2 / 0.5,2,3",
        "user,friend,valid_from,valid_to / 1,2,2020-01-01,2021-01-01 / 2,3,2020-01-01,2021-01-01",
        "1,2,5 / 2,3,5",
    ],
)
def test_a_default_pair_is_never_an_index_a_score_a_length_or_a_label(workspace, tmp_path, lines):
    built = build(workspace, tmp_path, lines)
    assert clusters(workspace) == {frozenset("123")}
    assert not [warning for warning in built.warnings if "guess" in warning]


@pytest.mark.parametrize(
    ("lines", "pair"),
    [
        ("cookie,login,device / a,b,c", "cookie with login"),
        ("user,friend,start,end / a,b,2020,2021", "user with friend"),
        ("flight,from_city,to_city / f1,a,b", "from_city with to_city"),
        ("name,email,address1,address2 / a,b,c,d", "name with email"),
        ("user_id_l,user_id_r,shop_id_l,shop_id_r / a,b,c,d", "user_id_l with user_id_r"),
    ],
)
def test_a_guess_among_more_columns_is_a_warning(workspace, tmp_path, lines, pair):
    warnings = build(workspace, tmp_path, lines).warnings
    assert any(f"Pairing {pair} is a guess" in warning for warning in warnings)


@pytest.mark.parametrize("lines", ["to,km / a,5", ",user / 0,ann / 1,bob", "id,score / a,0.5"])
def test_a_file_with_one_column_of_ids_is_refused(workspace, tmp_path, lines):
    with pytest.raises(CoveyError, match="--pair A B"):
        build(workspace, tmp_path, lines)


def test_a_column_with_another_use_is_no_end(workspace):
    make_table(workspace, "t", "n int, one text, other text", [(5, "a", "b")])
    workspace.density("d", "t", weight="n")
    assert rows(workspace, "select id from d.nodes order by id") == [("a",), ("b",)]


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        (
            LINK_JOB,
            {},
        ),
        (
            LINK_JOB,
            {"pair": ("unique_id_r", "unique_id_l")},
        ),
        ("src_type,src,dst_type,dst / crm,1,shop,2 / crm,2,shop,3", {}),
        ("id_a,type_a,id_b,type_b / 1,crm,2,shop / 2,crm,3,shop", {"pair": ("id_a", "id_b")}),
        (":START_ID(crm),:END_ID(shop) / 1,2 / 2,3", {}),
    ],
)
def test_columns_that_say_where_an_id_is_from_are_its_type(workspace, tmp_path, lines, options):
    build(workspace, tmp_path, lines, **options)
    found = grouped(rows(workspace, "select cluster_id, id_type || id from m.members"))
    assert set(found.values()) == {frozenset(["crm1", "shop2"]), frozenset(["crm2", "shop3"])}


def test_a_splink_link_job_gives_splinks_own_clusters(cli, data, tmp_path):
    splink = pytest.importorskip("splink")
    from splink import comparison_library as compare

    people = pd.read_csv(data / "splink/fake_1000.csv").drop(columns=["unique_id", "cluster"])
    tables = [
        people[side::2].reset_index(drop=True).reset_index(names="unique_id") for side in (0, 1)
    ]
    names = ["first_name", "surname", "dob", "email"]
    settings = splink.SettingsCreator(
        link_type="link_only",
        comparisons=[compare.ExactMatch(name) for name in names],
        blocking_rules_to_generate_predictions=[splink.block_on(name) for name in names],
    )
    api = splink.DuckDBAPI()
    registered = [
        api.register(table, dataset_display_name=name)
        for table, name in zip(tables, ("crm", "shop"), strict=True)
    ]
    linker = splink.Linker(registered, settings)
    predictions = linker.inference.predict()
    pairs = predictions.as_pandas_dataframe()
    pairs.to_csv(tmp_path / "pairs.csv")
    theirs = linker.clustering.cluster_pairwise_predictions_at_threshold(predictions, 0.5)
    theirs = theirs.as_pandas_dataframe()

    flags = ("--score", "match_probability", "--min-score", 0.5)
    assert cli("clusters", "w.duckdb", "m", "--from", "pairs.csv", *flags).status == 0
    cli("query", "w.duckdb", "from m.members", "-o", "ours.parquet")
    ours = pd.read_parquet("ours.parquet")

    def several(frame, type_column, id_column):
        members = zip(frame[type_column], frame[id_column], strict=True)
        groups = grouped(zip(frame.cluster_id, members, strict=True))
        return {members for members in groups.values() if len(members) > 1}

    assert len(several(ours, "id_type", "id")) > 100
    assert several(ours, "id_type", "id") == several(theirs, "source_dataset", "unique_id")


@pytest.mark.parametrize(
    "lines", [",x,y / a,1,0 / b,0,1 / c,1,0", "name,x,y,z / a,1,0,1 / b,0,1,0 / c,1,0,0"]
)
def test_a_crosstab_is_refused_and_the_advice_reads_it(workspace, tmp_path, lines):
    with pytest.raises(CoveyError, match="--format matrix"):
        build(workspace, tmp_path, lines)
    build(workspace, tmp_path, lines, format="matrix")
    assert {group - {"z"} for group in clusters(workspace)} == {frozenset("acx"), frozenset("by")}

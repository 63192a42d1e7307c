import json

import pytest

# The counts are those that the data sets' publishers give. Isolated nodes add a row each.
ROWS = {
    "asoiaf/asoiaf-all-edges.csv": 2823,
    "asoiaf/asoiaf-all-nodes.csv": 796,
    "asoiaf/asoiaf-book1-edges.csv": 684,
    "celegans-metabolic/celegans.edges": 2025,
    "celegans-metabolic/celegans_metabolic.graph": 2025,
    "ecommerce-fraud/fraud_data.csv.gz": 30_190,
    "febrl/dataset3.csv.gz": 5000,
    "febrl/dataset4a.csv.gz": 5000,
    "febrl/dataset4b.csv.gz": 5000,
    "lastfm-hetrec2011/artists.dat.gz": 17_632,
    "lastfm-hetrec2011/tags.dat": 11_946,
    "lastfm-hetrec2011/user_taggedartists.dat.gz": 186_479,
    "ldbc-graphalytics/example/example-directed.e": 17,
    "ldbc-graphalytics/example/example-directed.v": 10,
    "ldbc-graphalytics/example/example-directed-SSSP": 10,
    "ldbc-graphalytics/sssp/undir-input.e": 14,
    "matrix-market/GD01_b.mtx": 37,
    "matrix-market/LFAT5.mtx": 30,
    "matrix-market/Ragusa16.mtx": 81,
    "matrix-market/chesapeake.mtx": 170,
    "movielens-small/movies.csv.gz": 9742,
    "movielens-small/tags.csv": 3683,
    "netscience/netscience.gml": 2742 + 128,
    "netscience/netsience.net": 2742 + 128,
    "road-rome99/rome99.gr": 8870,
    "snap-ca-condmat/CA-CondMat.txt.gz": 186_936,
    "snap-ca-grqc/CA-GrQc.txt.gz": 28_980,
    "snap-ego-facebook/facebook_combined.txt.gz": 88_234,
    "snap-email-enron/Email-Enron.txt.gz": 367_662,
    "snap-email-eu-core/email-Eu-core-department-labels.txt": 1005,
    "snap-email-eu-core/email-Eu-core.txt": 25_571,
    "snap-wiki-vote/wiki-Vote.txt.gz": 103_689,
    "splink/fake_1000.csv": 1000,
    "splink/fake_1000_labels.csv": 3176,
    "splink/historical_figures_with_errors_50k.parquet.gz": 50_578,
    "stackexchange-datascience/all_questions.csv.gz": 27_649,
    "us-power-grid/power.graph": 6594,
    "wikispeedia/articles.tsv": 4604,
    "wikispeedia/categories.tsv": 5204,
    "wikispeedia/links.tsv.gz": 119_882,
    "yeast-ppi/collins2007.txt": 9074,
    "yeast-ppi/krogan2006_core.txt": 7123,
    "yeast-ppi/krogan2006_extended.txt.gz": 14_317,
}
NODES = "select count(distinct id) from (select unnest([#1::text, #2::text]) as id from t)"


@pytest.mark.parametrize("name", ROWS)
def test_a_public_file_loads_with_no_flags(workspace, data, name):
    workspace.load("t", data / name)
    assert workspace.sql("select count(*) from t").fetchall() == [(ROWS[name],)]


@pytest.mark.parametrize(
    ("name", "format", "nodes"),
    [
        ("netscience/netscience.gml", None, 1589),
        ("netscience/netsience.net", None, 1589),
        ("snap-ca-grqc/CA-GrQc.txt.gz", None, 5242),
        ("us-power-grid/power.graph", None, 4941),
        ("ldbc-graphalytics/bfs/dir-input", "adjacency", 10),
        ("ldbc-graphalytics/wcc/undir-input", "adjacency", 8),
    ],
)
def test_a_public_graph_keeps_all_its_nodes(workspace, data, name, format, nodes):
    workspace.load("t", data / name, format=format)
    assert workspace.sql(NODES).fetchall() == [(nodes,)]


@pytest.mark.parametrize(
    ("name", "sets", "tags"),
    [
        ("groceries/groceries.csv.gz", 9835, 169),
        ("fimi-retail/retail.dat.gz", 88_162, 16_470),
        ("yeast-ppi/CYC2008_complexes.txt", 408, 1627),
        ("yeast-ppi/SGD_complexes.txt", 323, 1279),
    ],
)
def test_public_baskets_load(workspace, data, name, sets, tags):
    workspace.load("t", data / name, format="baskets")
    assert workspace.sql("select count(distinct columns(*)) from t").fetchall() == [(sets, tags)]


def test_csv_spectrum_parses_as_expected(load, data):
    cases = sorted((data / "csv-spectrum" / "csvs").iterdir())
    assert len(cases) == 11
    for case in cases:
        expected = json.loads((case.parents[1] / "json" / f"{case.stem}.json").read_bytes())
        loaded = load(case)
        assert loaded.columns == list(expected[0])
        assert loaded.texts == [tuple(value or None for value in row.values()) for row in expected]

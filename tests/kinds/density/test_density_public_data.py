import pytest

from kinds.density.density_reference import rows


@pytest.mark.parametrize(
    ("file", "deepest", "total"),
    [
        ("snap-ca-grqc/CA-GrQc.txt.gz", 22, 85_114),
        ("snap-ca-condmat/CA-CondMat.txt.gz", 13, 475_836),
        ("snap-ego-facebook/facebook_combined.txt.gz", 77, 3_394_974),
        ("snap-email-enron/Email-Enron.txt.gz", 37, 2_767_647),
        ("snap-wiki-vote/wiki-Vote.txt.gz", 46, 3_370_568),
    ],
)
def test_snap_graphs_have_their_known_levels(workspace, data, file, deepest, total):
    workspace.density("m", data / file)
    assert rows(workspace, "select max(level), sum(level) from m.edges") == [(deepest, total)]


@pytest.mark.parametrize(
    ("file", "options", "edges", "components", "heaviest"),
    [
        ("asoiaf/asoiaf-all-edges.csv", {}, 2_823, 1, 334),
        ("asoiaf/asoiaf-book1-edges.csv", {}, 684, 1, 291),
        ("netscience/netscience.gml", {}, 2_742, 268, 475),
        ("netscience/netsience.net", {}, 2_742, 268, 475),
        ("yeast-ppi/collins2007.txt", {}, 9_074, 193, 1),
        ("yeast-ppi/krogan2006_core.txt", {"weight": "column3"}, 7_123, 63, 990),
        ("yeast-ppi/krogan2006_extended.txt.gz", {"weight": "column3"}, 14_317, 14, 990),
    ],
)
def test_published_files_run_as_they_are(
    workspace, data, file, options, edges, components, heaviest
):
    workspace.density("m", data / file, **options)
    assert rows(workspace, "select count(*), max(weight) from m.edges") == [(edges, heaviest)]
    assert len(rows(workspace, "from m.communities where parent_id is null")) == components

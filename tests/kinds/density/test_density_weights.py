import pyarrow as pa
import pytest

from covey.errors import CoveyError
from covey.kinds.density.weights import MAX_TOTAL_WEIGHT, MAX_WEIGHT
from kinds.density.density_reference import model_of, rows

pytestmark = pytest.mark.core


def weights(workspace):
    return [weight for (weight,) in rows(workspace, "select weight from m.edges")]


def path(*given):
    return [(node, node + 1, weight) for node, weight in enumerate(given)]


@pytest.mark.parametrize(
    ("edges", "repeats", "weight", "warns"),
    [
        ([(1, 2), (2, 1), (1, 2)], None, 1, False),
        ([(1, 2), (2, 1), (1, 2)], "sum", 3, False),
        ([(1, 2, 3), (1, 2, 4)], None, 7, False),
        ([(1, 2, 3), (2, 1, 3), (1, 1, 5)], None, 6, True),
        ([(1, 2, 3), (2, 1, 3)], "sum", 6, False),
        ([(1, 2, 3), (2, 1, 4)], "max", 4, False),
    ],
)
def test_repeats_combine_and_doubled_weights_are_warned_of(
    workspace, edges, repeats, weight, warns
):
    built = model_of(workspace, edges, repeats=repeats)
    assert weights(workspace) == [weight]
    assert any("--repeats max" in warning for warning in built.warnings) == warns


@pytest.mark.parametrize(
    ("given", "scale", "expected"),
    [
        ((0.27, 0.99), 1000, [270, 990]),
        ((0.0526, 0.285, 4.75), 100, [5, 29, 475]),
        ((0.5, 1.0), 100, [50, 100]),
        ((150.5, 99_000.0), 0.01, [2, 990]),
    ],
)
def test_fractions_are_scaled_to_three_digits(workspace, given, scale, expected):
    built = model_of(workspace, path(*given))
    assert weights(workspace) == expected
    assert any(f"multiplied by {scale} " in note for note in built.notes)
    assert rows(workspace, "select state from covey.models")[0][0].count(f'"scale": {scale}')


def test_whole_numbers_are_not_scaled_unless_asked(workspace):
    model_of(workspace, path(2.0, 5000.0))
    assert weights(workspace) == [2, 5000]
    model_of(workspace, [(1, 2)], scale=2.5)
    assert weights(workspace) == [3]


def test_a_refresh_keeps_the_chosen_scale_and_a_new_definition_chooses_again(workspace):
    workspace.sql("create table t as select 1 as source, 2 as target, 0.5::double as weight")
    workspace.density("m", "t")
    workspace.sql("insert into t values (2, 3, 20.5)")
    workspace.refresh()
    assert weights(workspace) == [500, 20_500]
    workspace.density("m", "t", repeats="max")
    assert weights(workspace) == [5, 205]


def test_weights_that_round_to_zero_are_counted(workspace):
    built = model_of(workspace, path(0.001, 0.004, 0.0, 0.005, 2.5))
    assert weights(workspace) == [1, 250]
    assert built.warnings[0].startswith("2 weights rounded to zero")
    assert rows(workspace, "select count(*) from m.nodes") == [(6,)]


@pytest.mark.parametrize("bad", ["-1", "inf", "NaN", "1e999", "heavy", ""])
def test_a_bad_weight_names_its_row_and_the_old_results_stay(workspace, tmp_path, bad):
    model_of(workspace, path(4))
    (tmp_path / "e.csv").write_text(f"source,target,weight\na,b,1\nb,c,{bad}\nc,d,2\n")
    with pytest.raises(CoveyError, match=r'e\.csv, row 2: .*"weight"'):
        workspace.density("m", tmp_path / "e.csv")
    assert weights(workspace) == [4]


def test_weights_at_the_limits_are_exact(workspace):
    count = MAX_TOTAL_WEIGHT // MAX_WEIGHT
    model_of(workspace, [(n, (n + 1) % count, MAX_WEIGHT) for n in range(count)])
    level = (MAX_TOTAL_WEIGHT - 1) // (count - 1)
    assert rows(workspace, "select max_level, weight from m.communities") == [
        (level, MAX_TOTAL_WEIGHT)
    ]


@pytest.mark.parametrize(
    ("given", "scale"),
    [
        ([MAX_WEIGHT + 1], None),
        ([MAX_WEIGHT] * (MAX_TOTAL_WEIGHT // MAX_WEIGHT + 1), None),
        ([2], 1e300),
        ([1.7e308, 1.7e308], 1e10),
    ],
)
def test_weights_that_could_overflow_are_refused(workspace, given, scale):
    with pytest.raises(CoveyError, match=r"could overflow.*--scale"):
        model_of(workspace, path(*given), scale=scale)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scale": 0}, "--scale must be above 0"),
        ({"max_level": -1}, "--max-level must be 0 or more"),
        ({"pair": ("source", "Source")}, "two different columns"),
        ({"pair": ("source", "target"), "weight": "target"}, "both the weight and an end"),
        ({"weight": "target"}, "name them with --pair"),
        ({"weight": "wieght"}, "Did you mean --weight weight"),
    ],
)
def test_bad_options_are_refused(workspace, options, message):
    with pytest.raises(CoveyError, match=message):
        model_of(workspace, path(1), **options)


def test_a_column_named_weight_is_not_taken_for_an_end_by_default(workspace):
    build = workspace.density("m", pa.table({"Weight": [3], "a": ["x"], "b": ["y"]}))
    assert sorted(build["nodes"].select("id, level").fetchall()) == [("x", 2), ("y", 2)]

"""Cleaned and compound keys."""

import unicodedata
from random import Random

import pytest

from covey.errors import CoveyError
from covey.runtime import keys
from covey.templates import constant, render
from receiving import receive
from support import grouped, insert, make_table, rows, value

pytestmark = pytest.mark.core


def cleaned(workspace, rule, texts):
    make_table(workspace, "batch", "texts text[]", [(texts,)])
    spelling = keys.Spelling(None, (), (rule,))
    return value(workspace, render("runtime/keys/respelled_lists", spelling=spelling))


def clusters(workspace):
    return set(grouped(rows(workspace, "select cluster_id, id from m.members")).values())


EXAMPLES = {
    "lower": {"PAT": "pat", "Zoe\u0308": "zo\u00eb", "ZOË": "zoë", "a b-C": "a b-c", "\\N": "\\N"},
    "name": {
        "Zoë  O'Brien": "zoe obrien",
        "O’BRIEN": "obrien",
        "J. R.\u00a0Smith-Jones": "j r smithjones",
        "Łukasz Weiß": "lukasz weiss",
        "SØREN": "soren",
        "Nguyễn Đức": "nguyen duc",
        "ΟΔΌΣ": "οδοσ",
        "οδός": "οδοσ",
        "राम": "राम",
        "ガク": "ガク",
        "김 민준": "김 민준",
        "***": None,
        "#N/A": "#N/A",
    },
    "digits": {"123-45-6789": "123456789", "007": "007", "１２３": "123", "none at all": None},
    "email": {
        "Pat@Example.COM": "pat@example.com",
        "pat.lee+shop@example.com": "pat.lee@example.com",
        "Pat.Lee+a+b@GMail.com": "patlee@gmail.com",
        "p.at@googlemail.com": "pat@gmail.com",
        "p.at@notgmail.com": "p.at@notgmail.com",
        "Pat Lee <pat@example.com>": "pat@example.com",
        "mailto:pat@example.com": "pat@example.com",
        "pat@example.com\t": "pat@example.com",
        "\u200bzoë@bücher.example\u00a0": "zoë@bücher.example",
        "o'brien@example.com": "o'brien@example.com",
        **dict.fromkeys(["pat", "pat@", "@example.com", "pat@example", "+a@example.com", "n/a"]),
        **dict.fromkeys(["a@b@example.com", "a b@example.com", "a@x.com; b@x.com", "..@gmail.com"]),
    },
    "phone:US": {
        **dict.fromkeys(
            ["(415) 555-0123", "415.555.0123", "1-415-555-0123", "+1 415 555 0123", "4155550123"],
            "+14155550123",
        ),
        **dict.fromkeys(
            ["415-555-0123 x12", "415 555 0123, Ext. 12", "tel:+1-415-555-0123;ext=12"],
            "+14155550123",
        ),
        "\u202a415\u2013555\u20130123\u202c": "+14155550123",
        "011 44 20 7946 0018": "+442079460018",
        "+44 (0)20 7946 0018": "+442079460018",
        "+44 020 7946 0018": "+442079460018",
        "+52 1 222 123 4567": "+522221234567",
        "+39 02 1234 5678": "+390212345678",
        **dict.fromkeys(["555-0123", "0000000000", "1234567890", "call me", "415 555 0123 4"]),
        "415-555-0123 / 415-555-0124": None,
    },
    "phone:GB": dict.fromkeys(["020 7946 0018", "2079460018", "442079460018"], "+442079460018"),
    "phone:DE": dict.fromkeys(["0151/23456789", "4915123456789"], "+4915123456789"),
}


@pytest.mark.parametrize("rule", EXAMPLES)
def test_a_rule_gives_the_worked_examples_and_leaves_them_as_they_are(workspace, rule):
    found = cleaned(workspace, rule, list(EXAMPLES[rule]))
    assert dict(zip(EXAMPLES[rule], found, strict=True)) == EXAMPLES[rule]
    assert cleaned(workspace, rule, found) == found


def test_phone_agrees_with_the_phonenumbers_library_in_every_region(workspace):
    library = pytest.importorskip("phonenumbers")
    sorts, forms = library.PhoneNumberType, library.PhoneNumberFormat
    regions = constant("lib/phones.jinja", "regions")
    assert len(regions) >= 30
    abroad = library.example_number_for_type("FR", sorts.MOBILE)
    for region in regions:
        expected = {}
        for sort in (sorts.FIXED_LINE, sorts.MOBILE):
            number = library.example_number_for_type(region, sort)
            e164 = library.format_number(number, forms.E164)
            for form in (forms.NATIONAL, forms.INTERNATIONAL, forms.E164, forms.RFC3966):
                expected[library.format_number(number, form)] = e164
            number.extension = "12"
            expected[library.format_number(number, forms.RFC3966)] = e164
        dialled = library.format_out_of_country_calling_number(abroad, region)
        expected[dialled.replace("~", " ")] = library.format_number(abroad, forms.E164)
        found = cleaned(workspace, f"phone:{region}", list(expected))
        assert dict(zip(expected, found, strict=True)) == expected, region


def test_lower_is_pythons_on_random_text(workspace):
    random = Random(1)
    texts = ["".join(random.choices("aBÉe\u0301\u0308ÑДж 7", k=6)) + "x" for _ in range(200)]
    expected = [unicodedata.normalize("NFC", text.lower()) for text in texts]
    assert cleaned(workspace, "lower", texts) == expected


@pytest.fixture
def contacts(workspace):
    make_table(
        workspace,
        "t",
        "n int, email text, phone text",
        [
            (1, "Pat@example.com", None),
            (2, "pat+shop@example.com", "(415) 555-0123"),
            (3, "lee@example.com", "+1 415 555 0123"),
            (4, "no address", "212-555-0100"),
            (5, "no address", "212-555-0199"),
            *((n, f"other{n}@example.com", None) for n in range(6, 20)),
        ],
    )
    return {"keys": ["email", "phone"], "clean": {"email": "email", "phone": "phone:us"}}


def test_clusters_link_cleaned_keys_and_macros_clean_their_arguments(workspace, contacts):
    build = workspace.clusters("m", "t", **contacts)
    pat = {"pat@example.com", "lee@example.com", "+14155550123"}
    assert {group for group in clusters(workspace) if len(group) > 1} == {frozenset(pat)}
    assert {id for id, *_ in rows(workspace, "from m.cluster_of('PAT+x@example.com')")} == pat
    assert {id for id, *_ in rows(workspace, "from m.cluster_of(4155550123)")} == pat
    assert rows(workspace, "from m.cluster_of('415 555 0123', id_type := 'email')") == []
    chain = rows(workspace, "select to_id from m.why('Pat@Example.com', 'LEE@example.com')")
    assert chain == [("+14155550123",), ("lee@example.com",)]
    assert build.warnings == [
        'The rule email finds no key in 2 of 19 values of "email", such as "no address". '
        "They link nothing."
    ]


def test_rings_link_cleaned_keys_in_a_refresh_too(workspace, contacts):
    workspace.rings("m", "t", id="n", **contacts)
    assert rows(workspace, "select size, email_count, phone_count from m.rings where size > 1") == [
        (3, 2, 1)
    ]
    insert(workspace, "t", [(20, "PAT@example.com", "2125550100")])
    assert workspace.refresh()[0].mode == "incremental"
    assert rows(workspace, "select record_id from m.ring_of(20) order by 1") == [
        (n,) for n in (1, 2, 3, 4, 20)
    ]


def test_each_item_of_a_list_is_cleaned(workspace):
    source = "from (values (1, ['A@x.com', 'junk']), (2, ['a+b@x.com']), (3, ['junk'])) t(n, cc)"
    workspace.rings("m", source, id="n", keys=["cc"], clean=["cc=email"])
    assert rows(workspace, "select root_id, size, cc_count from m.rings order by 1") == [
        (1, 2, 1),
        (3, 1, 0),
    ]


def test_erase_takes_any_spelling_and_finds_every_spelling(workspace, contacts):
    workspace.clusters("m", "t", **contacts)
    workspace.erase("m", "PAT@example.com")
    assert rows(workspace, "select n from t where n < 4") == [(3,)]


def test_an_erased_id_stays_out_in_another_spelling(workspace, tmp_path):
    (tmp_path / "1.csv").write_text("email,cookie\nPat@x.com,c1\nlee@x.com,c2\n")
    workspace.load("t", str(tmp_path / "*.csv"), follow=True)
    workspace.clusters("m", "t", keys=["email", "cookie"], clean=["email=email"])
    workspace.erase("m", "pat+1@x.com")
    (tmp_path / "2.csv").write_text("email,cookie\nPAT@x.com,c3\nkim@x.com,c4\n")
    workspace.refresh()
    assert rows(workspace, "select cookie from t order by 1") == [("c2",), ("c4",)]


def test_the_digits_of_a_word_are_not_taken_for_an_id_of_another_type(workspace):
    make_table(workspace, "t", "login text, ssn text", [("user12", "999"), ("bob", "1-2")])
    workspace.clusters("m", "t", keys=["login", "ssn"], clean=["ssn=digits"])
    assert {id for id, *_ in rows(workspace, "from m.cluster_of('user12')")} == {"user12", "999"}
    workspace.erase("m", "user12")
    assert rows(workspace, "select login from t") == [("bob",)]


@pytest.mark.parametrize("kind", ["clusters", "rings"])
def test_a_blocked_value_is_cleaned_too(workspace, contacts, kind):
    workspace.define(kind, "m", "t", block=["415-555-0123"], **contacts)
    assert rows(workspace, "select id, reason from m.excluded") == [("+14155550123", "blocked")]


def test_a_placeholder_is_still_excluded_once_cleaned(workspace):
    make_table(workspace, "t", "a text, b text", [("x", "\\N"), ("y", "\\N"), ("z", "N")])
    workspace.clusters("m", "t", keys=["a", "b"], clean=["b=name"])
    assert clusters(workspace) == {frozenset("x"), frozenset("y"), frozenset("zn")}


def test_a_columns_rule_comes_before_its_types(workspace):
    make_table(workspace, "t", "home text, uk text", [("415 555 0123", "020 7946 0018")])
    clean = ["phone=phone:US", "uk=phone:GB"]
    workspace.clusters("m", "t", keys={"phone": ["home", "uk"]}, clean=clean)
    assert clusters(workspace) == {frozenset({"+14155550123", "+442079460018"})}
    assert len(rows(workspace, "from m.cluster_of('020 7946 0018')")) == 2


def test_pairs_are_cleaned_by_the_type_in_each_row_and_so_are_nodes(workspace):
    pairs = [("Pat@x.com", "Email", "Ab", "cookie"), ("ab", "cookie", "pat@x.com", "Email")]
    make_table(workspace, "t", "a text, ta text, b text, tb text", pairs)
    make_table(workspace, "listed", "id text, id_type text", [("KIM@x.com", "Email")])
    options = {"pair": ("a", "b"), "pair_types": ("ta", "tb"), "nodes": "listed"}
    workspace.clusters("m", "t", clean=["email=email"], **options)
    assert clusters(workspace) == {frozenset({"pat@x.com", "Ab", "ab"}), frozenset({"kim@x.com"})}
    workspace.erase("m", "Kim@x.com")
    assert rows(workspace, "from listed") == []
    with pytest.raises(CoveyError, match=r'names "mail".*Did you mean Email'):
        workspace.clusters("m", "t", clean=["mail=email"], **options)


def test_adding_a_rule_merges_clusters_and_keeps_the_older_id(workspace):
    make_table(workspace, "t", "email text", [("Pat@x.com",), ("Zed@x.com",), ("pat@x.com",)])
    workspace.clusters("m", "t", keys=["email"])
    workspace.set("m", clean=["email=email"])
    assert rows(workspace, "select cluster_id, id from m.members order by 1") == [
        (1, "pat@x.com"),
        (2, "zed@x.com"),
    ]
    assert rows(workspace, "select event, group_id, from_group_id from m.history") == [
        ("merge", 1, 3)
    ]


@pytest.mark.parametrize(
    ("clean", "message"),
    [
        (["email=e-mail"], r"The rules are lower, name, digits, email and phone.*mean email\?"),
        (
            ["phone=phone:UK"],
            r'no region "UK". For the United Kingdom, use GB. The regions are: AE',
        ),
        (["phone=phone"], "needs a region"),
        (["mail=email"], r"The choices are: email, phone. Did you mean email\?"),
        (["n=digits"], 'names "n", which is no type or column of a key'),
        (["email"], "needs a name and a rule"),
        (["email=email", "Email=lower"], "two rules"),
    ],
)
@pytest.mark.parametrize("kind", ["clusters", "rings"])
def test_a_wrong_rule_or_name_is_refused_with_the_choices(
    workspace, contacts, kind, clean, message
):
    with pytest.raises(CoveyError, match=message):
        workspace.define(kind, "m", "t", keys=contacts["keys"], clean=clean)


def test_a_live_row_is_cleaned_and_one_without_a_key_is_still_stored(workspace, contacts):
    workspace.clusters("m", "t", **contacts)
    pat = value(workspace, "select distinct cluster_id from m.cluster_of('pat@example.com')")
    sent = [{"n": 30, "email": "PAT@example.com"}, {"n": 31, "email": "nobody"}]
    (first, second), again = receive(workspace, "m", sent, sent)
    assert (first["cluster_id"], first["ids"][0]["id"]) == (pat, "pat@example.com")
    assert (second["cluster_id"], second["ids"], second["is_new"]) == (None, [], True)
    assert [answer["is_new"] for answer in again] == [False, False]
    assert value(workspace, "select count(*) from t where n >= 30") == 2


def test_compound_keys_match_only_where_every_part_does(workspace):
    random = Random(2)
    parts = ["a", "b", "ab", "|", "a|", "|b", "%7C", "%", "%25", None, " ", "unknown"]
    table = [(n, random.choice(parts), random.choice(parts)) for n in range(400)]
    make_table(workspace, "t", "n int, x text, y text", table)
    workspace.rings("m", "t", id="n", keys=["pair=x+y"])
    expected = grouped((n if {x, y} & {None, " ", "unknown"} else (x, y), n) for n, x, y in table)
    found = grouped(rows(workspace, "select ring_id, record_id from m.records"))
    assert set(found.values()) == set(expected.values())


def test_a_compound_key_cleans_each_part_and_macros_take_it_with_bars(workspace):
    people = [
        ("r1", "O'Brien", "1990-01-02"),
        ("r2", "OBRIEN", "1990-01-02"),
        ("r3", "?", "1990-01-02"),
    ]
    make_table(workspace, "t", "id text, surname text, dob date", people)
    workspace.clusters("m", "t", keys=["id", "person=Surname + dob"], clean=["surname=name"])
    assert clusters(workspace) == {frozenset({"r1", "r2", "obrien|1990-01-02"}), frozenset({"r3"})}
    assert len(rows(workspace, "from m.cluster_of('O''brien | 1990-01-02')")) == 3
    insert(workspace, "t", [("r4", "o brien", "1990-01-02"), ("r5", "O`Brien", "1990-01-02")])
    workspace.refresh()
    assert len(workspace.erase("m", "obrien|1990-01-02").rows["t"]) == 3


def test_a_column_that_is_named_with_a_plus_wins(workspace):
    make_table(workspace, "t", 'a int, b int, "a+b" int', [(1, 2, 3), (2, 1, 3)])
    workspace.rings("m", "t", keys=["a+b"])
    assert rows(workspace, "select size from m.rings") == [(2,)]


def test_a_compound_keys_parts_mark_a_files_header_and_may_be_fields(workspace, tmp_path):
    (tmp_path / "p.csv").write_text("first,last\nann,lee\nann,lee\nann,kim\n")
    workspace.rings("m", tmp_path / "p.csv", keys=["first+last"])
    assert rows(workspace, "select size from m.rings order by 1") == [(1,), (2,)]
    source = """from (values ('{"a": 1, "b": "x"}'), ('{"b": "x", "a": 1}'), ('{"a": 1}')) t(j)"""
    workspace.rings("fields", source, keys=["k=j.a+j.b"])
    assert rows(workspace, "select key_value, record_count from fields.keys") == [("1|x", 2)]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (["k=a+c"], 'no column "c"'),
        (["k=a+tags"], "must be a single value"),
        (["k=a+b", "k=b"], "different numbers of parts"),
        (["+".join("a" * 9)], "at most 8 parts"),
    ],
)
def test_a_wrong_compound_key_is_refused(workspace, keys, message):
    with pytest.raises(CoveyError, match=message):
        workspace.rings("m", "select 'x' as a, 'y' as b, ['z'] as tags", keys=keys)

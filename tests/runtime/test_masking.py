"""A source's secrets are shown nowhere."""

import pytest

from covey.errors import CoveyError
from covey.masking import masked

SECRET = "hunter2"


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("scan('host=db password=hunter2 user=ann')", "scan('host=db password=*** user=ann')"),
        ("scan('password = hunter2')", "scan('password = ***')"),
        ("scan('password=''hunter2 b'' port=1')", "scan('password=*** port=1')"),
        ("scan('UID=ann;PWD={hunter2;b};A=1')", "scan('UID=ann;PWD=***;A=1')"),
        ("scan('AccountKey=hunter2==;A=1')", "scan('AccountKey=***;A=1')"),
        ("'postgresql://ann:hunter2@db/shop'", "'postgresql://ann:***@db/shop'"),
        ("'mysql://ann:a/b@hunter2@db/shop'", "'mysql://ann:***@db/shop'"),
        ("'a://b:hunter2@c,a://d:hunter2@e'", "'a://b:***@c,a://d:***@e'"),
        ("'redis://:hunter2@db'", "'redis://:***@db'"),
        ("'https://hunter2@host/a.csv'", "'https://***@host/a.csv'"),
        ("'https://host/a?sv=1&sig=hunter2&b=2'", "'https://host/a?sv=1&sig=***&b=2'"),
        ("'s3://b/a?s3_secret_access_key=hunter2'", "'s3://b/a?s3_secret_access_key=***'"),
        ("'https://h/a?X-Amz-Signature=hunter2'", "'https://h/a?X-Amz-Signature=***'"),
        ("'md:shop?motherduck_token=hunter2'", "'md:shop?motherduck_token=***'"),
        ("scan(password := 'hunter2', b := 'c')", "scan(password := '***', b := 'c')"),
        ("scan(api_key => 'it''s hunter2')", "scan(api_key => '***')"),
        ("scan(secret = 'hunter2')", "scan(secret = '***')"),
        ("scan(token='hunter2')", "scan(token='***')"),
        ("{'Authorization': 'Bearer hunter2'}", "{'Authorization': '***'}"),
        ("""'{"token": "hunter2"}'""", """'{"token": "***"}'"""),
    ],
)
def test_a_secret_is_masked_and_the_rest_stays(text, shown):
    assert masked(text) == shown
    assert masked(shown) == shown


@pytest.mark.parametrize(
    "text",
    [
        "select card_token, password from a join b on a.token=b.token and a.pwd = b.pwd",
        "from 'http://host:8080/@ann/a.csv' where token_count=3",
        "from 'abfss://box@account.dfs.core.windows.net/a' where email = 'ann@example.com'",
    ],
)
def test_other_text_is_left_alone(text):
    assert masked(text) == text


def test_advice_about_a_column_of_tokens_is_left_alone():
    assert str(CoveyError("Try --within card_token=30m.")) == "Try --within card_token=30m."


def test_no_command_shows_a_sources_password(cli, tmp_path):
    (tmp_path / f"password={SECRET}").mkdir()
    file = tmp_path / f"password={SECRET}" / "a.csv"
    file.write_text("a,b\n1,2\n")
    source = f"select a, b from 'password={SECRET}/a.csv'"
    said = [cli("clusters", "w.duckdb", "p", "--from", source)]
    assert said[0].status == 0
    said += [cli("status", "w.duckdb"), cli("status", "w.duckdb", "--format", "json")]
    said += [cli("sql", "w.duckdb", "p")]
    assert all("password=***" in outcome.out for outcome in said[1:])
    said += [cli("publish", "w.duckdb", "out")]
    file.unlink()
    said += [cli("status", "w.duckdb"), cli("refresh", "w.duckdb")]
    assert "password=***" in said[-1].err
    for source in (f"mysql://ann:{SECRET}@db/shop", f"select 'password={SECRET}' 'x' 'y'"):
        said.append(cli("clusters", "w.duckdb", "q", "--from", source))
        assert said[-1].status == 2
    assert [outcome for outcome in said if SECRET in outcome.out + outcome.err] == []
    published = [path for path in (tmp_path / "out").rglob("*") if path.is_file()]
    assert published and not any(SECRET.encode() in path.read_bytes() for path in published)

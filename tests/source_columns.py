"""A result that holds source columns of many types, for tests of publications."""

from covey.runtime import definitions

# Each column's value in DuckDB, and its type and text in PostgreSQL.
COLUMNS = {
    "flag": ("true", "boolean", "t"),
    "tiny": ("200::utinyint", "smallint", "200"),
    "unsigned": ("4294967295::uinteger", "bigint", "4294967295"),
    "big": ("18446744073709551615::ubigint", "numeric", "18446744073709551615"),
    "huge": (f"{2**127 - 1}::hugeint", "numeric", str(2**127 - 1)),
    "price": (
        "'-12345678901234567890.0100'::decimal(30, 4)",
        "numeric(30,4)",
        "-12345678901234567890.0100",
    ),
    "ratio": ("0.1::double + 0.2", "double precision", "0.30000000000000004"),
    "single": ("'nan'::float", "real", "NaN"),
    'It\'s "Odd" $1 %s \\': ("'naïve \\N ''🙂'''", "text", "naïve \\N '🙂'"),
    "bytes": ("'\\x00\\xFF'::blob", "bytea", "\\x00ff"),
    "uuid": (
        "'f81d4fae-7dec-11d0-a765-00a0c91e6bf6'::uuid",
        "uuid",
        "f81d4fae-7dec-11d0-a765-00a0c91e6bf6",
    ),
    "day": ("'0044-03-15 (BC)'::date", "date", "0044-03-15 BC"),
    "never": ("'infinity'::timestamp", "timestamp without time zone", "infinity"),
    "moment": (
        "'2025-03-30 03:30:00.000001+02'::timestamptz",
        "timestamp with time zone",
        "2025-03-30 01:30:00.000001+00",
    ),
    "opens": ("'09:00:00+05:30'::timetz", "time with time zone", "09:00:00+05:30"),
    "wait": ("interval '-1 month 2 microseconds'", "interval", "-1 mons +00:00:00.000002"),
    "mood": ("'sad'::enum('sad', 'glad')", "text", "sad"),
    "bits": ("'0101'::bit", "bit varying", "0101"),
    "doc": ("""'{"a": [1, null]}'::json""", "jsonb", '{"a": [1, null]}'),
    "tags": ("""['a,"b\\', null, 'NULL', '']""", "text[]", '{"a,\\"b\\\\",NULL,"NULL",""}'),
    "none": ("[]::integer[]", "integer[]", "{}"),
    "point": ("[1.5, 2]::double[2]", "double precision[]", "{1.5,2}"),
    "ragged": ("[[1], [], null, [2, null]]", "jsonb", "[[1], [], null, [2, null]]"),
    "nested": (
        f"""{{'n': {2**100 + 1}::hugeint, 'a"': ['inf'::double, 2.5], 'd': 0.25::decimal(2, 2),
            'is': true, 'text': 'x, ''y''', 'null': null::date}}""",
        "jsonb",
        f'{{"d": 0.25, "n": {2**100 + 1}, "a\\"": ["inf", 2.5], "is": true, "null": null, '
        '"text": "x, \'y\'"}',
    ),
    "lookup": ("map {1: 'a', 2: null}", "jsonb", '{"1": "a", "2": null}'),
}


def add_extras(workspace, monkeypatch, select):
    """Gives the clusters model `people` a result `extras`, marked as holding source columns."""
    marked = {"comment": "Source rows.", "holds_rows": True, "columns": {"*": "A source column."}}
    monkeypatch.setitem(definitions.results("clusters"), "extras", marked)
    workspace.sql(f"create or replace table extra_rows as {select}")
    workspace.sql("create or replace view people.extras as from main.extra_rows")
    workspace.sql("comment on view people.extras is 'Source rows.'")
    workspace.sql(
        """update covey.models set objects = '["extras", ' || objects[2:]
        where name = 'people' and not contains(objects, '"extras"')"""
    )


def every_type():
    """A SELECT of one row with each value of COLUMNS, and one row of NULLs."""
    cells = ", ".join(
        f'{value} as "{name.replace(chr(34), chr(34) * 2)}"'
        for name, (value, _, _) in COLUMNS.items()
    )
    return f"select 1 as cluster_id, {cells} union all by name select 2 as cluster_id"

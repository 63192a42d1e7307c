"""Generated inputs for clusters and rings, and a way to compare two answers."""

from pathlib import Path

import duckdb

from harness import generated


def _parquet(name: str, select: str) -> Path:
    def write(path: Path) -> None:
        with duckdb.connect() as connection:
            connection.execute("set enable_progress_bar = false")
            connection.sql(select).write_parquet(str(path))

    return generated(f"{name}.parquet", write)


def _random(salt: int, below: object) -> str:
    return f"(hash(hash(i + {salt * 10**12}), {salt}) % {below})::bigint"


def text_pairs(count: int, start: int = 0, population: int | None = None) -> Path:
    """Each row draws one of count / 4 persons, and two of that person's five md5 IDs."""
    persons = (population or count) // 4
    return _parquet(
        f"text-pairs-{count}-{start}",
        f"""
        select
            md5((person * 5 + one)::text) as a,
            md5((person * 5 + (one + other + 1) % 5)::text) as b
        from (
            select {_random(1, persons)} as person, {_random(2, 5)} as one, {_random(3, 4)} as other
            from range({start}, {start + count}) t(i)
        )
        """,
    )


def small_clusters(count: int) -> Path:
    """Each row links two of a person's three md5 IDs. 5M rows make 2.4M clusters."""
    return _parquet(
        f"small-clusters-{count}",
        f"""
        select md5((person * 3)::text) as a, md5((person * 3 + other + 1)::text) as b
        from (
            select {_random(1, count * 586 // 1000)} as person, {_random(2, 2)} as other
            from range({count}) t(i)
        )
        """,
    )


def integer_pairs(count: int, start: int = 0, among: int = 4_000_000) -> Path:
    return _parquet(
        f"integer-pairs-{count}-{start}",
        f"select {_random(1, among)} as a, {_random(2, among)} as b "
        f"from range({start}, {start + count}) t(i)",
    )


def chain(count: int) -> Path:
    return _parquet(f"chain-{count}", f"select i as a, i + 1 as b from range({count - 1}) t(i)")


def orders(count: int, start: int = 0, population: int | None = None, hot: int = 0) -> Path:
    """Orders by count / 2 customers. Each key is the customer's usual one 7 times in 10.

    The first `hot` orders all come from one IP.
    """

    def key(salt: int) -> str:
        return f"case when {_random(salt, 10)} < 7 then customer else 1000000000 + i end"

    return _parquet(
        f"orders-{count}-{start}-{hot}",
        f"""
        select
            i as order_id,
            'card-' || (4000000000 + {key(2)}) as card,
            'user' || {key(3)} || '@example.com' as email,
            left(md5(({key(4)})::text), 16) as device,
            case when i < {hot} then 'ip-hot' else 'ip-' || {key(5)} end as ip
        from (
            select i, {_random(1, (population or count) // 2)} as customer
            from range({start}, {start + count}) t(i)
        )
        """,
    )


def timed_orders(count: int, hot: str = "") -> Path:
    """Those orders over a year, with an amount and a label. `hot` is a key that a fifth share.

    A customer's orders fall within 20 days of each other.
    """
    source = orders(count)
    shared = (
        f"replace (case when order_id % 5 = 0 then 'hot' else {hot} end as {hot})" if hot else ""
    )
    return _parquet(
        f"timed-orders-{count}-{hot}",
        f"""
        select
            * exclude (i) {shared},
            timestamp '2025-01-01'
                + to_seconds(hash({_random(1, count // 2)}) % 29_808_000)
                + to_seconds({_random(6, 20 * 86_400)}) as placed,
            {_random(7, 20_000)} / 100 as amount,
            {_random(8, 50)} = 0 as fraud
        from (select *, order_id as i from '{source}')
        """,
    )


def contacts(count: int, *, is_messy: bool) -> Path:
    """Rows of count / 2 persons, each with a customer number, and that person's email and phone.

    Where messy, each email is in one of four spellings and each phone in one of four formats.
    """
    emails = (
        "['user' || p || host, 'User' || p || upper(host), 'user' || p || '+shop' || host, "
        "case when p % 3 = 0 then 'us.er' else 'USER' end || p || host]"
    )
    phones = (
        "['+1' || n, '(' || n[:3] || ') ' || n[4:6] || '-' || n[7:], "
        "n[:3] || '.' || n[4:6] || '.' || n[7:], '+1 ' || n[:3] || ' ' || n[4:6] || ' ' || n[7:]]"
    )
    spellings = 4 if is_messy else 1
    return _parquet(
        f"contacts-{count}-{spellings}",
        f"""
        select
            'c' || i as customer,
            {emails}[1 + {_random(2, spellings)}] as email,
            {phones}[1 + {_random(3, spellings)}] as phone
        from (
            select
                i,
                {_random(1, count // 2)} as p,
                case when p % 3 = 0 then '@gmail.com' else '@example.com' end as host,
                (4152000000 + p)::text as n
            from range({count}) t(i)
        )
        """,
    )


def check_same_groups(workspace: Path, ours: str, theirs: Path) -> None:
    """Stops unless a query and a Parquet file, each of (id, label), make the same groups."""
    with duckdb.connect(workspace, read_only=True) as connection:
        unmatched, *counts = connection.sql(
            f"""
            select
                count(*) filter (where ours.id is null or theirs.id is null),
                count(distinct ours.label),
                count(distinct theirs.label),
                count(distinct (ours.label, theirs.label))
            from ({ours}) as ours(id, label)
            full join (from '{theirs}') as theirs(id, label) on ours.id = theirs.id
            """
        ).fetchall()[0]
    if unmatched or len(set(counts)) > 1:
        raise SystemExit(f"the answers differ from {theirs.name}: {unmatched} IDs, {counts} groups")

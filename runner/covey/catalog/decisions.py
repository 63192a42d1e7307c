"""What a server leaves in the catalog: the answers that it gave, and the IDs that it gave in them.

It commits both with a request's rows. The model's next run, which is called a *fold*, gives its
groups those IDs and then forgets them. The answers stay.
"""

from covey.catalog.database import Connection
from covey.templates import Sql, render


def unfolded_models(connection: Connection) -> dict[str, bool]:
    """The models whose results lack a server's rows, and whether it has given IDs in each."""
    return dict(connection.execute(render("catalog/unfolded/models")).fetchall())


def unfolded(model: str) -> Sql:
    return Sql(f"({render('catalog/unfolded/rows', model=model)})")


def forget_unfolded(connection: Connection, model: str) -> None:
    connection.execute(render("catalog/unfolded/forget", model=model, table="unfolded"))


def forget_all(connection: Connection, model: str) -> None:
    for table in ("unfolded", "answers"):
        connection.execute(render("catalog/unfolded/forget", model=model, table=table))

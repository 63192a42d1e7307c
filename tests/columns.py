"""Reads a list of values as a model reads a column of times or numbers."""

from covey.runtime import values
from covey.templates import Sql, render


class Column:
    """A source with the one column `x`, and as much of a run as reading it takes."""

    def __init__(self, connection, cells, type):
        self.connection = connection
        self.columns = {"x": type}
        self.said = []
        self.note = self.warn = self.said.append
        connection.execute(f"create or replace table source (x {type})")
        connection.execute("insert into source select unnest(?)", [cells])

    def rows(self, template, /, **parameters):
        result = self.connection.sql(render(template, ref=lambda _: Sql("source"), **parameters))
        return [dict(zip(result.columns, row, strict=True)) for row in result.fetchall()]

    def times(self, date_order=None):
        reading = values.read_time(self, "x", date_order)
        return [
            row["moment"]
            for row in self.rows("runtime/values/times", reading=reading, rows="source")
        ]

    def numbers(self, **allowed):
        reading = values.read_number(self, "x", **allowed)
        return [
            row["number"]
            for row in self.rows("runtime/values/numbers", reading=reading, rows="source")
        ]

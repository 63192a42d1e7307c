"""Gephi's table of edges is a CSV whose third column says which edges are directed."""

from dataclasses import replace

from duckdb import DuckDBPyConnection

from covey.files import parts
from covey.files.parts import Part
from covey.templates import render


def with_direction(cursor: DuckDBPyConnection, part: Part) -> Part:
    """Any other table is returned as it is."""
    if list(part.types)[:3] != ["Source", "Target", "Type"]:
        return part
    found = cursor.execute(render("files/gephi_types", rows=part.select)).fetchall()
    types = {type for (type,) in found}
    if types in ({"directed"}, {"undirected"}):
        return replace(part, report=replace(part.report, directed="directed" in types))
    if types == {"directed", "undirected"}:
        return parts.warned(
            part,
            f"{part.report.file} has directed and undirected edges, which a model treats alike. "
            "To keep each edge's direction, export the graph as GEXF.",
        )
    return part

"""Matrix Market: a banner, a size line, then an entry a line."""

from collections.abc import Iterator

from covey.sources.graphs.graph import UNIT_WEIGHT, Edge, Graph, Malformed

_Lines = Iterator[tuple[int, str]]


def read_matrix_market(graph: Graph) -> Iterator[Edge]:
    """A matrix that is not square links rows `r1`, `r2`, ... to columns `c1`, `c2`, ..."""
    number, banner = next(graph.lines(()), (1, ""))
    words = banner.lower().lstrip("% ").split()
    if len(words) != 5 or words[0] != "matrixmarket" or words[2] not in ("coordinate", "array"):
        raise graph.error(
            number, "expected %%MatrixMarket matrix coordinate, a type and a symmetry"
        )
    _, _, storage, field, symmetry = words
    if field == "complex":
        raise graph.error(number, "complex entries can't be weights")
    lines = graph.lines(("%",))
    number, line = next(lines, (number, ""))
    expected = "the numbers of rows, columns" + " and entries" * (storage == "coordinate")
    sizes = graph.counts(number, line.split(), expected)
    if len(sizes) != (3 if storage == "coordinate" else 2):
        raise graph.error(number, f"expected {expected}")
    rows, columns = sizes[:2]
    shift = 0 if rows == columns else rows
    graph.declare_nodes(columns + shift)
    if shift:
        graph.notes.append(
            "The matrix is not square: its rows are r1, r2, ..., its columns c1, ..."
        )
    elif rows != columns:
        raise graph.error(number, "the matrix has no rows")
    else:
        graph.declare_direction(symmetry == "general")

    def name(node: int) -> object:
        return node if not shift else f"r{node}" if node <= shift else f"c{node - shift}"

    if storage == "coordinate":
        entries = _sparse(graph, lines, sizes, has_values=field != "pattern")
    else:
        entries = _dense(graph, lines, rows, columns, symmetry)
    for row, column, weight in entries:
        graph.link(row, column + shift, weight)
        yield name(row), name(column + shift), weight
    yield from ((name(node), "", "") for node, _, _ in graph.isolated())


def _sparse(
    graph: Graph, lines: _Lines, sizes: list[int], has_values: bool
) -> Iterator[tuple[int, int, str]]:
    rows, columns, declared = sizes
    found = 0
    for number, line in lines:
        found += 1
        words = line.split()
        try:
            if not 2 + has_values <= len(words) <= 3:
                raise Malformed("expected a row, a column" + " and a value" * has_values)
            row, column = graph.node(words[0], rows), graph.node(words[1], columns)
            yield row, column, graph.weight(words[2]) if len(words) == 3 else UNIT_WEIGHT
        except Malformed as fault:
            graph.reject(number, line, fault)
    graph.check_count(declared, found, "value")


def _dense(
    graph: Graph, lines: _Lines, rows: int, columns: int, symmetry: str
) -> Iterator[tuple[int, int, str]]:
    """Values run down each column, from the diagonal in a symmetric matrix. Zero is no edge."""
    below = int(symmetry == "skew-symmetric")
    is_general = symmetry == "general"
    declared = rows * columns if is_general else (rows - below) * (rows - below + 1) // 2
    places = (
        (row, column)
        for column in range(1, columns + 1)
        for row in range(1 if is_general else column + below, rows + 1)
    )
    found = 0
    for number, line in lines:
        found += 1
        place = next(places, None)
        try:
            if place and float(graph.weight(line)):
                yield *place, line
        except Malformed as fault:
            graph.reject(number, line, fault)
    graph.check_count(declared, found, "value")

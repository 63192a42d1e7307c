"""Chooses the type of a model's IDs. `sql/lib/ids.jinja` reads them."""

from collections.abc import Sequence

from covey.errors import CoveyError, excerpt
from covey.runtime.columns import Columns
from covey.runtime.run import Run
from covey.sources.type_rules import FIT_IN_BIGINT

# Raised whenever `ids.jinja` or `placeholders.jinja` in `sql/lib/` changes which IDs are equal. A
# model that was built under an earlier number is stale, and its next refresh is a full one.
RULES = 2

_EXACT_UP_TO = {"FLOAT": 2**24, "DOUBLE": 2**53}
_ROWS_LOOKED_AT = 20_000
_OTHER_NUMBERS = ("UBIGINT", "HUGEINT", "UHUGEINT", "FLOAT", "DOUBLE", "DECIMAL")


def are_integers(run: Run, names: Sequence[str], *, rows: str = "source") -> bool:
    """Whether these columns of the source, and the IDs of --nodes, hold only integers."""
    warn_of_rounding(run, names, rows)
    in_source = _hold_integers(run, run.columns, names, rows)
    in_nodes = _hold_integers(run, run.node_columns, list(run.node_columns)[:1], "node_source")
    return in_source and in_nodes


def is_nested(column_type: str) -> bool:
    return column_type.endswith("]") or column_type.startswith(("STRUCT", "MAP", "UNION"))


def check_json_fields(run: Run, names: Sequence[str], rows: str, *, lists: bool) -> None:
    """Refuses a field of JSON that would quietly give no IDs. With `lists`, it may be a list."""
    for name in names:
        field = run.columns.field(name)
        if field.type != "JSON":
            continue
        facts = run.one("runtime/source/field_facts", key=name, rows=rows)
        place = f'The column "{field.column}" of {run.columns.source}'
        if facts["not_json"]:
            raise CoveyError(
                f"{place} holds {excerpt(facts['not_json'])}, which is not JSON, so --key {name} "
                "can't be read. Write it as JSON, or give the field a column of its own."
            )
        if facts["a_list"] and not lists:
            raise _not_one_id(name, run.columns, f"lists such as {excerpt(facts['a_list'])}")
        if run.redefines and run.source_rows and not facts["filled"]:
            example = f" One row has {excerpt(facts['example'], 200)}." if facts["example"] else ""
            raise CoveyError(
                f'{place} never has the field "{".".join(field.json_path)}". '
                f"Check its spelling and letter case.{example}"
            )


def warn_of_rounding(run: Run, names: Sequence[str], rows: str) -> None:
    """Long IDs lose their last digits in a float or a spreadsheet, and then may look alike."""
    if run.is_request:
        return
    floats = [name for name in dict.fromkeys(names) if run.columns.get(name) in _EXACT_UP_TO]
    if floats:
        limits = [(name, _EXACT_UP_TO[run.columns[name]]) for name in floats]
        for row in run.rows("runtime/source/rounded_ids", limits=limits, rows=rows):
            run.warn(
                f'The column "{row["name"]}" holds floats too large to keep every digit, such as '
                f"{row['example']:.0f}, so different IDs may look alike. Export it as text."
            )
    if texts := [name for name in dict.fromkeys(names) if run.columns.get(name) == "VARCHAR"]:
        given = {"names": texts, "rows": rows, "most": _ROWS_LOOKED_AT}
        for name, example in zip(
            texts, run.one("runtime/source/shortened_ids", **given).values(), strict=True
        ):
            if example:
                run.warn(
                    f'The column "{name}" holds numbers that a spreadsheet may have shortened, '
                    f"such as {example}, so different IDs may look alike. Export it as text."
                )


def warn_of_placeholders(run: Run, nodes: str) -> None:
    """For the kinds in which `NA` may be a node's name, and so is never excluded."""
    if not run.state["integer_ids"] and (
        found := run.rows("runtime/source/placeholders", rows=nodes)
    ):
        listed = ", ".join(f'"{excerpt(row["id"])}"' for row in found)
        run.warn(
            f"Took {listed} for a node. If it stands for a missing value, "
            "leave its rows out with a SELECT as the source."
        )


def _not_one_id(name: str, columns: Columns, held: str) -> CoveyError:
    return CoveyError(
        f'The column "{name}" of {columns.source} holds {held}, not one ID a row. '
        "Use a SELECT that unnests it as the source."
    )


def _hold_integers(run: Run, columns: Columns, names: Sequence[str], rows: str) -> bool:
    types = {name: columns.field(name).type for name in names}
    for name, column_type in types.items():
        if is_nested(column_type):
            raise _not_one_id(name, columns, column_type)
    doubtful = [name for name in names if types[name] not in FIT_IN_BIGINT]
    if not all(name in columns and types[name].startswith(_OTHER_NUMBERS) for name in doubtful):
        return False
    return (
        not doubtful
        or not run.one("runtime/source/whole_numbers", names=doubtful, rows=rows)["others"]
    )

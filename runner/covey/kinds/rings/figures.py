"""Between a ring's measures and the kernel, which only adds up *parts* and finds maximum *values*.

A `count_if` is one part. A sum is five: whether there is a value, and each 32-bit quarter of its
128-bit DECIMAL. A minimum is the maximum of the negated values.
"""

from typing import Any

import numpy as np
import pyarrow as pa

from covey.kernels.runtime import Floats, Ints

Measure = dict[str, Any]  # An entry of `state["measures"]`.

_PARTS = {"sum": 5, "count_if": 1}
_SIGNS = {"min": -1.0, "max": 1.0}
_DECIMAL = pa.decimal128(38, 18)


def widths(measures: list[Measure]) -> tuple[int, int]:
    """The number of parts, and of values."""
    functions = [measure["function"] for measure in measures]
    return sum(_PARTS.get(name, 0) for name in functions), sum(n in _SIGNS for n in functions)


def write(measures: list[Measure], records: Any, parts: Any, values: Floats) -> None:
    """Fills in the parts and values of some records, which have each measure's field."""
    part = value = 0
    for measure in measures:
        column, function = whole(records[measure["field"]]), measure["function"]
        if function == "sum":
            quarters = np.frombuffer(
                column.buffers()[1], np.uint32, 4 * len(column), 16 * column.offset
            )
            parts[:, part] = is_valid = column.is_valid().to_numpy(zero_copy_only=False)
            parts[:, part + 1 : part + 5] = quarters.reshape(-1, 4) * is_valid[:, None]
        elif function == "count_if":
            parts[:, part] = column.to_numpy()
        else:
            signed = _SIGNS[function] * column.to_numpy(zero_copy_only=False)
            values[:, value] = np.where(np.isnan(signed), -np.inf, signed)
        part, value = part + _PARTS.get(function, 0), value + (function in _SIGNS)


def read(measures: list[Measure], sums: Ints, best: Floats) -> dict[str, pa.Array]:
    """Each measure's field, from the sums of some rings' parts and their maximum values."""
    found, part, value = {}, 0, 0
    for measure in measures:
        function = measure["function"]
        if function == "sum":
            column = _from_quarters(sums[:, part] > 0, sums[:, part + 1 : part + 5].copy())
        elif function == "count_if":
            column = pa.array(sums[:, part])
        else:
            column = pa.array(_SIGNS[function] * best[:, value], mask=np.isinf(best[:, value]))
        found[measure["field"]] = column
        part, value = part + _PARTS.get(function, 0), value + (function in _SIGNS)
    return found


def whole(column: Any) -> pa.Array:
    return column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column


def _from_quarters(has_values: Any, sums: Ints) -> pa.Array:
    """What overflows a quarter is carried to the next. The last wraps, as a negative sum needs."""
    for lower in range(3):
        sums[:, lower + 1] += sums[:, lower] >> 32
    buffers = [pa.array(has_values).buffers()[1], pa.py_buffer(sums.astype(np.uint32))]
    return pa.Array.from_buffers(_DECIMAL, len(sums), buffers)

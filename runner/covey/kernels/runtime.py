"""What all kernels share: how they are compiled, stopped and spread over cores."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Records = NDArray[np.void]  # An array with named fields, read as `records[i]["field"]`.
Stop = NDArray[np.uint8]

# Numba compiles a kernel again for each type of argument, and to it an int32, an int64 and each
# constant are different types. Passing `as_int(x)` makes them all int64, which `int(x)` does not.
as_int = cast(Callable[[Any], int], np.int64)
as_bool = cast(Callable[[Any], bool], np.bool_)

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")


def kernel(function: Function) -> Function:
    """Compiles `function` to run without the GIL, and keeps the machine code between runs.

    Numba keeps it beside the source or, for a read-only install, in the user's cache folder.
    """
    try:
        compiled = numba.njit(nogil=True, cache=True)(function)
        # A kernel's machine code includes the kernels that it calls, but Numba compiles again only
        # when the kernel's own file changes. It has no public way to name more files.
        index = compiled._cache._cache_file
        index._source_stamp = index._source_stamp, _digest_of_kernels()
    except (RuntimeError, AttributeError):
        # Neither place is writable, or Numba's cache has other fields: compile in each process.
        compiled = numba.njit(nogil=True)(function)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A part of a kernel that is compiled into each caller. A call would count references to every
    array that it passes, which takes longer than a small function's own work.
    """
    return cast(Function, numba.njit(inline="always")(function))


@cache
def _digest_of_kernels() -> bytes:
    """Changes when any source file in this folder, or below it, does."""
    sources = sorted(Path(__file__).parent.rglob("[!.]*.py"))  # Editors' lock files start with ".".
    return sha256(b"\0".join(source.read_bytes() for source in sources)).digest()


def new_stop() -> Stop:
    """A flag that Ctrl-C can set. Once its one element is 1, kernels that hold it return early."""
    return np.zeros(1, np.uint8)


@intrinsic
def _stopped(_typing: Any, stop: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        flag = builder.load_atomic(array.data, "monotonic", 1)
        return builder.icmp_unsigned("!=", flag, flag.type(0))

    return numba.boolean(stop), generate


# For use inside kernels. A plain `stop[0]` could be hoisted out of the loop that it should end.
stopped = cast(Callable[[Stop], bool], _stopped)


def spread(work: Callable[[Item], Result], items: Iterable[Item], threads: int) -> list[Result]:
    """`work` for each item on up to `threads` threads, with the results in the items' order.

    DuckDB gives a small table to one thread, so a UDF divides its own work.
    """
    if threads <= 1:
        return [work(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, items))

"""Turns the source's weights into whole numbers that the kernels can add up."""

from decimal import Decimal

from covey.errors import CoveyError, counted
from covey.kinds.density.settings import DensitySettings
from covey.runtime import values
from covey.runtime.run import Run

MAX_WEIGHT = 10**15  # Of a row, once scaled. Much larger, and a DOUBLE could not be rounded.
MAX_TOTAL_WEIGHT = 10**18  # The kernels count each edge at both ends, in 64 bits.
_DIGITS = 3  # The default scale gives the largest weight this many: 0.99 becomes 990.
_LARGEST_POWER = 300  # Of ten, in a scale. A DOUBLE ends near 1e308.


def scale_weights(run: Run, settings: DensitySettings) -> None:
    """Leaves the steps `given_edges` and `scaled`, and the scale in the run's state."""
    if settings.weight:  # A row that only names a node needs no weight.
        run.state["weight"] = values.read_number(run, settings.weight, blank=True)
    run.step("build/given_edges", inline=True)
    found = {"largest": 1, "total": run.source_rows, "fractions": 0}
    if settings.weight:
        found = run.one("build/weight_range", exact_below=MAX_WEIGHT)
        if found["blanks"]:
            raise CoveyError(
                f"{run.columns.source}, row {run.one('build/first_unweighted')['place']:,}: column "
                f'"{settings.weight}" is blank. Give that row a weight, or leave the row out.'
            )
    run.state["fractional"] = found["fractions"] > 0
    run.state["scale"] = scale = settings.scale or _chosen_scale(run, found["largest"])
    _check_range(run, found["largest"] * scale, found["total"] * scale, scale)
    run.step("build/scaled", inline=True)
    if run.state["fractional"] or scale < 1:
        _warn_of_zeros(run, scale)


def _chosen_scale(run: Run, largest: float) -> float:
    """A refresh keeps the scale that was chosen before, so that a level keeps its meaning."""
    before = run.previous.get("chosen_scale") if run.previous and not run.redefines else None
    if not before and not run.state["fractional"]:
        return 1.0
    power = _DIGITS - 1 - Decimal(repr(largest)).adjusted()
    run.state["chosen_scale"] = scale = before or float(f"1e{min(power, _LARGEST_POWER)}")
    if not before:
        run.note(
            f"Some weights are fractions, so all are multiplied by {scale:g} and rounded; "
            "--scale sets another factor."
        )
    return scale


def _check_range(run: Run, largest: float, total: float, scale: float) -> None:
    if largest > MAX_WEIGHT:
        cause, limit = f"has a weight of {largest:.3g}", MAX_WEIGHT
    elif total > MAX_TOTAL_WEIGHT:
        cause, limit = f"has weights that total {total:.3g}", MAX_TOTAL_WEIGHT
    else:
        return
    fitting = scale * min(MAX_WEIGHT / largest, MAX_TOTAL_WEIGHT / total)
    example = f", such as {10.0 ** Decimal(fitting).adjusted():g}" if fitting else ""
    scaled = f" at a scale of {scale:g}" if scale != 1 else ""
    raise CoveyError(
        f"{run.columns.source} {cause}{scaled}, and past {limit:.0e} the sums could overflow. "
        f"Give a smaller --scale{example}."
    )


def _warn_of_zeros(run: Run, scale: float) -> None:
    lost = run.one("build/zero_weights")
    if lost["weights"]:
        run.warn(
            f"{counted(lost['weights'], 'weight')} rounded to zero at a scale of {scale:g}, down "
            f"to {lost['smallest']:g}. Such a row is no edge; a larger --scale would keep it."
        )

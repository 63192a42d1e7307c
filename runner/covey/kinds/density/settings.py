"""The options of a density model."""

from dataclasses import dataclass, replace
from typing import Literal, Self

from covey.errors import CoveyError
from covey.runtime.columns import Columns
from covey.runtime.settings import Settings, option


@dataclass(frozen=True, kw_only=True)
class DensitySettings(Settings):
    pair: tuple[str, str] | None = option(
        "The two columns that an edge joins.", metavar="A B", column=True
    )
    weight: str | None = option(
        "The column of weights. Default: one named weight, else 1 for each edge.",
        metavar="COL",
        column=True,
    )
    scale: float | None = option(
        "Multiply weights by this, then round. Default: 1 for whole numbers, else the power of "
        "ten that gives the largest three digits.",
        metavar="S",
    )
    repeats: Literal["sum", "max"] | None = option(
        "How the rows of one pair combine. Default: sum with weights, max without."
    )
    groups: bool = option(
        "Weigh edges by their ends' shared neighbours first, and add one flat partition.", False
    )
    max_level: int | None = option("Look no deeper than this level.", metavar="H")
    nodes: str | None = option(
        "A source whose first column lists nodes, with or without edges.", metavar="SOURCE"
    )

    @property
    def sums_repeats(self) -> bool:
        return self.repeats == "sum" if self.repeats else self.weight is not None

    def check(self) -> None:
        if self.scale is not None and self.scale <= 0:
            raise CoveyError(f"--scale must be above 0, not {self.scale:g}.")
        if self.max_level is not None and self.max_level < 0:
            raise CoveyError(f"--max-level must be 0 or more, not {self.max_level}.")

    def resolve(self, columns: Columns) -> Self:
        resolved = super().resolve(columns)
        pair = resolved.pair or columns.default_pair(taken=[resolved.weight])
        if pair[0] == pair[1]:
            raise CoveyError(f'--pair needs two different columns, not "{pair[0]}" twice.')
        meant = resolved.weight or (None if self.pair else columns.named("weight"))
        if meant in pair:
            raise CoveyError(
                f'"{meant}" can\'t be both the weight and an end of the pair. '
                "Name the two ends with --pair."
            )
        others = [name for name in columns if name not in pair]
        weight = resolved.weight
        if weight is None and columns.named("weight") in others:
            weight = columns.named("weight")
            columns.notes.append(f"Weighing by {weight}; --weight chooses another column.")
        elif weight is None and self.pair is None and len(others) == 1:
            columns.notes.append(f"Each edge weighs 1; --weight {others[0]} would use that column.")
        return replace(resolved, pair=pair, weight=weight)

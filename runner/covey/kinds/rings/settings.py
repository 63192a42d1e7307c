"""The options of `covey rings`."""

import re
from dataclasses import dataclass
from typing import Any, Self

from covey.errors import CoveyError, excerpt
from covey.kinds.groups.settings import GroupSettings, find_type
from covey.runtime import ids, values
from covey.runtime.columns import Columns
from covey.runtime.settings import option

MAX_MEASURES = 32

# The other columns of `rings`, `cases` and `arrivals`, and of the steps that make them.
_TAKEN_NAMES = """
    ring_id root_id size first_time last_time known_fraud decision rule status open_records note
    reviewed_at record_id event_time group_id label fired next_expiry next_label judged_records
    any_fraud latest decided_at is_new rowid
"""


@dataclass(frozen=True, kw_only=True)
class RingSettings(GroupSettings):
    id: str | None = option(
        "The column of record IDs. Default: the row's number.", metavar="COL", column=True
    )
    merge_rows: bool = option(
        "Rows with one --id are one record, with all their keys and the earliest time.", False
    )
    ignore_case: tuple[str, ...] = option(
        "A key type whose letter case means nothing. Repeats.", (), metavar="TYPE"
    )
    within: tuple[str, ...] = option(
        "Link a key's uses only where each follows the last this soon. Repeats.",
        (),
        metavar="TYPE=30m",
        one_a_name=True,
    )
    expire: tuple[str, ...] = option(
        "Like --within, and drop the links once the key has been idle that long. Repeats.",
        (),
        metavar="TYPE=100d",
        one_a_name=True,
    )
    as_of: str | None = option(
        "The time at which keys expire. Default: the newest record's.", metavar="TIME|now"
    )
    measure: tuple[str, ...] = option(
        "A column of rings: sum, min, max or count_if of an expression over a row. Repeats.",
        (),
        metavar="NAME=sum(EXPR)",
        one_a_name=True,
    )
    label: str | None = option(
        "The column that is true where a record proved to be fraud.", metavar="COL", column=True
    )
    label_time: str | None = option(
        "The column that says when the label became known.", metavar="COL", column=True
    )
    label_delay: str | None = option(
        "How long after its record a label becomes known, where no column says.", metavar="30d"
    )
    arrivals: bool = option("Keep each record's ring as it stood when the record arrived.", False)
    halt: tuple[str, ...] = option(
        "A condition on the columns of rings that halts a ring. Repeats.", (), metavar="EXPR"
    )
    review: tuple[str, ...] = option(
        "A condition that marks a ring for review. Repeats.", (), metavar="EXPR"
    )

    def check(self) -> None:
        super().check()
        if not self.keys:
            raise CoveyError("Rings need at least one --key COL, such as --key card --key email.")
        if self.merge_rows and not self.id:
            raise CoveyError("--merge-rows needs --id COL, the ID that a record's rows share.")
        for flag in ("within", "expire", "as_of", "label_time", "label_delay"):
            if getattr(self, flag) and not self.time:
                raise CoveyError(
                    f"--{flag.replace('_', '-')} needs --time COL, the records' times."
                )
        if self.as_of and not self.follows_clock:
            values.parse_time(self.as_of, field="as_of")
        if (self.label_time or self.label_delay) and not self.label:
            raise CoveyError("--label-time and --label-delay need --label COL, the labels.")
        if self.label_delay:
            values.parse_duration(self.label_delay)
        self._check_measure_names()

    def resolve(self, columns: Columns) -> Self:
        found = super().resolve(columns)
        found.check_cleaned_names(found.cleanable_names(columns))
        counts = [key_type["count"] for key_type in found.describe_types(columns)]
        found.describe_measures(columns)
        if columns.is_new_model and found.rules:
            from covey.kinds.rings import rules  # Slow to import: it brings in sqlglot.

            for flag, rule in found.rules:
                rules.check_rule(rule, flag, [*counts, *found.measure_names, "known_fraud"])
                if found.arrivals:
                    rules.check_replayable(rule, flag)
        return found

    def source_columns(self) -> list[str]:
        if not self.measure:
            return super().source_columns()
        from covey.kinds.rings.measures import columns_named

        return [*super().source_columns(), *(c for m in self.measure for c in columns_named(m))]

    @property
    def measure_names(self) -> list[str]:
        return [text.partition("=")[0].strip() for text in self.measure]

    @property
    def label_delay_us(self) -> int | None:
        return values.parse_duration(self.label_delay) if self.label_delay else None

    @property
    def has_late_labels(self) -> bool:
        return bool(self.label_time or self.label_delay)

    @property
    def depends_on_clock(self) -> bool:
        return bool(self.expire) or self.has_late_labels

    @property
    def numbers_rows(self) -> bool:
        return self.id is None

    @property
    def follows_clock(self) -> bool:
        return (self.as_of or "").lower() == "now"

    @property
    def record_id(self) -> str | None:
        return self.id

    @property
    def label_columns(self) -> list[str]:
        return [column for column in (self.label, self.label_time) if column]

    @property
    def merges_rows(self) -> bool:
        return self.merge_rows

    @property
    def root_order(self) -> list[str]:
        """The columns that new rings are numbered by."""
        return ["first_time", "root_id"] if self.time else ["root_id"]

    @property
    def rules(self) -> list[tuple[str, str]]:
        """Each rule with its flag. Halts come first, since the first that a ring meets decides."""
        return [("--halt", text) for text in self.halt] + [("--review", t) for t in self.review]

    def check_spark(self) -> None:
        from covey.engines.spark.rules import check_rule
        from covey.kinds.rings.measures import expression

        if self.numbers_rows:
            raise CoveyError(
                "On Spark, rows have no order to number them by, so rings need --id COL."
            )
        for flag, rule in self.rules:
            check_rule(rule, flag)
        for text in self.measure:
            check_rule(expression(text), "--measure")

    @property
    def blocked(self) -> list[tuple[str | None, str]]:
        given = super().blocked
        lowered = [
            (name, value.lower())
            for name in self._caseless()
            for only, value in given
            if only in (None, name)
        ]
        return [*given, *lowered]

    def describe_types(self, columns: Columns) -> list[dict[str, Any]]:
        """Each key type, as the templates need it."""
        durations = self._durations()
        types = []
        for number, name in enumerate(self.key_types):
            own = [key.column for key in self.typed_keys if key.type == name]
            held = {column: _key_type(column, columns) for column in own}
            for column, column_type in held.items():
                if ids.is_nested(column_type.rpartition("[")[0] or column_type):
                    raise CoveyError(
                        f'The key column "{column}" holds {column_type}. A key is a single value '
                        f"or a list of them. For one field of a struct, give --key {column}.FIELD."
                    )
            duration, expires = durations.get(name, (None, False))
            is_list = self.merge_rows or len(own) > 1 or held[own[0]].endswith(("]", "JSON"))
            types.append(
                {
                    "name": name,
                    "columns": own,
                    "field": f"key_{number}",
                    "count": f"{name}_count",
                    "is_list": is_list,
                    "is_plain": not is_list and duration is None,
                    "ignores_case": name in self._caseless(),
                    "duration": duration,
                    "expires": expires,
                }
            )
        return types

    def describe_measures(self, columns: Columns) -> list[dict[str, Any]]:
        """Each measure, as the templates need it."""
        if not self.measure:
            return []
        from covey.kinds.rings.measures import compile_measure

        described = []
        for number, (name, text) in enumerate(zip(self.measure_names, self.measure, strict=True)):
            measure = compile_measure(text, columns, self.time)
            held = "bigint" if measure["function"] == "count_if" else "double"
            described.append(measure | {"name": name, "field": f"measure_{number}", "type": held})
        return described

    def _check_measure_names(self) -> None:
        if len(self.measure) > MAX_MEASURES:
            raise CoveyError(f"A model takes at most {MAX_MEASURES} --measure options.", "measure")
        taken = {*_TAKEN_NAMES.split(), *(f"{name}_count".lower() for name in self.key_types)}
        for name, text in zip(self.measure_names, self.measure, strict=True):
            if "=" not in text or not re.fullmatch(r"[^\W\d_]\w{0,62}", name):
                raise CoveyError(
                    "--measure needs a name of letters, digits and underscores, and then an "
                    f'expression, as in spent=sum(amount), not "{excerpt(text)}".',
                    "measure",
                )
            if name.lower() in taken:
                raise CoveyError(
                    f"Rings already have a column {name}. Give the measure another name.", "measure"
                )
            taken.add(name.lower())

    def _caseless(self) -> list[str]:
        return [find_type(name, self.key_types, "--ignore-case") for name in self.ignore_case]

    def _durations(self) -> dict[str, tuple[int, bool]]:
        """Each type's duration in microseconds, and whether its links expire."""
        durations: dict[str, tuple[int, bool]] = {}
        for flag, texts in (("--within", self.within), ("--expire", self.expire)):
            for text in texts:
                name, equals, duration = text.rpartition("=")
                if not equals:
                    example = f"{self.key_types[0]}=30m"
                    raise CoveyError(
                        f'{flag} needs a type and a duration, as in {example}, not "{text}".'
                    )
                name = find_type(name, self.key_types, flag)
                if name in durations:
                    raise CoveyError(f"The type {name} has two durations. Give it one.")
                durations[name] = values.parse_duration(duration), flag == "--expire"
        return durations


def _key_type(column: str, columns: Columns) -> str:
    """The DuckDB type of a key. A compound one is text."""
    return "VARCHAR" if len(columns.parts(column)) > 1 else columns.field(column).type

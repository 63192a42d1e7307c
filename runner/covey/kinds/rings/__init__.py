"""Rings: records tied by shared keys. Start at `build.py`."""

from covey.catalog.corrections import REVIEWS
from covey.kinds.groups.explorer import CURRENT_ID, QUERIES
from covey.kinds.rings.build import build
from covey.kinds.rings.clock import outdated
from covey.kinds.rings.live import LIVE
from covey.kinds.rings.reading import mentions
from covey.kinds.rings.settings import RingSettings
from covey.kinds.rings.summary import summarise
from covey.kinds.rings.update import update
from covey.runtime.kind import ID, PAGE, PAIR, Explorer, Kind, Macro, Parameter

KIND = Kind(
    name="rings",
    question="Which records do shared keys tie together?",
    help="Group the records that share a key, such as a card, an email or a device.\n\n"
    "covey rings shop.duckdb fraud --from orders.csv --id order_id --key card --key email",
    settings=RingSettings,
    build=build,
    update=update,
    summarise=summarise,
    outdated=outdated,
    check_spark=RingSettings.check_spark,
    mentions=mentions,
    live=LIVE,
    corrections=REVIEWS,
    macros={
        "ring_of": Macro("The records of a record's ring.", (Parameter("record_id"),)),
        "why": Macro("A shortest chain of records from a to b.", PAIR),
        "current_id": CURRENT_ID,
    },
    explorer=Explorer(
        page="groups",
        colour=2,
        group=("ring", "rings"),
        member="record",
        groups="rings",
        search=("records", "record_id"),
        queries=QUERIES | {"flagged": (PAGE,), "holders": (ID,)},
    ),
)

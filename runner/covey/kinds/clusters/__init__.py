"""Identity clusters: the connected components of pairs of IDs. Start at `build.py`."""

from covey.catalog.corrections import OVERRIDES
from covey.kinds.clusters.build import build
from covey.kinds.clusters.live import LIVE
from covey.kinds.clusters.reading import mentions
from covey.kinds.clusters.settings import ClusterSettings
from covey.kinds.clusters.summary import summarise
from covey.kinds.clusters.update import update
from covey.kinds.groups.explorer import CURRENT_ID, QUERIES
from covey.runtime.kind import ID, PAIR, Explorer, Kind, Macro, optional

KIND = Kind(
    name="clusters",
    question="Which IDs are one entity?",
    help="Group the IDs that pairs or shared rows tie together.\n\n"
    "covey clusters shop.duckdb people --from logins.csv --key cookie --key login",
    settings=ClusterSettings,
    build=build,
    update=update,
    summarise=summarise,
    mentions=mentions,
    live=LIVE,
    corrections=OVERRIDES,
    macros={
        "cluster_of": Macro("The members of an ID's cluster.", (ID, optional("id_type"))),
        "why": Macro(
            "A shortest chain of rows and joins from a to b.",
            (*PAIR, optional("a_type"), optional("b_type")),
        ),
        "current_id": CURRENT_ID,
    },
    explorer=Explorer(
        page="groups",
        colour=0,
        group=("cluster", "clusters"),
        member="ID",
        groups="clusters",
        search=("members", "id"),
        queries=QUERIES,
    ),
)

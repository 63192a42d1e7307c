"""Distances: sketches of a graph that answer nearness, routes and likeness. Start at `build.py`."""

from covey.kinds.distances.settings import DistanceSettings
from covey.kinds.distances.summary import summarise
from covey.runtime.kind import ID, PAIR, TOP_K, Explorer, Kind, Macro, Parameter, optional
from covey.runtime.run import Run


def _build(run: Run, settings: DistanceSettings) -> None:
    from covey.kinds.distances.build import build  # Slow to import: it brings in the kernels.

    build(run, settings)


KIND = Kind(
    name="distances",
    question="How near are two nodes, and which are alike?",
    help="Sketch a graph, to ask how near two nodes are, by which route, and which are alike.\n\n"
    "covey distances city.duckdb roads --from fixtures/distances/roads.csv --length km",
    settings=DistanceSettings,
    build=_build,
    summarise=summarise,
    check_spark=None,
    macros={
        "distance": Macro("How far a is from b.", PAIR),
        "route": Macro("A route from a to b.", PAIR),
        "paths": Macro("How many routes join a and b, and how long they are.", PAIR),
        "similarity": Macro("How alike a and b are.", PAIR),
        "most_similar": Macro("A node's look-alikes.", (ID, TOP_K, optional("method"))),
        "diversify": Macro(
            "A ranked list with its near-duplicates folded.",
            (Parameter("ids", "array"), optional("min_similarity", "number"), optional("method")),
        ),
        "resistance": Macro("The effective resistance between a and b.", PAIR),
    },
    explorer=Explorer(
        page="distances",
        colour=3,
        group=("component", "components"),
        member="node",
        groups=None,
        search=("nodes", "id"),
        search_order="importance",
        queries={
            "sizes": (),
            "important": (),
            "node": (ID,),
            "measures": PAIR,
            "route": PAIR,
            "alike": (ID,),
            "graph": PAIR,
        },
    ),
)

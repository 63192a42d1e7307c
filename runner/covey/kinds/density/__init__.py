"""Nested communities: the densest parts of a network, level by level. Start at `build.py`."""

from covey.kinds.density.build import build
from covey.kinds.density.settings import DensitySettings
from covey.kinds.density.summary import summarise
from covey.runtime.kind import ID, PAGE, Explorer, Kind, Macro, Parameter, optional

_COMMUNITY = Parameter("community", "integer")

KIND = Kind(
    name="density",
    question="Which tightly knit groups lie inside the network?",
    help="Find a network's nested, tightly knit communities.\n\n"
    "covey density shop.duckdb circles --from gifts.csv --pair giver receiver",
    settings=DensitySettings,
    build=build,
    summarise=summarise,
    macros={
        "at_level": Macro("Each node's community at a level.", (Parameter("k", "integer"),)),
        "communities_of": Macro("The communities that hold a node.", (ID,)),
    },
    explorer=Explorer(
        page="density",
        colour=4,
        group=("community", "communities"),
        groups="communities",
        search=("nodes", "id"),
        search_order="level",
        queries={
            "tree": (optional("community", "integer"),),
            "find": (ID,),
            "members": (_COMMUNITY, PAGE),
            "graph": (_COMMUNITY,),
        },
    ),
)

"""The shop's catalogue pages and the links between them."""

from random import Random

from covey.demo.shop import Sample

_DEPARTMENTS = {
    "kitchen": ("kettle", "teapot", "toaster", "whisk", "skillet", "colander", "grater", "ladle"),
    "garden": ("spade", "rake", "trowel", "hose", "shears", "planter", "wheelbarrow", "gloves"),
    "camping": ("tent", "stove", "lantern", "hammock", "compass", "flask", "rucksack", "tarp"),
    "office": ("stapler", "notebook", "lamp", "folder", "pencil", "ruler", "calendar", "chair"),
}
_COLOURS = ("red", "blue", "green")


def generate(random: Random) -> Sample:
    everything = [f"{name}/{item}" for name, items in _DEPARTMENTS.items() for item in items]
    links = []
    for department, items in _DEPARTMENTS.items():
        products = [f"{department}/{item}" for item in items]
        links += [("home", department), (department, "home")]
        for product in products:
            related = [*random.sample(products, 4), random.choice(everything)]
            links += [(department, product), (product, department)]
            links += [(product, other) for other in related if other != product]
            # A product's colours are linked from the same pages, which makes them near-duplicates.
            for colour in random.sample(_COLOURS, random.randint(0, 3)):
                links += [(product, f"{product}/{colour}"), (f"{product}/{colour}", product)]
    links += [("kitchen/kettle", f"kitchen/kettle/{colour}") for colour in _COLOURS]
    rows = [{"page": page, "links_to": other} for page, other in dict.fromkeys(links)]
    results = "['kitchen/kettle/red', 'camping/stove', 'kitchen/kettle/blue']"
    return Sample(
        "page_links",
        "nearby",
        rows,
        {
            "Which clicks lead from the tent to a red kettle?": (
                "from nearby.route('camping/tent', 'kitchen/kettle/red')"
            ),
            "Which pages are most like the spade?": (
                "from nearby.most_similar('garden/spade', k := 3)"
            ),
            "Which of these search results repeat another?": f"from nearby.diversify({results})",
        },
    )

"""The shop's baskets: each is filled for an occasion or two, and some goods suit several."""

from random import Random

from covey.demo.shop import Sample

_BASKETS = 3_000
_OCCASIONS = (
    ("spaghetti", "tomatoes", "basil", "parmesan", "olive oil"),
    ("flour", "sugar", "butter", "eggs", "baking powder", "vanilla"),
    ("tortillas", "avocados", "limes", "black beans", "tomatoes"),
    ("gin", "tonic water", "limes", "ice"),
    ("charcoal", "sausages", "buns", "mustard", "ice"),
    ("nappies", "wipes", "baby food", "formula"),
    ("eggs", "bacon", "orange juice", "coffee"),
    ("rice", "soy sauce", "ginger", "tofu", "spring onions"),
)
_STAPLES = ("milk", "bread", "bananas", "apples", "toilet paper", "yoghurt")


def generate(random: Random) -> Sample:
    rows = []
    for basket in range(1, _BASKETS + 1):
        occasions = random.sample(_OCCASIONS, random.choice((1, 1, 1, 2)))
        products = {product for goods in occasions for product in goods if random.random() < 0.65}
        products |= {product for product in _STAPLES if random.random() < 0.12}
        rows += [{"basket_id": basket, "product": product} for product in sorted(products)]
    return Sample(
        "baskets",
        "aisles",
        rows,
        {
            "Which products go together?": "select topic_id, tags from aisles.distinct_topics",
            "What are limes bought for?": "from aisles.topics_of('limes')",
            "What else might this basket need?": "from aisles.recommend(['limes', 'gin'], k := 3)",
        },
    )

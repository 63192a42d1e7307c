"""Customers who send each other gifts, in loosely tied towns with close circles inside."""

from random import Random

from covey.demo import shop

_TOWNS = 8
_TOWN_SIZE = 60
_CIRCLES_A_TOWN = 3


def generate(random: Random) -> shop.Sample:
    everyone = random.sample(range(1, shop.CUSTOMERS), _TOWNS * _TOWN_SIZE)
    groups = [(everyone, 2 * _TOWNS)]
    for start in range(0, len(everyone), _TOWN_SIZE):
        town = everyone[start : start + _TOWN_SIZE]
        groups.append((town, random.randint(3, 5) * len(town)))
        for number in range(_CIRCLES_A_TOWN):
            circle = town[number::_CIRCLES_A_TOWN][: random.randint(4, 9)]
            groups.append((circle, random.randint(8, 14) * len(circle)))
    pairs = [random.sample(group, 2) for group, gifts in groups for _ in range(gifts)]
    random.shuffle(pairs)
    rows = [{"giver": shop.customer(a), "receiver": shop.customer(b)} for a, b in pairs]
    someone = shop.customer(everyone[0])
    return shop.Sample(
        "gifts",
        "circles",
        rows,
        {
            "Which circles of gift givers are the closest?": (
                "from circles.communities order by max_level desc, community_id limit 5"
            ),
            f"Which circles is {someone} in?": f"from circles.communities_of('{someone}')",
        },
    )

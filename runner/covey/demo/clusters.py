"""The shop's visits: cookies, logins and devices, which `people` joins into persons."""

from datetime import timedelta
from random import Random

from covey.demo.shop import CUSTOMERS, OPENING_DAY, Sample, customer
from covey.engines import Row

_BUYER = 100  # Bought a used phone from the customer before, which wrongly merges the two.
_GIVEN_NAMES = ("Ada", "Bo", "Carmen", "Dev", "Elif", "Femi", "Gus", "Hana", "Ivo", "Jun", "Kai")
_SURNAMES = ("Alder", "Birch", "Cedar", "Elm", "Hazel", "Larch", "Maple", "Rowan", "Willow")
_TOWNS = ("Ashford", "Brookby", "Clifton", "Dunmore", "Eastwick", "Fairview", "Glenside")


def generate(random: Random) -> Sample:
    visits = [visit for number in range(1, CUSTOMERS + 1) for visit in _visits(number, random)]
    return Sample(
        "logins",
        "people",
        sorted(visits, key=lambda visit: visit["seen_at"]),
        {
            "Which cookies and devices are one customer's?": "from people.cluster_of('user0042')",
            "Why are two logins together?": "from people.why('user0099', 'user0100')",
            "What was kept from linking everybody?": "from people.excluded",
        },
    )


def _visits(number: int, random: Random) -> list[Row]:
    devices = [f"dev-{number:04}-{n}" for n in range(random.choice([1, 1, 2, 2, 3]))]
    if number == _BUYER:
        devices.append(f"dev-{number - 1:04}-0")
    visits = []
    for device in devices:
        for _ in range(random.choice([1, 1, 2, 4])):
            cookie = f"c-{random.getrandbits(40):010x}"
            logins = [customer(number), *["anonymous", None][: random.randrange(3)]]
            for login in logins:
                seen_at = OPENING_DAY + timedelta(minutes=random.randrange(180 * 24 * 60))
                ids = {"cookie": cookie, "login": login, "device": device}
                visits.append({"seen_at": seen_at, **ids, **_details(number, login)})
    return visits


def _details(number: int, login: str | None) -> Row:
    """The shop knows a visitor's name and town only while they are logged in."""
    if login != customer(number):
        return {"name": None, "town": None}
    name = " ".join(names[number % len(names)] for names in (_GIVEN_NAMES, _SURNAMES))
    return {"name": name, "town": _TOWNS[number % len(_TOWNS)]}

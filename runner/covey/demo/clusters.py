"""The shop's visits: cookies, logins and devices, which `people` joins into persons."""

from datetime import timedelta
from random import Random

from covey.demo.shop import CUSTOMERS, OPENING_DAY, Sample, customer
from covey.engines import Row

_DAYS = 180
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
    is_merged = number in (_BUYER - 1, _BUYER)  # Together, they are the largest cluster.
    owned = 2 if is_merged else random.choice([1, 1, 2, 2, 3])
    devices = [(f"dev-{number:04}-{n}", range(_DAYS - 10)) for n in range(owned)]
    if number == _BUYER:
        devices.append((f"dev-{number - 1:04}-0", range(_DAYS - 10, _DAYS)))
    visits = []
    for device, days in devices:
        sessions = (3 if days.start == 0 else 1) if is_merged else random.choice([1, 1, 2, 4])
        for _ in range(sessions):
            cookie = f"c-{random.getrandbits(40):010x}"
            logins = [customer(number), *["anonymous", None][: random.randrange(3)]]
            for login in logins[:1] if is_merged else logins:
                seen_at = OPENING_DAY + timedelta(random.choice(days), 60 * random.randrange(1440))
                ids = {"cookie": cookie, "login": login, "device": device}
                visits.append({"seen_at": seen_at, **ids, **_details(number, login)})
    return visits


def _details(number: int, login: str | None) -> Row:
    """The shop knows a visitor's name and town only while they are logged in."""
    if login != customer(number):
        return {"name": None, "town": None}
    name = " ".join(names[number % len(names)] for names in (_GIVEN_NAMES, _SURNAMES))
    return {"name": name, "town": _TOWNS[number % len(_TOWNS)]}

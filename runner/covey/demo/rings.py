"""The shop's orders, with planted rings for `fraud` to find and a café that it must not blame."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from random import Random

from covey.demo.shop import CUSTOMERS, OPENING_DAY, Sample, customer
from covey.engines import Row

CAFE_IP = "203.0.113.7"
_DAYS = 180


def generate(random: Random) -> Sample:
    orders = [*_honest(random), *_card_tester(random), *_device_farms(random)]
    orders.sort(key=lambda order: order["ordered_at"])
    for order in orders:
        order["charged_back"] = "true" if random.random() < _chargeback_rate(order) else "false"
    flagged = "select ring_id, size, card_count, spent, known_fraud, decision from fraud.cases"
    return Sample(
        "orders",
        "fraud",
        [{"order_id": n, **order} for n, order in enumerate(orders, 10_001)],
        {
            "Which rings need a decision?": flagged,
            "Does the café's IP tie strangers?": f"from fraud.keys where key_value = '{CAFE_IP}'",
        },
    )


def _chargeback_rate(order: Row) -> float:
    """The smallest of the device farms pays for what it orders, so its case can be cleared."""
    if order["email"].startswith("promo0-"):
        return 0
    return 0.004 if order["email"].endswith("@example.com") else 0.7


def _order(random: Random, at: datetime, card: str, email: str, device: str, ip: str) -> Row:
    amount = round(random.lognormvariate(3.5, 0.7), 2)
    return {
        "ordered_at": at,
        "amount": amount,
        "card": card,
        "email": email,
        "device": device,
        "ip": ip,
    }


def _moment(random: Random) -> datetime:
    return OPENING_DAY + timedelta(minutes=random.randrange(_DAYS * 24 * 60))


def _card(random: Random) -> str:
    return f"card-{random.getrandbits(40):010x}"


def _honest(random: Random) -> Iterator[Row]:
    for number in range(1, CUSTOMERS + 1):
        cards = [_card(random) for _ in range(random.choice([1, 1, 1, 2]))]
        email, device = f"{customer(number)}@example.com", f"dev-{number:04}-0"
        home = f"10.{number // 250}.{number % 250}.{random.randrange(2, 250)}"
        for _ in range(random.choice([1, 1, 1, 2, 2, 3, 5])):
            typed = email.capitalize() if random.random() < 0.1 else email
            yield _order(random, _moment(random), random.choice(cards), typed, device, home)
        if number % 20 == 0:  # One guest a day orders from the café.
            at = OPENING_DAY + timedelta(days=number // 20, minutes=random.randrange(480, 1080))
            yield _order(random, at, cards[0], email, device, CAFE_IP)


def _card_tester(random: Random) -> Iterator[Row]:
    """One email tries twenty cards in an evening, from ever new devices and addresses."""
    start = _moment(random)
    for n in range(20):
        at = start + timedelta(minutes=7 * n)
        yield _order(
            random, at, _card(random), "deals@example.net", f"dev-x-{n}", f"198.51.100.{n + 1}"
        )


def _device_farms(random: Random) -> Iterator[Row]:
    """Many new accounts on two devices, with one card that gives the pair away."""
    for farm in range(3):
        start, shared = _moment(random), _card(random)
        for n in range(6 + 3 * farm):
            card = shared if n < 2 else _card(random)
            email, device = f"promo{farm}-{n}@example.org", f"dev-farm{farm}-{n % 2}"
            at = start + timedelta(hours=5 * n)
            yield _order(random, at, card, email, device, f"192.0.2.{20 * farm + n + 1}")

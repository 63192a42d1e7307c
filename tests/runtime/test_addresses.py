import pytest

from covey import CoveyError, addresses


@pytest.mark.parametrize(
    ("written", "stored"),
    [
        ("postgresql://ann:secret@db:5432/shop", "postgresql://ann@db:5432/shop"),
        ("postgresql://ann:s@e/c:r?et@db/shop", "postgresql://ann@db/shop"),
        ("postgresql://ann@db:5432/shop?password=s@x", "postgresql://ann@db:5432/shop"),
        ("postgres://db/shop?password=s&sslmode=require", "postgres://db/shop?sslmode=require"),
        ("postgresql://ann:${PASSWORD}@db/shop", "postgresql://ann:${PASSWORD}@db/shop"),
        ("postgresql://db:5432/shop?user=ann@work", "postgresql://db:5432/shop?user=ann@work"),
        ("${SHOP_DB}", "${SHOP_DB}"),
        ("drops/a:b@c.csv", "drops/a:b@c.csv"),
    ],
)
def test_a_stored_address_has_no_password(written, stored):
    assert addresses.storable(written) == stored


def test_variables_are_filled_in_or_named(monkeypatch):
    monkeypatch.setenv("SHOP_HOST", "db")
    monkeypatch.delenv("SHOP_NAME", raising=False)
    assert addresses.expanded("postgresql://${SHOP_HOST}/$x") == "postgresql://db/$x"
    with pytest.raises(CoveyError, match="SHOP_NAME is not set"):
        addresses.expanded("postgresql://${SHOP_HOST}/${SHOP_NAME}")

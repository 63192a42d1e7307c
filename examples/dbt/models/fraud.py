from covey.dbt import build


def model(dbt, session):
    fraud = build(
        dbt,
        session,
        "rings",
        dbt.ref("orders"),
        id="order_id",
        time="ordered_at",
        keys=["email", "card"],
        review=["card_count >= 2"],
    )
    return fraud["rings"]

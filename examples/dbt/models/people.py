from covey.dbt import build


def model(dbt, session):
    people = build(dbt, session, "clusters", dbt.ref("orders"), keys=["email", "card"])
    return people["members"]

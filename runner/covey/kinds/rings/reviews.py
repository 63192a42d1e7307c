"""The steps that apply analysts' verdicts. `operations/review.py` records them."""

from covey.runtime.run import Run


def keep(run: Run) -> None:
    """Stores `_reviews` for a build."""
    run.keep("build/reviews" if run.state.get("reviews") else "empty/_reviews", name="_reviews")


def replace(run: Run) -> bool:
    """Renews `_reviews` for an update, and says whether `changed_reviews` may alter any ring."""
    if not (run.state.get("reviews") or (run.previous or {}).get("reviews")):
        return False
    run.step("build/reviews")
    changed = run.step("update/changed_reviews")
    run.step("update/renewed_reviews", inline=True)
    run.delete("_reviews", "changed_reviews", on=["id"])
    run.insert("_reviews", "renewed_reviews")
    return bool(changed and run.state["counts_fraud"])

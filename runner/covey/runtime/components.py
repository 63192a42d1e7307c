"""Connected components by pairing rounds, for every kind that needs them.

In each round, every node points to its smallest neighbour, the pointers are followed to their ends,
and each pair is replaced by the pair of its two ends. Take the pairs 1-4, 2-3 and 3-4:

    round 1   pointers 3 -> 2 and 4 -> 1   pairs left: 1-2 (from 3-4)
    round 2   pointer  2 -> 1              pairs left: none

Putting the rounds' pointers together, last round first, labels 2, 3 and 4 with 1. The number of
rounds grows with the logarithm of a component's size, however long its chains are.
"""

from covey.runtime.run import Run


def label_components(run: Run, pairs: str) -> None:
    """Finds the components of `pairs`, whose rows are BIGINT nodes `low` < `high`.

    Leaves `labels` (node, label): each node but the smallest of its component, with that smallest.
    """
    run.alias("open_pairs", of=pairs)
    for last in run.rounds():
        run.step("runtime/components/references", name="pointers")
        run.step("runtime/components/doubled", name="pointers")
        while run.one("runtime/components/unsettled")["pointers"]:
            run.step("runtime/components/doubled", name="pointers")
        run.alias(f"pointers_{last}", of="pointers")
        if not run.step("runtime/components/contracted", name="open_pairs", round=last):
            break
    run.forget("open_pairs", "pointers")
    for number in range(last, 0, -1):
        pointers = f"pointers_{number}"
        run.step(
            "runtime/components/composed", name="labels", pointers=pointers, is_last=number == last
        )
        run.forget(pointers)

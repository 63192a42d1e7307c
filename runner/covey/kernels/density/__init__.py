"""Nested communities of a weighted graph, and the spanning trees that prove one.

A set of nodes is dense enough for level k if, however it is cut into p parts, the weight between
the parts is more than k(p - 1). The largest such sets are the communities of level k.

    edge     0-1  0-2  1-2  1-3  3-4     nodes       weakest cut              lasts to level
    weight    2    3    2    1    2      all five    weight 1, in 2 parts     0
                                         {0, 1, 2}   weight 7, in 3 parts     3, as 7 > 3 * 2
                                         {3, 4}      weight 2, in 2 parts     1

>>> import numpy as np
>>> from covey.kernels.density.hierarchy import hierarchy
>>> from covey.kernels.runtime import new_stop
>>> low, high = np.array([[0, 0, 1, 1, 3], [1, 2, 2, 3, 4]], np.int32)
>>> tree = hierarchy(low, high, np.array([2, 3, 2, 1, 2]), None, 1, new_stop())
>>> tree.max_levels.tolist(), tree.parents.tolist()
([0, 3, 1], [-1, 0, 0])
>>> tree.edge_communities.tolist()
[1, 1, 1, 0, 2]

    hierarchy.py     the whole tree: shares the work among threads, and numbers the communities
    pieces.py        chooses which levels to test, and divides the graph by each answer
    orientation.py   tests one level
    overlap.py       the share of neighbours that an edge's ends have in common, for `--groups`
    cores.py         chooses the communities that stand for groups, for `--groups`
    forests.py       lists the spanning trees of a community, for `covey trees`
    graph.py         the arrays that hold a graph
"""

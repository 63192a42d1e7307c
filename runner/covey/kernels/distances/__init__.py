"""The searches, walks and solves behind a distances model.

A node's label lists hubs with their distances, such that any two connected nodes both list a hub on
a shortest route between them. Take the path 0 - 1 - 2, with lengths 3 and 4. Node 1 has the most
edges, so it is the first hub. Every route passes through it, so the others list only it and
themselves, and 0 to 2 is 3 + 4.

>>> import numpy as np
>>> from covey.kernels.distances.graph import components, graph_of
>>> from covey.kernels.distances.sketches import sketch
>>> from covey.kernels.runtime import new_stop
>>> graph = graph_of(3, np.array([0, 1]), np.array([1, 2]), np.array([3.0, 4.0]))
>>> sketches = sketch(graph, components(graph), None, 0, new_stop())
>>> found = sketches.entries(np.arange(3, dtype=np.uint32), np.zeros(3, np.uint32), new_stop())
>>> found.ends.tolist(), found.hubs.tolist(), found.distances.tolist()
([0, 2, 3, 5], [1, 0, 1, 1, 2], [3.0, 0.0, 0.0, 4.0, 0.0])

    sketches.py         path sketches: whole labels, or else their first hubs and the nearest nodes
      hubs.py           which nodes become hubs, and when to give up
      order.py          the best hubs where degree is a poor guide, as on roads
      labels.py         adds one hub to the labels, by a pruned search
      nearest.py        the few nodes nearest to a node
    links.py            link sketches: bit vectors, least hashes and bands
    neighbourhoods.py   the nodes around a node
      walks.py          random walks
      hops.py           the fewest hops to each node that the walks found
    resistance.py       a point for each node
      laplacian.py      solves for voltages
      elimination.py    an approximate factor, which makes that solve quick
    graph.py            the arrays that hold a graph, its components and PageRank
    heap.py, chance.py  a priority queue, and seeded random numbers
"""

"""The search for topics, and the fit behind `recommend`.

A tag's importance in a set says how well it goes with the others, and the set's coherence is the
least importance. Take tea and jam with an NPMI of 0.55, and rye with 0.28 to each:

>>> import numpy as np
>>> from covey.kernels.topics.importance import importances
>>> npmi = np.array([[0, 0.55, 0.28], [0.55, 0, 0.28], [0.28, 0.28, 0]])
>>> importances(npmi[:2, :2].copy()).round(2).tolist()
[0.39, 0.39]
>>> importances(npmi).round(2).tolist()
[0.47, 0.47, 0.35]

Adding rye would lower the coherence from 0.39 to 0.35, so the topic is {tea, jam}.

    importance.py   the importances of one set's tags
    search.py       from each pair of tags to a topic
    folding.py      which topics are near-copies of others
    links.py        for `recommend`: the tags that each tag suggests, and the evidence for them
    dense.py        for `recommend`: more links among the popular tags, where sets are long
    blend.py        for `recommend`: the weights that turn that evidence into one score
    graph.py        the arrays that hold pairs and sets
"""

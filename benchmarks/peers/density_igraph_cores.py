"""Reads an edge list into igraph and finds its plain k-cores, which ignore weights."""

import sys

import igraph
import numpy as np

rows = np.loadtxt(sys.argv[1], np.int64, delimiter=",", skiprows=1)
print(max(igraph.Graph(edges=rows[:, :2]).coreness()))

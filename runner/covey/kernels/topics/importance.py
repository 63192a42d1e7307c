"""Importances: the top eigenvalue of a set's NPMI matrix times its unit eigenvector.

The matrix is symmetric, zero on the diagonal and positive elsewhere, so the top eigenvector is
unique and positive. The result depends on the matrix alone, never on how the set was reached.
"""

import numpy as np

from covey.kernels.runtime import Floats, kernel

SETTLED = 1e-13  # The eigenvector is found once a power step moves no element by this much.
POWER_STEPS = 100  # If this many don't settle it, the matrix is squared and they start again.
SQUARINGS = 60  # The most times that it is squared.


@kernel
def _multiply(matrix: Floats, vector: Floats, product: Floats) -> None:
    for column in range(len(vector)):
        product[column] = 0.0
    for row in range(len(vector)):
        factor = vector[row]
        for column in range(len(vector)):
            product[column] += factor * matrix[row, column]


@kernel
def _settle(matrix: Floats, shift: float, vector: Floats, product: Floats) -> bool:
    """Power steps on `vector`, in place. True if it stopped moving."""
    for _ in range(POWER_STEPS):
        _multiply(matrix, vector, product)
        squares = 0.0
        for i in range(len(vector)):
            product[i] += shift * vector[i]
            squares += product[i] * product[i]
        scale, moved = 1.0 / np.sqrt(squares), 0.0
        for i in range(len(vector)):
            moved = max(moved, abs(product[i] * scale - vector[i]))
            vector[i] = product[i] * scale
        if moved < SETTLED:
            return True
    return False


@kernel
def _squared(matrix: Floats, shift: float) -> Floats:
    """The square of `matrix + shift·I`, scaled to trace 1."""
    size = len(matrix)
    square = np.empty((size, size))
    trace = 0.0
    for row in range(size):
        _multiply(matrix, matrix[row], square[row])
        for column in range(size):
            square[row, column] += 2 * shift * matrix[row, column]
        square[row, row] += shift * shift
        trace += square[row, row]
    for row in range(size):
        for column in range(size):
            square[row, column] /= trace
    return square


@kernel
def importances(matrix: Floats) -> Floats:
    size = len(matrix)
    vector, product = np.empty(size), np.empty(size)
    total = 0.0
    for row in range(size):
        vector[row] = 1.0 / np.sqrt(size)
        for column in range(size):
            total += matrix[row, column]
    # The other eigenvalues lie around minus the mean weight, so this shift takes them towards 0.
    # It also ends the swing between two sides that a star-like set would keep up.
    shift = total / (size * (size - 1))
    power = matrix
    for _ in range(SQUARINGS):
        if _settle(power, shift, vector, product):
            break
        # Two loosely tied halves have nearly equal eigenvalues. Each squaring doubles the gap.
        power, shift = _squared(power, shift), 0.0
    _multiply(matrix, vector, product)
    return product

"""Separation and monotone likelihood (Albert and Anderson 1984; Bryson and Johnson 1981).

A logistic or Cox likelihood never falls along a direction b with `comparisons @ b ≥ 0`. If some comparison is then
strictly positive the likelihood keeps rising, and in the limit that comparison is predicted with certainty.
"""

import numpy as np

from sapengine.methods.models.arrays import Flags, Floats

_ROUNDING_PER_ROW = 1e-13


def separated(comparisons: Floats) -> Flags:
    """Which rows one such direction makes strictly positive; none if the likelihood has a finite maximum.

    By Stiemke's lemma there is no such direction exactly when positive weights make the rows sum to zero. The shortest
    sum with weights of at least 1 is a non-negative least-squares problem, and if it is not zero it is a direction.
    """
    from scipy.optimize import nnls  # slow to import, and ordinary data never need it

    lengths = np.linalg.norm(comparisons, axis=1, keepdims=True)
    rows = comparisons / np.where(lengths > 0, lengths, 1)
    try:
        weights = 1 + nnls(rows.T, -rows.sum(axis=0))[0]
    except RuntimeError:  # out of iterations: separation is unproven
        return np.zeros(len(rows), dtype=np.bool_)
    margins = rows @ (weights @ rows)
    tolerance = _ROUNDING_PER_ROW * weights.sum()
    proven: Flags = (margins > tolerance) & (margins.min() >= -tolerance)
    return proven

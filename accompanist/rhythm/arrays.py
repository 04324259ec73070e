"""Array types, and two small algorithms that several models use."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


def shares(counts: Floats) -> Floats:
    """Each row scaled to sum to 1."""
    return np.asarray(counts / counts.sum(axis=-1, keepdims=True))


def steady_choice(merits: Floats, change_cost: float) -> tuple[list[int], float]:
    """The column for each row that gives most merit in all, when every change of column has a cost."""
    totals, sources, columns = np.zeros(merits.shape[1]), [], np.arange(merits.shape[1])
    for row in merits:
        floor = totals.max() - change_cost
        sources.append(np.where(totals >= floor, columns, totals.argmax()))
        totals = np.maximum(totals, floor) + row
    path = [int(totals.argmax())]
    for source in sources[:0:-1]:
        path.append(int(source[path[-1]]))
    return path[::-1], float(totals.max())

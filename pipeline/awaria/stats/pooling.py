"""Classes pooled until a χ² test can be trusted."""

import numpy as np

LEAST_EXPECTED = 5.0


def pooled_starts(expected: np.ndarray) -> np.ndarray:
    """The first class of each pool, for `np.add.reduceat`. A short remainder joins the pool before it."""
    starts, held = [0], 0.0
    for position, count in enumerate(expected.tolist()):
        held += count
        if held >= LEAST_EXPECTED - 1e-9:
            starts.append(position + 1)
            held = 0.0
    return np.array(starts[:-1] or [0])

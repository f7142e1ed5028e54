"""Times RAS in POT and in ipfn. Prints the seconds of the faster, and both times.

Usage: ras.py NODES FILE. The file holds little-endian doubles: the row sums, the column sums, and the prior row by row.
"""

import contextlib
import io
import sys
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np
import ot
from ipfn import ipfn
from numpy.typing import NDArray

ACCURACY = 1e-10
MOST_ROUNDS = 500

Numbers = NDArray[np.float64]


def by_pot(rows: Numbers, columns: Numbers, costs: Numbers, rounds: int) -> Numbers:
    return np.asarray(ot.sinkhorn(rows, columns, costs, 1.0, numItermax=rounds, stopThr=0.0, warn=False))


def by_ipfn(rows: Numbers, columns: Numbers, prior: Numbers, rounds: int) -> Numbers:
    solver = ipfn.ipfn(
        prior.copy(), [rows, columns], [[0], [1]], convergence_rate=0.0, max_iteration=rounds - 1, rate_tolerance=0.0
    )
    with contextlib.redirect_stdout(io.StringIO()):
        return np.asarray(solver.iteration())


def shortest_time(solve: Callable[[int], Numbers], rows: Numbers, columns: Numbers) -> float:
    """The rounds are found beforehand, so that a peer is not charged for any that it does not need."""
    for rounds in range(1, MOST_ROUNDS):
        matrix = solve(rounds)
        errors = np.concatenate([matrix.sum(axis=1) / rows, matrix.sum(axis=0) / columns]) - 1
        if np.abs(errors).max() <= ACCURACY:
            return min(timeit.repeat(partial(solve, rounds), number=1, repeat=5))
    return float("inf")


def main() -> None:
    nodes = int(sys.argv[1])
    numbers = np.fromfile(sys.argv[2], dtype="<f8")
    rows, columns, prior = numbers[:nodes], numbers[nodes : 2 * nodes], numbers[2 * nodes :].reshape(nodes, nodes)
    # POT takes costs and not a prior. Making them is not timed.
    with np.errstate(divide="ignore"):
        costs = -np.log(prior)
    pot = shortest_time(partial(by_pot, rows, columns, costs), rows, columns)
    other = shortest_time(partial(by_ipfn, rows, columns, prior), rows, columns)
    print(min(pot, other), f"POT {1000 * pot:.1f} ms, ipfn {1000 * other:.1f} ms")


if __name__ == "__main__":
    main()

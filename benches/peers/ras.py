"""Times RAS from a dense prior to the scaled matrix, in reweave and in POT. Prints the seconds of each.

Usage: ras.py NODES
"""

import sys
import timeit
from functools import partial

import numpy as np
import ot
import reweave
from numpy.typing import NDArray

ACCURACY = 1e-10
MOST_ROUNDS = 500

Numbers = NDArray[np.float64]


def by_pot(totals: Numbers, prior: Numbers, rounds: int) -> Numbers:
    with np.errstate(divide="ignore"):
        costs = -np.log(prior)
    return np.asarray(ot.sinkhorn(totals[0], totals[1], costs, 1.0, numItermax=rounds, stopThr=0.0, warn=False))


def by_reweave(totals: Numbers, prior: Numbers) -> Numbers:
    return np.asarray(reweave.fit(totals.T, model="maxent", prior=prior).pairs(matrix=True))


def sums_of(matrix: Numbers) -> Numbers:
    return np.array([matrix.sum(axis=1), matrix.sum(axis=0)])


def meets(totals: Numbers, matrix: Numbers) -> bool:
    return bool(np.abs(sums_of(matrix) / totals - 1).max() <= ACCURACY)


def main() -> None:
    nodes = int(sys.argv[1])
    random = np.random.default_rng(5)
    sizes = random.lognormal(size=nodes)
    prior = np.outer(sizes, sizes) * random.lognormal(size=(nodes, nodes))
    np.fill_diagonal(prior, 0)
    totals = sums_of(prior * random.lognormal(sigma=0.3, size=prior.shape))
    if not meets(totals, by_reweave(totals, prior)):
        sys.exit("reweave missed the totals")
    # Found beforehand, so that POT is not charged for any round that it does not need.
    rounds = next(rounds for rounds in range(1, MOST_ROUNDS) if meets(totals, by_pot(totals, prior, rounds)))
    calls = [partial(by_reweave, totals, prior), partial(by_pot, totals, prior, rounds)]
    print(*(min(timeit.repeat(call, number=1, repeat=7)) for call in calls))


if __name__ == "__main__":
    main()

"""Times a contagion rule in SciPy, with every bank's failure iterated at once. Prints the seconds, and how it ran.

Usage: scipy_contagion.py debtrank|cascade BANKS CLAIMS. A line of BANKS is a bank's equity and the loss that reweave
finds when it fails, and one of CLAIMS is a lender, a borrower and an amount.
"""

import sys
import timeit
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

#: The most by which a loss share may be off, as in reweave's `debtrank`.
ACCURACY = 1e-11
MOST_ROUNDS = 2000

Shares = NDArray[np.float64]
Sparse: TypeAlias = "scipy.sparse.csr_array[np.float64]"


def debtrank_round(leverage: Sparse, shares: Shares) -> Shares:
    after: Shares = np.asarray(leverage @ shares)
    np.fill_diagonal(after, 1.0)
    return np.minimum(after, 1.0, out=after)


def dense_cascade_round(leverage: Sparse, shares: Shares) -> Shares:
    return debtrank_round(leverage, (shares >= 1).astype(float))


def iterate(one_round: Callable[[Sparse, Shares], Shares], leverage: Sparse, rounds: int) -> Shares:
    shares = np.eye(leverage.shape[0])
    for _ in range(rounds):
        shares = one_round(leverage, shares)
    return shares


def sparse_cascade(leverage: Sparse, rounds: int) -> Sparse:
    start = shares = scipy.sparse.eye_array(leverage.shape[0], format="csr")
    for _ in range(rounds):
        shares = start + leverage @ (shares >= 1)
        np.minimum(shares.data, 1.0, out=shares.data)
    return shares


def fewest_rounds(one_round: Callable[[Sparse, Shares], Shares], leverage: Sparse) -> tuple[int, Shares]:
    """Found beforehand, with the solution, so that the baseline is not charged for any test of convergence."""
    solution = np.eye(leverage.shape[0])
    for _ in range(MOST_ROUNDS):
        earlier, solution = solution, one_round(leverage, solution)
        if np.array_equal(earlier, solution):
            break
    rounds, shares = 0, np.eye(leverage.shape[0])
    while np.abs(shares - solution).max() > ACCURACY:
        rounds, shares = rounds + 1, one_round(leverage, shares)
    return rounds, solution


def shortest_time(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=5))


def main() -> None:
    rule, banks_path, claims_path = sys.argv[1:]
    equity, our_losses = np.loadtxt(banks_path, unpack=True)
    claims = np.loadtxt(claims_path)
    lenders, borrowers = claims[:, 0].astype(int), claims[:, 1].astype(int)
    size = len(equity)
    leverage = scipy.sparse.csr_array((claims[:, 2] / equity[lenders], (lenders, borrowers)), shape=(size, size))

    one_round = debtrank_round if rule == "debtrank" else dense_cascade_round
    rounds, solution = fewest_rounds(one_round, leverage)
    if np.abs((equity @ solution - equity) / equity.sum() - our_losses).max() > 1e-9:
        sys.exit("the two disagree on the losses")
    how = f"{rounds} rounds"
    if rule == "cascade":
        sparse_seconds = shortest_time(lambda: sparse_cascade(leverage, rounds))
        how += f"; {1000 * sparse_seconds:.1f} ms if it keeps the losses sparse"
    print(shortest_time(lambda: iterate(one_round, leverage, rounds)), how)


if __name__ == "__main__":
    main()

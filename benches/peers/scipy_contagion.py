"""Times a contagion rule in SciPy, with every bank's failure iterated at once, in the fastest of several versions.

Usage: scipy_contagion.py RULE BANKS CLAIMS. A line of BANKS is a bank's equity, its total assets and the loss that
reweave finds when it fails, and one of CLAIMS is a lender, a borrower and an amount. It prints the seconds of a
whole test, which is the work that reweave does: building the matrix, the rounds, the sums and the spectral radius.
"""

import sys
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
from numpy.typing import NDArray

#: The most by which a loss share may be off, as in reweave's `debtrank`.
ACCURACY = 1e-11
MOST_ROUNDS = 2000

Numbers = NDArray[np.float64]
#: Dense or sparse, with a row for each bank and a column for each scenario.
Shares: TypeAlias = Any


class System:
    def __init__(self, equity: Numbers, total_assets: Numbers, claims: Numbers) -> None:
        self.equity = equity
        self.size = len(equity)
        lenders, borrowers = claims[:, 0].astype(int), claims[:, 1].astype(int)
        ratios = claims[:, 2] / equity[lenders]
        self.leverage = scipy.sparse.csr_array((ratios, (lenders, borrowers)), shape=(self.size, self.size))
        self.external = total_assets / equity - np.bincount(lenders, ratios, self.size)
        self.debts = total_assets / equity - 1


#: Yields the loss shares at the start, and after each round.
Version = Callable[[System], Iterator[Shares]]


def capped(shares: Shares) -> Shares:
    values = shares if isinstance(shares, np.ndarray) else shares.data
    np.minimum(values, 1.0, out=values)
    return shares


def dense(shares: Shares) -> Numbers:
    return np.asarray(shares if isinstance(shares, np.ndarray) else shares.toarray())


def sparse_cascade(system: System) -> Iterator[Shares]:
    start = shares = scipy.sparse.eye_array(system.size, format="csr")
    while True:
        yield shares
        shares = capped(start + system.leverage @ (shares >= 1))


def dense_rounds(system: System, passed_on: Callable[[Numbers], Numbers]) -> Iterator[Shares]:
    shares = np.eye(system.size)
    yield shares
    # The first round needs no product.
    shares = system.leverage.toarray()
    while True:
        np.fill_diagonal(shares, 1.0)
        yield capped(shares)
        shares = np.asarray(system.leverage @ passed_on(shares))


def dense_cascade(system: System) -> Iterator[Shares]:
    return dense_rounds(system, lambda shares: (shares >= 1).astype(float))


def debtrank(system: System) -> Iterator[Shares]:
    return dense_rounds(system, lambda shares: shares)


def single_hit(system: System, sparse_below: float) -> Iterator[Shares]:
    """The banks that pass their losses on are kept sparse in the rounds where they are fewer than that share."""
    shares = np.eye(system.size)
    is_new = shares > 0
    while True:
        yield shares
        is_spared = shares == 0
        passed: Shares = shares * is_new
        if np.count_nonzero(is_new) < sparse_below * is_new.size:
            places = np.nonzero(is_new)
            passed = scipy.sparse.csr_array((shares[places], places), shape=shares.shape)
        shares = capped(shares + system.leverage @ passed)
        is_new = is_spared & (shares > 0)


def sparse_clearing(system: System) -> Iterator[Shares]:
    start = losses = scipy.sparse.diags_array(system.external, format="csr")
    while True:
        yield capped(losses.copy())
        unpaid = losses.copy()
        unpaid.data = np.clip((unpaid.data - 1) / np.repeat(system.debts, np.diff(unpaid.indptr)), 0, 1)
        unpaid.eliminate_zeros()
        losses = start + system.leverage @ unpaid


def dense_clearing(system: System) -> Iterator[Shares]:
    start = losses = np.diag(system.external)
    while True:
        yield np.minimum(losses, 1.0)
        losses = start + system.leverage @ np.clip((losses - 1) / system.debts[:, None], 0, 1)


VERSIONS: dict[str, list[Version]] = {
    "cascade": [sparse_cascade, dense_cascade],
    "debtrank": [debtrank],
    "single-hit": [partial(single_hit, sparse_below=share) for share in (0.0, 0.05)],
    "clearing": [sparse_clearing, dense_clearing],
}


def after(rounds: int, version: Version, system: System) -> Shares:
    return next(islice(version(system), rounds, None))


def fewest_rounds(version: Version, system: System) -> int:
    """Found beforehand, with the solution, so that the baseline is not charged for any test of convergence."""
    solution = np.zeros((system.size, system.size))
    for shares in islice(version(system), MOST_ROUNDS):
        earlier, solution = solution, dense(shares).copy()
        if np.array_equal(earlier, solution):
            break
    errors = (np.abs(dense(shares) - solution).max() for shares in version(system))
    return next(rounds for rounds, error in enumerate(errors) if error <= ACCURACY)


def whole_test(rounds: int, version: Version, inputs: list[Numbers]) -> list[object]:
    system = System(*inputs)
    shares = after(rounds, version, system)
    has_failed = shares >= 1
    radius = scipy.sparse.linalg.eigs(system.leverage, k=1, tol=ACCURACY, return_eigenvectors=False)
    return [system.equity @ shares, shares.sum(axis=1), has_failed.sum(axis=0), has_failed.sum(axis=1), radius]


def shortest_time(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=7))


def main() -> None:
    rule, banks_path, claims_path = sys.argv[1:]
    equity, total_assets, our_losses = np.loadtxt(banks_path, unpack=True)
    inputs = [equity, total_assets, np.loadtxt(claims_path)]
    system = System(*inputs)
    times = []
    for version in VERSIONS[rule]:
        rounds = fewest_rounds(version, system)
        added = dense(after(rounds, version, system)) - dense(after(0, version, system))
        if np.abs(equity @ added / equity.sum() - our_losses).max() > 1e-9:
            sys.exit("the two disagree on the losses")
        times.append(shortest_time(partial(whole_test, rounds, version, inputs)))
    print(min(times))


if __name__ == "__main__":
    main()

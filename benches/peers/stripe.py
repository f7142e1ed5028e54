"""Times one weighted sample of graph-ensembles' stripe model. Prints its seconds, and how near it comes to the totals.

Usage: stripe.py FIRMS TABLE LINKS. A firm sells its sector's product, and buys each product as its sector does.
"""

import sys
import time

import numpy as np
import scipy.optimize
import scipy.sparse
from graph_ensembles.sparse import MultiFitnessModel
from numpy.typing import NDArray

Numbers = NDArray[np.float64]
#: The model's own fit visits every pair many times. So its parameter is found on these many, and that is not timed.
PAIRS_TRIED = 5_000_000


def parameter(sales: Numbers, sectors: NDArray[np.intp], purchases: Numbers, links: float) -> float:
    sellers, buyers = np.random.default_rng(0).integers(len(sales), size=(2, PAIRS_TRIED))
    odds = sales[sellers] * purchases[buyers, sectors[sellers]]

    def excess(logarithm: float) -> float:
        return float(np.mean(1 - 1 / (1 + np.exp(logarithm) * odds)) * len(sales) ** 2 - links)

    return float(np.exp(scipy.optimize.brentq(excess, -100, 100)))


def stripe_model(sales: Numbers, sectors: NDArray[np.intp], purchases: Numbers, links: float) -> MultiFitnessModel:
    firms, products = purchases.shape
    # It asks that each product is bought as much as it is sold, which a part of the firms does not do.
    purchases = purchases * np.bincount(sectors, sales) / purchases.sum(axis=0)
    return MultiFitnessModel(
        num_vertices=firms,
        num_labels=products,
        prop_out=scipy.sparse.csr_array((sales, (np.arange(firms), sectors)), shape=purchases.shape),
        prop_in=scipy.sparse.csr_array(purchases),
        param=np.full(products, parameter(sales, sectors, purchases, links)),
    )


def main() -> None:
    firms = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, dtype=str)
    cells = np.loadtxt(sys.argv[2], delimiter=",", skiprows=1, dtype=str)
    names, sectors = np.unique(firms[:, 3], return_inverse=True)
    table = np.zeros((len(names), len(names)))
    table[np.searchsorted(names, cells[:, 0]), np.searchsorted(names, cells[:, 1])] = cells[:, 2].astype(float)
    sales, costs = firms[:, 1:3].astype(float).T
    purchases = costs[:, None] * (table / table.sum(axis=0)).T[sectors]

    # So that the JIT is warm.
    stripe_model(sales[:2000], sectors[:2000], purchases[:2000], 1e4).sample(weights="cremb")
    model = stripe_model(sales, sectors, purchases, float(sys.argv[3]))
    started = time.perf_counter()
    sample = model.sample(weights="cremb")
    seconds = time.perf_counter() - started
    error = np.median(np.abs(sample.out_strength() / sales - 1))
    print(seconds, f"it misses the median firm's sales by {error:.0%}")


if __name__ == "__main__":
    main()

"""Times fire sales under `target` in plain NumPy, on 399 networks of tempered gravity, as docs/method.md defines it.

Usage: numpy_fire_sales.py LINKS, in a folder with banks.csv, assets.csv and reweave's sales/system.csv. It prints the
seconds in all, and those without the drawing of the networks.
"""

import sys
import time

import numpy as np
from numpy.typing import NDArray

SAMPLES = 399
FALL, IMPACT, LEVERAGE = 0.1, 0.01, 33
#: That of reweave's samples.
ACCURACY = 1e-9
MOST_STEPS = 200

Numbers = NDArray[np.float64]
Pairs = NDArray[np.bool_]


def standardised(totals: Numbers) -> tuple[Numbers, float]:
    """The scores of their logarithms, and the spread of those over the usual one."""
    logarithms = np.log(totals)
    spread = max(float(logarithms.std()), 0.1)
    return (logarithms - logarithms.mean()) / spread, spread / 2.5


def skeleton(held: Numbers, issued: Numbers, keys: list[Numbers]) -> Pairs:
    """The north-west corner rule: a link for each stretch between the two sides' running sums."""
    banks, assets = (np.argsort(-key) for key in keys)
    ends = [np.cumsum(held[banks])[:-1], np.cumsum(issued[assets])[:-1]]
    starts = np.sort(np.concatenate([[0.0], *ends]))
    rows, columns = (np.searchsorted(side, starts, side="right") for side in ends)
    linked = np.zeros((len(held), len(issued)), dtype=np.bool_)
    linked[banks[rows], assets[columns]] = True
    return linked


def scaled(weights: Numbers, held: Numbers, issued: Numbers) -> Numbers:
    """The rows are always met, and the few columns by Newton's method."""
    for _ in range(MOST_STEPS):
        weights *= (held / weights.sum(axis=1))[:, None]
        met = weights.sum(axis=0)
        if np.abs(met / issued - 1).max() <= ACCURACY:
            return weights
        hessian = np.diag(met * (1 + 1e-12) + np.abs(issued - met) / 2) - (weights / held[:, None]).T @ weights
        weights *= np.exp(np.linalg.solve(hessian, issued - met))
    sys.exit("a network did not meet its totals")


def draw(held: Numbers, issued: Numbers, links: int, random: np.random.Generator) -> Numbers:
    fullness = 2 * links / (20 * (len(held) + len(issued)))
    sides = [standardised(held), standardised(issued)]
    scores = [score for score, _ in sides]
    spreads = [spread for _, spread in sides]
    slopes, scatters = random.multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], 2)
    club_count = round(2 * np.exp(2 * random.random()))
    fitnesses, clubs = [], []
    for side, score in enumerate(scores):
        slope = 2 * fullness**0.3 * spreads[side] ** 0.7 * np.exp(0.45 * slopes[side])
        scatter = 0.5 * fullness**0.6 * np.exp(0.7 * scatters[side])
        fitnesses.append(slope * score + scatter * random.standard_normal(len(score)))
        clubs.append(random.integers(club_count, size=len(score)))
    near = random.random() * np.equal.outer(*clubs)
    log_odds = np.add.outer(*fitnesses) + 6.5 * near

    order = random.normal(1, 0.8)
    places = [random.normal(factor * score) for factor, score in zip((abs(order), order), scores, strict=True)]
    keys = log_odds + random.logistic(size=log_odds.shape)
    threshold = np.partition(keys, -links, axis=None)[-links]
    keys[skeleton(held, issued, places)] = np.inf
    is_linked = keys >= np.partition(keys, -links, axis=None)[-links]

    weights = is_linked * np.outer(held, issued) * np.exp(4.3 * near + 0.6 * np.logaddexp(0, threshold - log_odds))
    for _ in range(3):
        weights *= issued / weights.sum(axis=0)
        weights *= (held / weights.sum(axis=1))[:, None]
    scatter = 1.15 * np.mean(spreads) ** 0.8 * fullness**0.15 * random.lognormal(0, 0.2)
    tempering = (1 + 2 * weights * links / held.sum()) ** -0.2
    return scaled(weights * np.exp(scatter * tempering * random.standard_normal(weights.shape)), held, issued)


def sell(holdings: Numbers, equity: Numbers, held: Numbers, issued: Numbers) -> Numbers:
    """The columns of reweave's tables for one network, end to end. The first is the system's loss through sales."""
    first_losses = FALL * holdings
    wanted = (np.minimum(held / equity, LEVERAGE) - 1)[:, None] * first_losses
    sold = np.minimum(1, wanted / (held[:, None] - first_losses)).T @ holdings
    shocked = 1 - FALL * np.eye(len(issued))
    prices = shocked * np.exp(-sold * IMPACT / (0.1 * issued))
    start = np.minimum(1, first_losses / equity[:, None])
    end = np.minimum(1, holdings @ (1 - prices).T / equity[:, None])
    through_sales = equity @ (end - start) / equity.sum()
    by_scenario = [through_sales, equity @ start / equity.sum(), (start >= 1).sum(axis=0), (end >= 1).sum(axis=0)]
    by_bank = [end.mean(axis=1), (end >= 1).mean(axis=1)]
    return np.concatenate([[through_sales.mean()], *by_scenario, *by_bank, (shocked - prices).mean(axis=0)])


def main() -> None:
    equity, held = np.loadtxt("banks.csv", delimiter=",", skiprows=1, usecols=(1, 2), unpack=True)
    issued = np.loadtxt("assets.csv", delimiter=",", skiprows=1, usecols=1)
    random = np.random.default_rng(0)
    started = time.perf_counter()
    drawing = 0.0
    rows = []
    for _ in range(SAMPLES):
        before = time.perf_counter()
        holdings = draw(held, issued, int(sys.argv[1]), random)
        drawing += time.perf_counter() - before
        rows.append(sell(holdings, equity, held, issued))
    means, _bounds = np.mean(rows, axis=0), np.quantile(rows, [0.025, 0.975], axis=0)
    seconds = time.perf_counter() - started

    ours = np.genfromtxt("sales/system.csv", delimiter=",", names=True)["contagion_loss"]
    if abs(means[0] - ours) > 6 * np.std(rows, axis=0)[0] / np.sqrt(SAMPLES):
        sys.exit(f"the two disagree on the mean loss: {means[0]} against {ours}")
    print(seconds, seconds - drawing)


if __name__ == "__main__":
    main()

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
#: Those of reweave's samples.
TOTAL_ACCURACY, LINK_ACCURACY = 1e-9, 1e-3
MOST_ROUNDS = 5000

Numbers = NDArray[np.float64]


def relative_sizes(totals: Numbers) -> Numbers:
    return np.asarray(totals / np.exp(np.average(np.log(totals), weights=totals)))


def places(count: int, random: np.random.Generator) -> Numbers:
    points = random.standard_normal((count, 3))
    return np.asarray(points / np.linalg.norm(points, axis=1, keepdims=True))


def hidden_flows(held: Numbers, issued: Numbers, random: np.random.Generator) -> tuple[Numbers, Numbers]:
    """Each pair's affinity, and its choosiness."""
    unevenness = np.exp(random.uniform(-1.6, 0.2))
    noise, locality = unevenness * random.uniform(0.6, 1.4), unevenness * random.uniform(0, 3.6)
    slope, scatter = random.uniform(0.1, 0.85), random.uniform(0.1, 1.35)
    spread = np.minimum(3.7, np.outer(relative_sizes(held) ** -0.25, relative_sizes(issued) ** -0.25))
    squares = 2 - 2 * places(len(held), random) @ places(len(issued), random).T
    nearness = np.log(squares + 1 / (len(held) + len(issued)))
    affinity = np.exp(noise * spread * random.standard_normal(spread.shape) - locality / 2 * nearness)
    sides = [totals**slope * np.exp(scatter * random.standard_normal(len(totals))) for totals in (held, issued)]
    return affinity, np.outer(*sides)


def draw(held: Numbers, issued: Numbers, links: int, random: np.random.Generator) -> Numbers:
    """Rows, columns and the threshold are corrected in turn, each on the pairs that are linked at the time."""
    affinity, choosiness = hidden_flows(held, issued, random)
    appeal = affinity / choosiness
    of_assets = issued / (held @ affinity)
    of_banks = held / (affinity @ of_assets)
    threshold = np.quantile(of_banks[:, None] * appeal * of_assets, 1 - links / appeal.size)
    for round_ in range(MOST_ROUNDS):
        scores = of_banks[:, None] * appeal * of_assets
        is_linked = scores > threshold
        miss = np.count_nonzero(is_linked) / links - 1
        if abs(miss) > LINK_ACCURACY / 2 and round_ % 2 == 1:
            threshold *= np.exp(2 * miss)
        # A node without a link starts again from all its pairs.
        is_linked[~is_linked.any(axis=1)] = True
        is_linked[:, ~is_linked.any(axis=0)] = True
        gains, costs = affinity * is_linked, choosiness * is_linked
        earlier = of_banks
        of_banks = (held + threshold * costs.sum(axis=1)) / (gains @ of_assets)
        of_assets = (issued + threshold * costs.sum(axis=0)) / (of_banks @ gains)
        if abs(miss) <= LINK_ACCURACY and np.abs(of_banks / earlier - 1).max() <= TOTAL_ACCURACY:
            return np.asarray(np.maximum(0, of_banks[:, None] * affinity * of_assets - threshold * choosiness))
    sys.exit("a network did not meet its totals")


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

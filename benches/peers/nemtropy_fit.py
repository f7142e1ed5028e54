"""Times NEMtropy's ECM or DECM solver at its best converging settings, with its JIT warm.

Usage: nemtropy_fit.py TABLE, where TABLE is the output of `reweave reconstruct --unit 1`, whose degrees and strengths
are the constraints. Prints the seconds and the settings, or nothing if no setting converges.
"""

import contextlib
import csv
import io
import itertools
import math
import signal
import sys
import time
import warnings
from typing import NamedTuple, NoReturn

import numpy as np
from NEMtropy import DirectedGraph, UndirectedGraph
from numpy.typing import NDArray

ACCURACY = 1e-5
MOST_STEPS = 500
#: At 200 nodes it is already several times as slow as the quasi-Newton method, and its steps cannot be interrupted.
MOST_NODES_FOR_DIRECTED_NEWTON = 500
#: How long one setting may take, for each model. The directed inputs are smaller.
PATIENCE_SECONDS = {"ecm": 120.0, "decm": 20.0}

Vector = NDArray[np.float64]


class Settings(NamedTuple):
    method: str
    model: str
    start: str
    seed: int


class Attempt(NamedTuple):
    seconds: float
    steps: int


FAILED = Attempt(math.inf, 0)


def give_up(*_: object) -> NoReturn:
    raise TimeoutError


def residual(a: Vector, b: Vector, degrees: Vector, strengths: Vector, is_directed: bool) -> float:
    """With direction, each vector holds the out side and then the in side."""
    aa, bb = (np.outer(*np.split(both, 2)) if is_directed else np.outer(both, both) for both in (a, b))
    np.fill_diagonal(bb, 0.0)
    np.fill_diagonal(aa, 0.0)
    links = aa * bb / (1 + aa * bb - bb)
    axes = [1, 0] if is_directed else [1]
    expected = [cells.sum(axis=axis) for cells in (links, links / (1 - bb)) for axis in axes]
    errors = np.concatenate(expected) / np.concatenate([degrees, strengths]) - 1
    return float(np.abs(errors).max()) if bb.max() < 1 else math.inf


def solve(settings: Settings, degrees: Vector, strengths: Vector, steps: int, patience: float) -> Attempt:
    is_directed = settings.model.startswith("decm")
    graph = (DirectedGraph if is_directed else UndirectedGraph)(degree_sequence=degrees, strength_sequence=strengths)
    np.random.seed(settings.seed)  # noqa: NPY002 (NEMtropy draws from the global generator)
    signal.setitimer(signal.ITIMER_REAL, patience)
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            started = time.perf_counter()
            graph.solve_tool(settings.model, settings.method, settings.start, max_steps=steps, full_return=True)
            seconds = time.perf_counter() - started
    # Numba turns the alarm into a SystemError.
    except (TimeoutError, SystemError, ArithmeticError, np.linalg.LinAlgError):
        return FAILED
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    a, b = (np.r_[graph.x, graph.y], np.r_[graph.b_out, graph.b_in]) if is_directed else (graph.x, graph.y)
    return Attempt(seconds, graph.n_steps) if residual(a, b, degrees, strengths, is_directed) <= ACCURACY else FAILED


def main() -> None:
    warnings.simplefilter("ignore")
    signal.signal(signal.SIGALRM, give_up)
    with open(sys.argv[1], encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    family, sides = ("decm", ["out_", "in_"]) if "out_degree" in rows[0] else ("ecm", [""])
    degrees, strengths = (
        np.array([float(row[side + name]) for side in sides for row in rows]) for name in ("degree", "strength")
    )
    patience = PATIENCE_SECONDS[family]
    warm_up = np.tile([1.5, 1.4, 1.3, 1.2], len(sides)), np.tile([9.0, 8.0, 7.0, 6.0], len(sides))

    starts = [("random", 0), ("random", 1), ("random", 2), ("uniform", 0), ("strengths", 0), ("strengths_minor", 0)]
    # The likeliest winner goes first, since the others then get only as long as it took.
    methods = ["quasinewton", "newton", "fixed-point"] if family == "decm" else ["newton", "quasinewton", "fixed-point"]
    if family == "decm" and len(rows) > MOST_NODES_FOR_DIRECTED_NEWTON:
        methods.remove("newton")
    grid = itertools.product(methods, [f"{family}_exp", family], starts)
    best, fastest = None, FAILED
    for settings in (Settings(method, model, *start) for method, model, start in grid):
        solve(settings, *warm_up, 5, max(PATIENCE_SECONDS.values()))
        attempt = solve(settings, degrees, strengths, MOST_STEPS, min(patience, 1.1 * fastest.seconds))
        print(settings, attempt, file=sys.stderr)
        if attempt.seconds < fastest.seconds:
            best, fastest = settings, attempt
    if best is None:
        return

    # It is not charged for steps past the accuracy asked of it.
    steps = fastest.steps
    while (attempt := solve(best, degrees, strengths, steps, patience)) != FAILED:
        fastest, steps = min(fastest, attempt), steps - 1
    print(fastest.seconds, f"`{best.model}`, {best.method}, {best.start} start")


if __name__ == "__main__":
    main()

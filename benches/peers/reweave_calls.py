"""Times the Python package, without its import or the reading of its input. Prints the seconds.

Usage: reweave_calls.py fit|nodes|interrupt STRENGTHS LINKS
"""

import signal
import sys
import threading
import time

import pandas as pd
import reweave

ACCURACY = 1e-10
WORK_SECONDS = 1.5
MOST_CALLS = 100


def fit(strengths: "pd.Series[float]", links: float) -> float:
    times = []
    for _ in range(50):
        started = time.perf_counter()
        fitted = reweave.fit(strengths, links=links, unit=1)
        times.append(time.perf_counter() - started)
        if fitted.residual > ACCURACY:
            sys.exit(f"the residual is {fitted.residual}")
    return min(times)


def nodes(strengths: "pd.Series[float]", links: float) -> float:
    """Only the first call counts, since pandas remembers that an index has no repeats."""
    started = time.perf_counter()
    frame = reweave.fit(strengths, links=links).nodes()
    seconds = time.perf_counter() - started
    if len(frame) != len(strengths):
        sys.exit("nodes are missing")
    return seconds


def interrupt(strengths: "pd.Series[float]", links: float) -> float:
    """From the signal until the process no longer computes."""
    fitted = reweave.fit(strengths, links=links, model="tempered-gravity")
    signalled = time.perf_counter() + WORK_SECONDS
    threading.Timer(WORK_SECONDS, signal.raise_signal, [signal.SIGINT]).start()
    try:
        # A fast machine ends one call before the signal.
        for seed in range(MOST_CALLS):
            fitted.nodes(seed=seed)
    except KeyboardInterrupt:
        while True:
            busy = time.process_time()
            time.sleep(0.02)
            if time.process_time() - busy < 0.002:
                return time.perf_counter() - signalled
    sys.exit("the work ended before the signal")


def main() -> None:
    task, path, links = sys.argv[1:]
    strengths = pd.read_csv(path, index_col="node")["strength"]
    print({"fit": fit, "nodes": nodes, "interrupt": interrupt}[task](strengths, float(links)))


if __name__ == "__main__":
    main()

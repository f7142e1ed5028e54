"""Threads, forks, pickles and interruptions."""

import io
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import typing
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import reweave


def draw_two(fit, first):
    return fit.sample(count=2, seed=7, first=first)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_processes_share_the_samples_of_one_seed(banks, method):
    if method not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this system has no {method}")
    fit = reweave.fit(banks, links=90, model="tempered-gravity")
    whole = fit.sample(count=6, seed=7)
    with multiprocessing.get_context(method).Pool(2) as pool:
        parts = pool.starmap_async(draw_two, [(fit, first) for first in (0, 2, 4)]).get(timeout=120)
    pd.testing.assert_frame_equal(pd.concat(parts, ignore_index=True), whole)


def test_results_survive_a_pickle_and_a_change_to_their_input(strengths, links, banks):
    totals = strengths.to_numpy(copy=True)
    fit = reweave.fit(totals, links=100)
    totals[:] = 1
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(fit)).nodes(), fit.nodes())
    for result in [fit, reweave.evaluate(links), reweave.stress(banks, density=0.3)]:
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
        assert len(repr(result).splitlines()) <= 10


def test_threads_get_their_own_numbers_and_their_own_notes(strengths):
    def work(known):
        totals = strengths.to_frame().assign(degree=[8.0] * known + [np.nan] * (30 - known))
        fit = reweave.fit(totals, threads=1 + known % 3)
        return repr(fit), fit.nodes(intervals=0.9).to_csv()

    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(work, range(2, 20)))
    assert together == [work(known) for known in range(2, 20)]
    assert all(f"from {count} known degrees" in shown for count, (shown, _) in enumerate(together, start=2))


class Terminal(io.StringIO):
    """Sends Ctrl-C from another thread, which needs the GIL, once it has been shown progress."""

    def __init__(self):
        super().__init__()
        self.has_progress = threading.Event()
        threading.Thread(target=self.interrupt, daemon=True).start()

    def interrupt(self):
        if self.has_progress.wait(timeout=120):
            signal.raise_signal(signal.SIGINT)

    def isatty(self):
        return True

    def write(self, text):
        self.has_progress.set()
        return super().write(text)


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="threads are counted through /proc")
def test_long_work_shows_progress_and_ctrl_c_ends_it_and_its_threads(monkeypatch):
    fit = reweave.fit(np.random.default_rng(1).lognormal(size=2000), density=0.3, model="tempered-gravity")
    threads = set(os.listdir("/proc/self/task"))
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    # A shell ignores Ctrl-C in a job that it starts in the background.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # Left alone, this would take hours.
    with pytest.raises(KeyboardInterrupt):
        fit.nodes(average="sampled", samples=1_000_000)
    assert "reweave: sampling 0%" in terminal.getvalue()

    patience = time.monotonic() + 120
    while set(os.listdir("/proc/self/task")) - threads:
        assert time.monotonic() < patience, "the work goes on"
        time.sleep(0.05)
    assert len(fit.sample()) > 0


def test_the_literal_types_name_every_model(strengths):
    with pytest.raises(ValueError, match="choose from " + ", ".join(typing.get_args(reweave.Model)) + "$"):
        reweave.fit(strengths, density=0.3, model="none")

"""Samples drawn by the workers of an executor give the same result, to the last bit."""

import multiprocessing
import os
import signal
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import fields

import distributed
import pandas as pd
import pytest

import reweave

pytestmark = pytest.mark.filterwarnings("ignore::reweave.ReweaveWarning")


class Counting(Executor):
    """Calls `on_block` with the number of each block that is sent out."""

    def __init__(self, inner, on_block=lambda _: None):
        self.inner, self.on_block, self.blocks = inner, on_block, 0

    def submit(self, *arguments):
        self.blocks += 1
        future = self.inner.submit(*arguments)
        self.on_block(self.blocks)
        return future


def tables_of(result):
    if isinstance(result, pd.DataFrame):
        return [result]
    values = [getattr(result, field.name) for field in fields(result)]
    return [value for value in values if isinstance(value, pd.DataFrame)]


def assert_same(one, other):
    for mine, theirs in zip(tables_of(one), tables_of(other), strict=True):
        pd.testing.assert_frame_equal(mine, theirs, check_exact=True)


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        yield pool


CALLS = {
    "stress": lambda banks, _, **rest: reweave.stress(banks, density=[0.3, 0.5], model="tempered-gravity", **rest),
    "ranges": lambda banks, _, **rest: reweave.stress(banks, density="any", inside="30%..70%", recovery="0..1", **rest),
    "fire_sales": lambda banks, _, **rest: reweave.fire_sales(
        pd.DataFrame({"holdings": banks.interbank_assets, "equity": banks.interbank_assets / 10}),
        assets=banks.interbank_liabilities,
        density=0.4,
        **rest,
    ),
    "evaluate": lambda _, links, **rest: reweave.evaluate(
        links, ["fitness-ecm", "maxent", "tempered-gravity", "min-density"], intervals=0.9, **rest
    ),
    "nodes": lambda banks, _, **rest: reweave.fit(banks, 90, model="tempered-gravity").nodes(intervals=0.9, **rest),
    "pairs": lambda banks, _, **rest: reweave.fit(banks, 90, model="tempered-gravity").pairs(intervals=0.9, **rest),
}


@pytest.mark.parametrize("name", CALLS)
def test_processes_give_the_same_result(processes, banks, links, name):
    executor = Counting(processes)
    shared = CALLS[name](banks, links, samples=79, seed=3, executor=executor)
    assert executor.blocks > 20
    assert_same(shared, CALLS[name](banks, links, samples=79, seed=3))


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_result(banks):
    cluster = distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, distributed.Client(cluster) as client:
        victim = min(client.run(os.getpid).values())

        def kill_on_the_way(block):
            if block == 40:
                os.kill(victim, signal.SIGKILL)

        executor = Counting(client.get_executor(), kill_on_the_way)
        shared = CALLS["stress"](banks, None, executor=executor)
        assert executor.blocks > 40
        assert victim not in client.run(os.getpid, on_error="ignore").values()
    assert_same(shared, CALLS["stress"](banks, None))


def test_an_executors_error_reaches_the_caller(banks):
    closed = ThreadPoolExecutor()
    closed.shutdown()
    with pytest.raises(RuntimeError, match="shutdown"):
        CALLS["stress"](banks, None, executor=closed)
    with pytest.raises(ValueError, match="concurrent.futures.Executor"):
        CALLS["stress"](banks, None, executor=4)

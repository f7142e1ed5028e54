"""A reconstruction and a statistic of the user's own."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import reweave

pytestmark = pytest.mark.filterwarnings("ignore:.*says little")


def degrees(network):
    return (network > 0).sum(axis=1)


def test_our_own_pairs_get_our_own_scores(links):
    totals = pd.DataFrame({"out": links.groupby("source").weight.sum(), "in": links.groupby("target").weight.sum()})
    fitted = reweave.fit(totals, links=len(links))
    estimates = {"pairs": fitted.pairs(), "matrix": fitted.pairs(matrix=True)}
    found = reweave.evaluate(links, "fitness-ecm", estimates=estimates, keep_direction=True)
    scores = found.link_scores.set_index("model")
    np.testing.assert_allclose(scores.loc["pairs"], scores.loc["fitness-ecm"], rtol=1e-7)
    assert scores.misplaced["matrix"] == pytest.approx(scores.misplaced["fitness-ecm"])
    assert np.isnan(scores.auc["matrix"])
    assert found.nodes.model.unique().tolist() == ["observed", "fitness-ecm", "pairs", "matrix"]
    with pytest.raises(ValueError, match="a name for each"):
        reweave.evaluate(links, estimates=[fitted.pairs()])


def test_a_statistic_of_ones_own_equals_the_one_that_is_built_in(strengths):
    fitted = reweave.fit(strengths, density=0.3, model="tempered-gravity")
    built_in = fitted.nodes(intervals=0.9, average="sampled", samples=99)
    own = fitted.measure(degrees, samples=99, intervals=0.9)
    assert own.node.tolist() == built_in.node.tolist()
    np.testing.assert_allclose(own[["mean", "low", "high"]], built_in[["degree", "degree_low", "degree_high"]])
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        shared = fitted.measure(degrees, samples=99, intervals=0.9, executor=pool)
    pd.testing.assert_frame_equal(own, shared, check_exact=True)


def test_a_number_a_dict_and_a_fixed_network(strengths):
    fitted = reweave.fit(strengths, density=0.3, model="fitness-ecm")
    links = fitted.measure(lambda network: network.nnz / 2)
    assert len(links) == 1
    assert links.low[0] < fitted.expected_links < links.high[0]
    ranks = fitted.measure(lambda network: nx.pagerank(nx.Graph(network)), samples=39)
    assert ranks["mean"].sum() == pytest.approx(1)
    fixed = reweave.fit(strengths, model="maxent").measure(degrees)
    assert (fixed["mean"] == 29).all()
    assert fixed.low.isna().all()


def test_what_cannot_be_averaged_is_said(strengths):
    fitted = reweave.fit(strengths, density=0.3)
    for statistic, words in [
        (lambda network: None, "no real numbers"),
        (lambda network: network.toarray(), "shape"),
        (lambda network: {"a": 1}, "other keys"),
        ("pagerank", "give a function"),
    ]:
        with pytest.raises(ValueError, match=words):
            fitted.measure(statistic)
    with pytest.raises(ValueError, match="at least 39 samples"):
        fitted.measure(degrees, samples=10)
    with pytest.warns(reweave.ReweaveWarning, match="NaN"):
        fitted.measure(lambda network: np.nan if network.nnz % 4 else 1.0, samples=39)


def test_a_statistic_may_go_by_labels_and_a_mask_is_nan():
    totals = pd.DataFrame({"out": [120, 80, 45, 30, 10], "in": [90, 95, 50, 25, 25]}, index=[4, 3, 2, 1, 0])
    fitted = reweave.fit(totals, density=0.6, model="tempered-gravity")
    sent = fitted.measure(lambda matrix: pd.Series(np.ravel(matrix.sum(axis=1)), index=fitted.labels), samples=39)
    np.testing.assert_allclose(sent["mean"], totals.out)
    with pytest.raises(ValueError, match="labels or the numbers of rows"):
        fitted.measure(lambda _: {node: 1.0 for node in (2, 0, 1, 3, 4)}, samples=39)

    def masked(matrix):
        return np.ma.masked_greater(np.ravel(matrix.sum(axis=1)), 100)

    with pytest.warns(reweave.ReweaveWarning, match="NaN"):
        np.testing.assert_allclose(fitted.measure(masked, samples=39)["mean"], [np.nan, 80, 45, 30, 10])

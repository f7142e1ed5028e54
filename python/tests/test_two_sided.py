"""Two sets of nodes, and fire sales on them."""

import pickle

import networkx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import reweave

pytestmark = pytest.mark.filterwarnings("ignore::reweave.ReweaveWarning")


@pytest.fixture
def matrix():
    random = np.random.default_rng(3)
    amounts = random.lognormal(3, 1, (12, 5)).round(1) * (random.random((12, 5)) < 0.6)
    amounts[:, 0] += 1
    return pd.DataFrame(amounts, index=[f"b{bank:02}" for bank in range(12)], columns=["a1", "a2", "a3", "a4", "b00"])


@pytest.fixture
def held(matrix):
    return matrix.rename_axis(index="source", columns="target").stack().loc[lambda x: x > 0].reset_index(name="weight")


@pytest.fixture
def holders(matrix):
    totals = matrix.sum(axis=1)
    return pd.DataFrame({"bank": matrix.index, "holdings": totals.to_numpy(), "equity": totals.to_numpy() / 12})


def totals(matrix, axis):
    return matrix.sum(axis=axis).rename("strength").rename_axis("node")


@pytest.mark.parametrize("model", ["fitness-ecm", "tempered-gravity", "gravity"])
def test_a_fit_is_the_commands(command, matrix, model):
    settings = {"links": 40, "model": model}
    fit = reweave.fit(totals(matrix, 1), targets=totals(matrix, 0), **settings)
    line = "reconstruct banks.csv --targets assets.csv -o nodes.csv --pairs pairs.csv --samples 39"
    command.run(line, settings, banks=totals(matrix, 1), assets=totals(matrix, 0))
    command.assert_wrote("nodes.csv", fit.nodes(samples=39))
    command.assert_wrote("pairs.csv", fit.pairs(samples=39))
    assert fit.matrix().shape == matrix.shape
    assert networkx.is_bipartite(fit.graph()) and ("target", "b00") in fit.graph()
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(fit)).sample(), fit.sample())


@pytest.mark.parametrize(("targets", "side"), [([30, 20], "target"), ([50, 40], "source")])
def test_the_rest_comes_last_on_its_own_side(targets, side):
    nodes = reweave.fit([30, 20, 10], targets=targets, model="maxent", balance="rest").nodes()
    assert nodes[nodes.side == side].node.iloc[-1] == "(rest)"


def test_every_form_of_a_network_has_the_same_scores(command, matrix, held):
    found = reweave.evaluate(held, "gravity", two_sided=True)
    command.run("evaluate held.csv --two-sided --model gravity --out out", held=held)
    command.assert_wrote("out/nodes.csv", found.nodes, order=["model", "side", "node"])
    forms = [matrix, matrix.reset_index(names="bank"), matrix.to_numpy(), scipy.sparse.csr_array(matrix.to_numpy())]
    for form in forms:
        again = reweave.evaluate(form, "gravity", two_sided=True)
        pd.testing.assert_frame_equal(again.link_scores, found.link_scores)
    assert again.nodes.node[:17].tolist() == [*range(12), *range(5)]
    turned = reweave.evaluate(matrix.to_numpy().T, "gravity", two_sided=True, reverse=True)
    pd.testing.assert_frame_equal(turned.nodes, again.nodes)


def test_a_prior_may_be_a_matrix_without_labels(matrix):
    fit = reweave.fit(totals(matrix, 1), targets=totals(matrix, 0), prior=matrix.to_numpy(), model="maxent")
    np.testing.assert_allclose(fit.matrix().toarray(), matrix, rtol=1e-8)


def assert_same_risk(command, risk):
    for name in ("scenarios", "banks", "system", "assets"):
        command.assert_wrote(f"out/{name}.csv", getattr(risk, name))


@pytest.mark.parametrize("rule", ["target", "limit"])
def test_sales_on_known_holdings_are_the_commands(command, holders, held, matrix, rule):
    depths = pd.DataFrame({"asset": ["a2"], "depth": [500.0]})
    settings = {"rule": rule, "impact": "3%", "leverage": 15}
    line = "fire-sales banks.csv --holdings held.csv --assets depths.csv --out out"
    command.run(line, settings, banks=holders, held=held, depths=depths)
    assert_same_risk(command, reweave.fire_sales(holders, holdings=held, assets=depths, **settings))
    assert_same_risk(command, reweave.fire_sales(holders, holdings=matrix, assets={"a2": 500}, **settings))


def test_sales_on_drawn_holdings_are_the_commands(command, holders, held, matrix):
    assets = matrix.sum().rename("total").rename_axis("asset")
    shock = pd.DataFrame({"scenario": ["x", "x", "y"], "asset": ["a1", "b00", "a3"], "fall": [0.2, 0.1, 0.5]})
    settings = {"density": [0.5, 0.7], "samples": 39}
    line = "fire-sales banks.csv --assets assets.csv --shock shock.csv --prior held.csv --out out"
    command.run(line, settings, banks=holders, assets=assets, shock=shock, held=held)
    assert_same_risk(command, reweave.fire_sales(holders, assets=assets, shock=shock, prior=held, **settings))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"leverage": 0.03}, "leverage of 0.03"),
        ({"impact": 2}, "impact of 200%"),
        ({"assets": {"a1": 0}}, "`a1` has a depth of 0"),
        ({"shock": {"x": {"a1": 5}}}, "a1"),
        ({"rule": "panic"}, "panic"),
        ({"density": 0.5}, "only one"),
    ],
)
def test_nonsense_is_refused_by_name(holders, held, settings, words):
    with pytest.raises(ValueError, match=words):
        reweave.fire_sales(holders, holdings=held, **settings)

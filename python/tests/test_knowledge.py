"""A prior, distances, places and caps, in the forms that Python has them."""

import numpy as np
import pandas as pd
import pytest

import reweave

NAMES = [f"n{node}" for node in range(12)]
RANDOM = np.random.default_rng(5)
NOW = pd.DataFrame(RANDOM.lognormal(size=(12, 12)) * (RANDOM.random((12, 12)) < 0.6) * (1 - np.eye(12)), NAMES, NAMES)
BEFORE = NOW * RANDOM.uniform(0.8, 1.2, (12, 12))
BANKS = pd.DataFrame({"assets": NOW.sum(axis=1), "liabilities": NOW.sum(), "equity": 2 * NOW.sum(axis=1)})


def as_list(matrix):
    return [(source, target, weight) for (source, target), weight in matrix.stack().items() if weight > 0]


def sample(**knowledge):
    return reweave.fit(BANKS, density=0.6, **knowledge).sample(count=2, seed=1)


def test_a_prior_in_any_form_gives_the_same_samples():
    for prior in (BEFORE.to_numpy(), as_list(BEFORE), 1000 * BEFORE.iloc[::-1, ::-1]):
        pd.testing.assert_frame_equal(sample(prior=prior), sample(prior=BEFORE), rtol=1e-6)


def test_a_prior_chooses_the_model_and_pairs_get_intervals():
    fit = reweave.fit(BANKS, prior=BEFORE)
    assert "tempered-gravity" in repr(fit)
    pairs = fit.pairs(min_probability=0.5, intervals=0.9, samples=99)
    truth = NOW.stack().loc[list(zip(pairs.source, pairs.target, strict=True))].to_numpy()
    assert list(pairs)[-2:] == ["weight_low", "weight_high"]
    assert ((pairs.weight_low <= truth) & (truth <= pairs.weight_high)).mean() > 0.8


def test_ras_is_the_plain_iteration():
    expected = BEFORE.copy()
    for _ in range(500):
        expected = expected.mul(BANKS.assets / expected.sum(axis=1), axis=0)
        expected *= BANKS.liabilities / expected.sum()
    found = reweave.fit(BANKS, prior=BEFORE, model="maxent").matrix().toarray()
    np.testing.assert_allclose(found, expected, rtol=1e-9)


def test_places_and_distances_in_each_form():
    groups = {name: place % 2 for place, name in enumerate(NAMES)}
    as_frame = pd.DataFrame({"node": NAMES, "group": groups.values()})
    for places in (pd.Series(groups), as_frame, BANKS.assign(group=groups.values())):
        pd.testing.assert_frame_equal(sample(places=places), sample(places=groups))
    assert not sample(places=groups).equals(sample(model="tempered-gravity"))

    on_the_equator = {name: (0, 5 * place) for place, name in enumerate(NAMES)}
    distances = np.abs(np.subtract.outer(np.arange(12), np.arange(12)))
    pd.testing.assert_frame_equal(sample(places=on_the_equator), sample(distances=distances), rtol=1e-5)


def test_a_cap_is_an_amount_or_a_share_of_equity():
    assert sample(cap=3).weight.max() == 3
    links = sample(cap="20%")
    assert (links.weight / BANKS.equity[links.source].to_numpy()).max() == pytest.approx(0.2)
    assert reweave.stress(BANKS, density=0.6, cap="30%", samples=39).system.defaults[0] == 0


def test_evaluate_tells_the_models_in_the_networks_own_numbering():
    shuffled = as_list(NOW)[::-1]
    scores = reweave.evaluate(shuffled, ["maxent", "gravity"], prior=NOW, keep_direction=True).link_scores
    assert scores.misplaced[0] == 0 and scores.misplaced[1] > 0.3


def test_a_model_refuses_what_it_cannot_use_in_pythons_words():
    with pytest.raises(ValueError, match="cannot use a prior"):
        reweave.fit(BANKS, density=0.6, prior=BEFORE, model="gravity")
    with pytest.raises(ValueError, match=r"`n0`.*`prior_floor=1e-4`"):
        reweave.fit(BANKS, prior=BEFORE.iloc[1:, 1:], model="maxent")


def ras(totals, prior, **more):
    return reweave.fit(totals, model="maxent", prior=prior, **more)


@pytest.mark.parametrize("turn", [lambda frame: frame, lambda frame: frame.iloc[::-1, ::-1], pd.DataFrame.to_numpy])
def test_ras_of_a_matrix_is_that_of_its_links(turn):
    of_matrix, of_links = ras(BANKS, turn(BEFORE)), ras(BANKS, as_list(BEFORE))
    assert of_matrix.residual <= 1e-10 and of_matrix.expected_links == of_links.expected_links
    for options in ({}, {"min_probability": 1}, {"matrix": True}):
        pd.testing.assert_frame_equal(of_matrix.pairs(**options), of_links.pairs(**options), rtol=1e-9)
    pd.testing.assert_frame_equal(of_matrix.nodes(), of_links.nodes(), rtol=1e-9)
    np.testing.assert_allclose(of_matrix.matrix().toarray(), of_links.pairs(matrix=True), rtol=1e-9)
    assert of_matrix.matrix().nnz == of_links.expected_links


def test_ras_of_a_matrix_keeps_a_diagonal_or_two_sides():
    before, now = BEFORE + np.eye(12), NOW + 2 * np.eye(12)
    totals = pd.DataFrame({"out": now.sum(axis=1), "in": now.sum()})
    expected = ras(totals, as_list(before), diagonal="keep").pairs(matrix=True)
    pd.testing.assert_frame_equal(ras(totals, before.to_numpy(), diagonal="keep").pairs(matrix=True), expected)
    assert np.diagonal(expected).all()

    before, now = before.iloc[:, :7], now.iloc[:, :7]
    expected = ras(now.sum(axis=1), as_list(before), targets=now.sum()).pairs(matrix=True)
    np.testing.assert_allclose(ras(now.sum(axis=1), before.to_numpy(), targets=now.sum()).matrix().toarray(), expected)


def test_ras_of_a_matrix_is_checked_and_refused_as_links_are():
    with pytest.raises(ValueError, match="the other way"):
        ras(BANKS, BEFORE.to_numpy().T)
    with pytest.raises(ValueError, match="diagonal"):
        ras(BANKS, BEFORE.to_numpy() + 9 * np.eye(12))
    with pytest.raises(ValueError, match="negative"):
        ras(BANKS, BEFORE.mask(BEFORE == BEFORE.max(axis=None), -1.0))
    with pytest.raises(ValueError, match="n3.*prior_floor"):
        ras(BANKS, BEFORE.mul(BEFORE.index != "n3", axis="index").to_numpy())


def test_ras_of_a_matrix_gives_nothing_to_a_node_without_totals():
    now = NOW.mul(NOW.index != "n3", axis="index")
    totals = pd.DataFrame({"out": now.sum(axis=1), "in": now.sum()})
    of_matrix, of_links = ras(totals, BEFORE), ras(totals, as_list(BEFORE))
    assert of_matrix.expected_links == of_links.expected_links
    pd.testing.assert_frame_equal(of_matrix.pairs(), of_links.pairs(), rtol=1e-9)


def test_a_matrix_with_a_diagonal_and_a_rest_has_the_weights_of_its_pairs():
    totals = pd.DataFrame({"out": BANKS.assets + 1, "in": BANKS.liabilities})
    fit = reweave.fit(totals, model="maxent", diagonal="keep", balance="rest")
    matrix, pairs = fit.pairs(matrix=True), fit.pairs()
    assert [matrix.loc[ends] for ends in zip(pairs.source, pairs.target, strict=True)] == pairs.weight.tolist()
    np.testing.assert_array_equal(fit.matrix().toarray(), matrix)
    assert matrix["(rest)"].sum() == pytest.approx(12)

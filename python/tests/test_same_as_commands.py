"""Every number is the command's, to the last bit."""

import numpy as np
import pandas as pd
import pytest

import reweave

MODELS = ["fitness-ecm", "tempered-gravity", "gravity", "maxent", "min-density", "ecm", "wcm", "homogeneous-a"]

pytestmark = pytest.mark.filterwarnings("ignore::reweave.ReweaveWarning")


def totals_of(links, is_directed):
    """The strengths and degrees of a network, and its number of links."""
    observed = reweave.evaluate(links, "maxent", keep_direction=is_directed)
    nodes = observed.nodes.query("model == 'observed'")
    return nodes.filter(regex="^node$|strength$|degree$"), int(observed.fits.links[0])


@pytest.mark.parametrize("is_directed", [False, True])
@pytest.mark.parametrize("model", MODELS)
def test_nodes_pairs_and_samples(command, links, model, is_directed):
    totals, count = totals_of(links, is_directed)
    settings, draws = {"links": count, "model": model}, {"samples": 39, "seed": 5}
    fit = reweave.fit(totals, **settings)
    line = "reconstruct totals.csv -o nodes.csv --pairs pairs.csv --intervals 0.9 --min-probability 0.1"
    command.run(line, settings | draws, totals=totals)
    command.assert_wrote("nodes.csv", fit.nodes(intervals=0.9, **draws))
    command.assert_wrote("pairs.csv", fit.pairs(min_probability=0.1, intervals=0.9, **draws))
    if model != "maxent":
        command.run("sample totals.csv -o samples.csv --count 11 --seed 7 --first 3", settings)
        command.assert_wrote("samples.csv", fit.sample(count=11, seed=7, first=3))


def test_with_no_model_named_each_answer_has_the_commands_default(command, banks):
    fit, settings = reweave.fit(banks, links=70), {"links": 70}
    command.run("reconstruct banks.csv -o means.csv --matrix matrix.csv", settings, banks=banks)
    command.assert_wrote("means.csv", fit.nodes())
    estimate = pd.read_csv(command.folder / "matrix.csv", index_col=0)
    np.testing.assert_allclose(fit.matrix().toarray(), estimate, rtol=1e-12)
    command.run("reconstruct banks.csv -o nodes.csv --intervals 0.9", settings)
    command.assert_wrote("nodes.csv", fit.nodes(intervals=0.9))
    command.run("sample banks.csv -o samples.csv --count 2", settings)
    command.assert_wrote("samples.csv", fit.sample(count=2))

    named = {name: reweave.fit(banks, links=70, model=name) for name in ["fitness-ecm", "tempered-gravity"]}
    pd.testing.assert_frame_equal(fit.nodes(), named["fitness-ecm"].nodes())
    pd.testing.assert_frame_equal(fit.sample(), named["tempered-gravity"].sample())


def test_totals_that_only_a_star_has_are_sampled():
    star = reweave.fit({"hub": 6, "a": 1, "b": 2, "c": 3}, links=3).sample()
    assert star.source.eq("hub").all() and star.weight.tolist() == pytest.approx([1, 2, 3])


@pytest.mark.parametrize(
    "settings",
    [
        {"density": 0.4, "unit": 0.5, "exact": True},
        {"density": 0.4, "sum_directions": True},
        {"density": 0.4, "strength_column": "equity"},
        {"density": 0.4, "in_column": "equity", "out_column": "interbank_assets", "balance": "rest"},
        {"density": 0.4, "exclude": "Synthetic Ash", "balance": "scale"},
    ],
)
def test_options_of_a_fit(command, banks, settings):
    command.run("reconstruct banks.csv -o nodes.csv --average sampled", settings, banks=banks)
    command.assert_wrote("nodes.csv", reweave.fit(banks, **settings).nodes(average="sampled"))


def test_a_few_known_degrees_stand_in_for_the_links(command, strengths):
    totals = strengths.reset_index().assign(degree=[9, 12, 5] + [np.nan] * 27)
    command.run("reconstruct totals.csv -o nodes.csv", totals=totals)
    command.assert_wrote("nodes.csv", reweave.fit(totals).nodes())


def test_known_pairs(command, banks):
    known = pd.DataFrame({"source": banks.bank[:2], "target": banks.bank[2], "weight": [60, 0]})
    settings = {"links": 90, "model": "tempered-gravity"}
    command.run("reconstruct banks.csv --known known.csv --pairs pairs.csv", settings, banks=banks, known=known)
    command.assert_wrote("pairs.csv", reweave.fit(banks, known=known, **settings).pairs())


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"model": MODELS, "intervals": 0.9, "samples": 39, "seed": 3},
        {"model": MODELS, "keep_direction": True, "intervals": 0.9, "samples": 39},
        {"undirected": True, "unit": 1, "round": True, "exact": True},
        {"count_rows": True, "directed": True, "exclude": "n7", "average": "sampled"},
    ],
)
def test_evaluations(command, links, settings):
    command.run("evaluate links.csv --out out", settings, links=links)
    found = reweave.evaluate(links, **settings)
    command.assert_wrote("out/nodes.csv", found.nodes, order=["model", "node"])
    # The command writes these tables to ten digits, and a residual to two.
    found.fits["residual"] = [float(f"{residual:.1e}") for residual in found.fits.residual]
    for name in ["scores", "fits", "link-scores", "fitness"] + ["intervals"] * ("intervals" in settings):
        written = pd.read_csv(command.folder / f"out/{name}.csv")
        frame = getattr(found, name.replace("-", "_"))
        pd.testing.assert_frame_equal(frame, written, check_dtype=False, rtol=1e-9, atol=0)


@pytest.mark.parametrize(
    "settings",
    [
        {"density": [0.2, 0.4]},
        {"links": 80, "contagion": "clearing", "recovery": 0.8, "shock": "external:8%", "seed": 2},
        {"density": 0.3, "contagion": "debtrank", "model": "gravity", "shock": "equity:5%", "intervals": 0.8},
        {"density": 0.3, "contagion": "single-hit", "model": "maxent", "exclude": "Synthetic Ash", "balance": "rest"},
    ],
)
def test_stress_tests(command, banks, settings):
    command.run("stress banks.csv --out risk --samples 39", settings, banks=banks)
    risk = reweave.stress(banks, samples=39, **settings)
    for name in ["scenarios", "banks", "system"]:
        command.assert_wrote(f"risk/{name}.csv", getattr(risk, name))


def test_a_stress_test_of_a_known_network_and_listed_shocks(command, banks):
    claims = reweave.fit(banks, links=70, model="tempered-gravity").sample(seed=1).drop(columns="sample")
    shocks = pd.DataFrame({"scenario": ["b", "a", "b"], "bank": banks.bank[:3], "loss": [500, 210, 30]})
    line = "stress banks.csv --network claims.csv --shock shocks.csv --out risk"
    command.run(line, banks=banks, claims=claims, shocks=shocks)
    risk = reweave.stress(banks, network=claims, shock=shocks)
    for name in ["scenarios", "banks", "system"]:
        command.assert_wrote(f"risk/{name}.csv", getattr(risk, name))

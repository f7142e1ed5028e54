"""What people hold gives the same numbers, and keeps its labels."""

import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse

import reweave

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*says little")


def test_every_form_of_one_total_per_node(strengths):
    expected = reweave.fit(strengths, links=100).nodes()
    assert expected.node.tolist() == strengths.index.tolist()
    columns = strengths.reset_index().to_dict("list")
    labelled = [strengths.to_dict(), strengths.to_frame(), strengths.reset_index(), columns, pl.DataFrame(columns)]
    for totals in [*labelled, list(strengths.items())]:
        pd.testing.assert_frame_equal(reweave.fit(totals, links=100).nodes(), expected)
    for totals in [strengths.to_numpy(), strengths.tolist(), pl.Series(strengths.tolist())]:
        pd.testing.assert_frame_equal(reweave.fit(totals, links=100).nodes(), expected.assign(node=range(30)))


def test_a_graphs_strengths_are_one_total_per_node_even_under_numbers():
    graph = nx.karate_club_graph()
    nodes = reweave.fit(graph.degree(weight="weight"), links=78).nodes()
    assert np.allclose(nodes.strength, [strength for _, strength in graph.degree(weight="weight")])


def test_a_pivot_table_that_is_not_square_is_still_a_matrix(links):
    links = links[links.source != "n5"]
    table = links.pivot_table("weight", "source", "target", fill_value=0)
    found = reweave.evaluate(table, keep_direction=True)
    pd.testing.assert_frame_equal(found.scores, reweave.evaluate(links, keep_direction=True).scores)


def test_every_form_of_two_totals_per_node(banks):
    expected = reweave.fit(banks, links=90).nodes()
    sides = banks.set_index("bank").iloc[:, :2]
    pairs = dict(zip(sides.index, sides.itertuples(index=False, name=None), strict=True))
    for totals in [sides, sides.to_dict(), sides.to_dict("index"), pairs, pl.DataFrame(banks.to_dict("list")).lazy()]:
        pd.testing.assert_frame_equal(reweave.fit(totals, links=90).nodes(), expected)
    pd.testing.assert_frame_equal(reweave.fit(sides.to_numpy(), links=90).nodes(), expected.assign(node=range(16)))


def test_every_form_of_a_network(links):
    graph = nx.from_pandas_edgelist(links, edge_attr="weight", create_using=nx.DiGraph)
    matrix, by_pair = nx.to_pandas_adjacency(graph), links.set_index(["source", "target"]).weight
    expected = reweave.evaluate(links, keep_direction=True).nodes
    for network in [
        graph,
        matrix,
        matrix.iloc[:, ::-1],
        pl.DataFrame(matrix.reset_index().to_dict("list")),
        pl.DataFrame(links.to_dict("list")),
        by_pair,
        by_pair.to_frame(),
        by_pair.to_dict(),
        list(links.itertuples(index=False, name=None)),
        links.to_numpy(),
    ]:
        pd.testing.assert_frame_equal(reweave.evaluate(network, keep_direction=True).nodes, expected)
    for network in [matrix.to_numpy(), scipy.sparse.csr_array(matrix), scipy.sparse.coo_matrix(matrix)]:
        nodes = reweave.evaluate(network, keep_direction=True).nodes
        assert nodes.node.tolist() == list(range(30)) * 4
        # Multipliers are fixed only up to a constant that one side gives to the other.
        pd.testing.assert_frame_equal(nodes.iloc[:, 1:10], expected.iloc[:, 1:10], rtol=1e-8)


@pytest.mark.parametrize(
    "labels",
    [
        [40, 10, 30, 20],
        [("DE", 2), ("DE", 1), ("FR", 1), ("IT", 9)],
        ["b", 2, 0.5, ("x", 1)],
        list(pd.date_range("2020", periods=4)[::-1]),
    ],
)
def test_labels_keep_their_type_and_order(labels):
    def assert_kept(found):
        assert [(type(label), label) for label in found] == [(type(label), label) for label in labels]

    fit = reweave.fit(dict(zip(labels, [(7, 5), (3, 5), (3, 2), (1, 2)], strict=True)), density=1)
    graph = fit.graph(seed=1)
    assert_kept(fit.nodes().node)
    assert_kept(fit.pairs().source.drop_duplicates())
    assert_kept(fit.sample().source.drop_duplicates())
    assert_kept(graph)
    assert_kept(reweave.evaluate(graph, "maxent", keep_direction=True).nodes.node[:4])
    risk = reweave.stress(dict.fromkeys(labels, 2.0), network=graph)
    assert_kept(risk.banks.node)
    assert_kept(risk.scenarios.scenario)


def test_a_graph_and_a_matrix_hold_the_sample_and_the_nodes_without_links(strengths):
    strengths["n9"] = 0
    fit = reweave.fit(strengths, links=80)
    sample, graph, matrix = fit.sample(seed=7, first=2), fit.graph(seed=7, index=2), fit.matrix(seed=7, index=2)
    assert list(graph) == strengths.index.tolist() and graph.degree["n9"] == 0 and not graph.is_directed()
    assert set(graph.edges(data="weight")) == set(zip(sample.source, sample.target, sample.weight, strict=True))
    assert np.array_equal(matrix.toarray(), nx.to_numpy_array(graph))

    nodes = reweave.evaluate(graph).nodes
    idle = nodes[nodes.node == "n9"]
    assert nodes.node.tolist() == strengths.index.tolist() * 4
    assert (idle[["strength", "degree"]] == 0).all(axis=None) and idle.knn.isna().all()


def test_a_directed_matrix_has_lenders_as_rows_and_can_be_stressed(banks):
    fit = reweave.fit(banks, links=70, model="tempered-gravity")
    assert np.allclose(fit.matrix().sum(axis=1), banks.interbank_assets, rtol=1e-9)
    of_matrix, of_graph = (reweave.stress(banks, network=network) for network in (fit.matrix(index=0), fit.graph()))
    pd.testing.assert_frame_equal(of_matrix.scenarios, of_graph.scenarios)
    assert reweave.fit(banks, links=70, model="maxent").graph().number_of_edges() == 16 * 15


def test_rows_are_chosen_by_value_and_what_is_dropped_is_told(strengths):
    rows = strengths.reset_index()
    years = pd.concat([rows.assign(year=2019, strength=1.0), rows.assign(year=2020)], ignore_index=True)
    years.loc[len(years)] = ["gap", np.nan, 2020]
    fit = reweave.fit(years, links=100, where={"year": 2020}, drop_invalid=True)
    pd.testing.assert_frame_equal(fit.nodes(), reweave.fit(strengths, links=100).nodes())
    assert "for node `gap`" in repr(fit)


def test_only_numpy_and_pandas_are_imported():
    script = """
import sys
sys.modules.update(dict.fromkeys(["scipy", "networkx", "polars", "pyarrow", "matplotlib"]))
import reweave
fit = reweave.fit([(7, 5), (3, 5), (3, 2), (1, 2)], density=1)
links = fit.sample()
print(len(reweave.evaluate(links).nodes), len(reweave.stress([2, 2, 2, 2], network=links).banks))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["16", "4"]

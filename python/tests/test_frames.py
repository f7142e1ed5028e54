"""Frames and arrays whose shape is easy to mistake."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

from reweave import evaluate, fit, stress

pytestmark = pytest.mark.filterwarnings("ignore:.*says little")

HOLDINGS = np.array([[50.0, 3, 11, 0], [7, 41, 0, 5], [9, 2, 30, 17], [0, 13, 6, 22], [4, 8, 19, 1]])


def observed(network, **options):
    nodes = evaluate(network, "maxent", **options).nodes
    return nodes[nodes.model == "observed"]


def test_the_levels_of_an_index_act_as_columns(banks):
    years = pd.concat([banks.assign(year=2019), banks.assign(year=2020)]).set_index(["year", "bank"])
    with pytest.raises(ValueError, match="year"):
        stress(years, model="maxent")
    assert stress(years, model="maxent", where={"year": 2020}).banks.node.tolist() == banks.bank.tolist()


def test_an_index_of_integers_labels_the_rows_of_a_two_sided_table():
    nodes = observed(pd.DataFrame(HOLDINGS, index=range(101, 106), columns=list("wxyz")), two_sided=True)
    assert nodes.node.tolist() == [*range(101, 106), *"wxyz"]
    assert nodes.out_strength[:5].tolist() == HOLDINGS.sum(axis=1).tolist()


def test_three_columns_without_labels_are_refused_until_their_shape_is_stated():
    three = np.array([[0, 1, 5], [0, 2, 7], [1, 0, 4], [1, 2, 9], [2, 1, 3]])
    for form in (three, pd.DataFrame(three)):
        with pytest.raises(ValueError, match="could be links"):
            observed(form, two_sided=True)
        assert observed(form, two_sided=True, allow="shape").out_strength[:5].tolist() == [6, 9, 5, 12, 6]
    links = pd.DataFrame(three, columns=["source", "target", "weight"])
    assert observed(links, two_sided=True).out_strength[:3].tolist() == [12, 13, 3]


@pytest.mark.parametrize("labels", [[1, 2, 3, 4, 5], [30, 10, 50, 20, 45], list("abcde")])
@pytest.mark.parametrize("name", ["bank", None])
def test_an_arrow_table_keeps_the_index_of_its_frame(labels, name):
    frame = pd.DataFrame({"total": [120, 80, 45, 30, 10]}, index=pd.Index(labels, name=name))
    assert fit(pa.Table.from_pandas(frame), links=6).labels.tolist() == labels


def test_a_matrix_of_known_pairs_has_nan_where_nothing_is_known():
    totals = pd.DataFrame({"out": [60, 50, 45, 35], "in": [50, 55, 45, 40]}, index=list("abcd"))
    known = pd.DataFrame(np.nan, index=totals.index, columns=totals.index)
    known.loc["a", "b"], known.loc["c", "d"] = 33, 0
    as_list = fit(totals, model="maxent", known=[("a", "b", 33), ("c", "d", 0)]).pairs()
    for form in (known, known.to_numpy()):
        pd.testing.assert_frame_equal(fit(totals, model="maxent", known=form).pairs(), as_list)


@pytest.mark.parametrize("seed", range(20))
def test_what_we_return_reads_back_with_any_labels(seed, command, tmp_path):
    random = np.random.default_rng(seed)
    texts = ["NA", "007", "=1+1", "'x", 'say "hi"', "a,b", "# 1", "é中", "2020", "True", "x;y"]
    labels = [random.permutation(kind)[:5].tolist() for kind in (range(5), range(1998, 2030), texts)][seed % 3]
    sizes = random.uniform(50, 90, 5)
    fitted = fit(
        pd.DataFrame({"out": sizes, "in": np.roll(sizes, 2)}, index=pd.Index(labels, name="node")), model="maxent"
    )
    pairs = fitted.pairs()
    matrix = pairs.pivot_table("weight", "source", "target", fill_value=0)
    for network in (pairs, matrix, pa.Table.from_pandas(matrix)):
        nodes = observed(network, keep_direction=True).set_index("node")
        np.testing.assert_allclose(nodes.out_strength[labels], sizes)
    assert fit(fitted.nodes(), model="maxent").labels.tolist() == labels

    matrix.to_csv(tmp_path / "matrix.csv")
    matrix.rename(columns=str).to_parquet(tmp_path / "matrix.parquet")
    for name in ("matrix.csv", "matrix.parquet"):
        command.run(f"tidy {name} -o {name}.parquet")
        sent = pd.read_parquet(tmp_path / f"{name}.parquet").groupby("source").weight.sum()
        np.testing.assert_allclose(sent[list(map(str, labels))], sizes)


def test_a_series_of_coordinates_is_read_as_a_dict_is(strengths):
    places = {node: (place, 3.0 * place) for place, node in enumerate(strengths.index)}
    one, other = (fit(strengths, density=0.3, places=form).sample() for form in (places, pd.Series(places)))
    pd.testing.assert_frame_equal(one, other)


def test_an_arrow_table_is_read_as_a_polars_frame_is():
    columns = {"node": list("abcd"), **dict(zip("abcd", HOLDINGS[:4].T * (1 - np.eye(4)), strict=True))}
    one, other = (observed(form, keep_direction=True) for form in (pa.table(columns), pl.DataFrame(columns)))
    pd.testing.assert_frame_equal(one, other)
    assert one.out_strength[0] == 14


def test_a_sparse_matrix_stays_sparse():
    class NeverDense(scipy.sparse.csr_array):
        def toarray(self, *_):
            raise AssertionError("it was made dense")

    assert observed(NeverDense(HOLDINGS), two_sided=True).out_strength[:5].tolist() == HOLDINGS.sum(axis=1).tolist()


def test_unusual_types_of_column_are_read():
    totals = {"node": list("abcd"), "strength": [5, 4, 3, 2]}
    lists = pd.array([[1], [2], [], [3]], dtype=pd.ArrowDtype(pa.list_(pa.int64())))
    for frame in [
        pd.DataFrame(totals).assign(tags=lists, half=np.ones(4, dtype=np.float16)),
        pa.table(totals | {"node": pa.array(totals["node"], pa.string_view())}),
        pl.DataFrame(totals).cast({"strength": pl.Int128}),
    ]:
        assert fit(frame, links=4).nodes().strength.round(6).tolist() == totals["strength"]


def test_a_kept_diagonal_is_scaled_as_plain_ras_scales_it():
    table = pd.DataFrame(HOLDINGS[:4] + 1, index=list("abcd"), columns=list("abcd"))
    totals = pd.DataFrame({"out": [70.0, 50, 60, 40], "in": [80.0, 55, 45, 40]}, index=table.index)
    found = fit(totals, prior=table, model="maxent", diagonal="keep").pairs(matrix=True)
    for _ in range(500):
        table = table.mul(totals["out"] / table.sum(axis=1), axis=0)
        table = table.mul(totals["in"] / table.sum(axis=0), axis=1)
    np.testing.assert_allclose(found, table, rtol=1e-9)

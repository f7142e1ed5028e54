"""Bad input is a ValueError in Python's own words, and a doubt is a warning."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import reweave
from reweave import evaluate, fit, stress

TOTALS = {"a": 120, "b": 80, "c": 45, "d": 30, "e": 10}
LINKS = [("a", "b", 10), ("a", "c", 7), ("b", "c", 4), ("c", "d", 2), ("d", "a", 1)]
EQUITY = dict.fromkeys("abcd", 5)
SIDES = pd.DataFrame({"assets": [70, 30, 25, 15], "liabilities": [50, 50, 20, 20], "equity": 9}, index=list("abcd"))

pytestmark = pytest.mark.filterwarnings("ignore:.*says little")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fit(TOTALS), "give `links` or `density`"),
        (lambda: fit(TOTALS, links=6, density=0.5), "not both"),
        (lambda: fit(TOTALS, links="6"), "`links='6'`"),
        (lambda: fit(TOTALS, links=60), "at most 10"),
        (lambda: fit(TOTALS, links=6, model="best"), "fitness-ecm"),
        (lambda: fit(TOTALS, links=6, seed=-1), "`seed=-1`"),
        (lambda: fit(TOTALS, links=6, threads=0), "`threads=0`"),
        (lambda: fit(TOTALS | {"e": -1}, links=6), "for node `e`, the strength `-1` is negative.*drop_invalid"),
        (lambda: fit(TOTALS | {"e": None}, links=6), "for node `e`, the strength is missing"),
        (lambda: fit(TOTALS | {"e": "1,200"}, links=6), '`1,200` could have decimals or thousands.*decimal="point"'),
        (lambda: fit(TOTALS | {"e": np.inf}, links=6), "for node `e`, the strength `inf` is infinite"),
        (lambda: fit(TOTALS | {"hub": 900}, links=6), "node `hub` has strength 900"),
        (lambda: fit(pd.Series([3, 2, 2], index=list("aab")), links=2), "`a` already stands"),
        (lambda: fit(pd.Series(1.0, [f"n{n % 20_000}" for n in range(20_001)]), links=9e4), "`n0` already stands"),
        (lambda: fit([], links=1), "at least 2 nodes"),
        (lambda: fit(None, links=1), "cannot be a NoneType"),
        (lambda: fit("banks.csv", links=1), "read_csv"),
        (lambda: fit(np.ones((4, 4)), links=3), "4 columns without names"),
        (lambda: fit(nx.path_graph(4), links=3), "`evaluate`"),
        (lambda: fit(pd.DataFrame({"id": [1, 2, 3], "x": 2, "y": 3}), links=2), "`strength_column`"),
        (lambda: fit(SIDES, links=9, out_column="lent"), "no column `lent`.*`out_column`"),
        (lambda: fit(SIDES.assign(assets=SIDES.assets * 1.1), links=9), '`balance="rest"`'),
        (lambda: fit(SIDES, links=9, model="tempered-gravity", known=[("a", "z", 1)]), "`known`.*`z` is not among"),
        (lambda: fit(TOTALS, links=6).nodes(intervals=95), "such as 0.95"),
        (lambda: fit(TOTALS, links=6).pairs(min_probability=2), "from 0 to 1"),
        (lambda: fit(TOTALS, links=6).sample(count=0), "`count=0`"),
        (lambda: fit(TOTALS, links=6).sample(count=10**12), "`count` and `first`"),
        (lambda: fit(TOTALS, links=6, model="maxent").sample(), "nothing to sample"),
        (lambda: fit(np.arange(1.0, 1e5), links=1e6).pairs(), "`min_probability`"),
        (lambda: evaluate([]), "at least 2 nodes"),
        (lambda: evaluate(LINKS, models=[]), "`models` is empty"),
        (lambda: evaluate(LINKS, directed=True, undirected=True), "only one of"),
        (lambda: evaluate([*LINKS, ("b", "d", -2)]), "from `b` to `d`, the weight `-2`.*drop_invalid"),
        (lambda: evaluate([*LINKS, ("b", None, 2)]), "row 5: the target is missing"),
        (lambda: evaluate([(1, "2", 5), (2, "3", 4), (3, "1", 3)]), "differ only in their type"),
        (lambda: evaluate(np.ones((5, 6))), "`source_column`"),
        (lambda: evaluate(nx.cycle_graph(5)), "count_rows=True"),
        (lambda: stress(SIDES), "give `density`, `links` or `network`"),
        (lambda: stress(SIDES.drop(columns="equity"), density=0.8), "`equity_column`"),
        (lambda: stress(SIDES.assign(equity=[9, 0, 9, 9]), density=0.8), "`b` has equity 0"),
        (lambda: stress(SIDES, density=0.8, contagion="clearing"), "total_assets"),
        (lambda: stress(SIDES, density=[]), "`density`"),
        (lambda: stress(EQUITY, network=[*LINKS, ("a", "z", 1)]), "`network`: `z` is not among"),
        (lambda: stress(EQUITY, network=np.ones((5, 5))), "5 rows for 4 banks"),
        (lambda: stress(EQUITY, network=nx.Graph([("a", "b")])), "DiGraph"),
        (lambda: stress(EQUITY, network=LINKS, shock={"one": {"z": 3}}), "`shock`.*`z` is not among"),
    ],
)
def test_bad_input_is_refused_without_a_word_of_flags(call, words):
    with pytest.raises(ValueError, match=words) as refusal:
        call()
    assert "--" not in str(refusal.value)


def test_failed_work_has_its_own_exception():
    # Two banks that owe next to nothing to outsiders pass a tiny default back and forth for ever.
    banks = pd.DataFrame({"equity": 1e-9, "total_assets": 1 + 2e-9}, index=["a", "b"])
    claims = [("a", "b", 1.0), ("b", "a", 1.0)]
    with pytest.raises(reweave.FitError, match="still growing"):
        stress(banks, network=claims, contagion="clearing", shock={"tiny": {"a": 1e-8}}, allow="balance-sheets")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fit(TOTALS | {"World": 200}, links=8), "sums of other nodes: `World`"),
        (lambda: fit(TOTALS | {"Sum": 9}, links=8), 'total_rows="drop"'),
        (lambda: fit(pd.DataFrame({"bank": list("abc"), "year": 2020}), links=2), "which column is the strength"),
        (lambda: evaluate(np.array([[0, 1, 10], [0, 2, 7], [1, 2, 4]])), "read as a matrix"),
        (lambda: fit(TOTALS, links=6, exclude="z"), "no node is labelled `z`"),
        (lambda: fit(SIDES.assign(total=9), links=4), "undirected"),
        (lambda: fit(SIDES.rename(columns={"assets": "exports"}), links=9), "no usual pair"),
        (lambda: stress(EQUITY, network=[*LINKS, ("b", "d", None)]), "is missing.*drop_invalid=True"),
    ],
)
def test_a_table_that_may_be_wrong_is_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: evaluate(nx.DiGraph([(*ends, {"weight": w}) for *ends, w in LINKS])), "keep_direction=True"),
        (lambda: stress(EQUITY | {"a": 1}, network=LINKS + [("b", "a", 9)], contagion="debtrank"), "past instability"),
    ],
)
def test_a_warning_points_at_the_callers_line(call, words):
    with pytest.warns(reweave.ReweaveWarning) as warnings:
        call()
    assert [warning.filename for warning in warnings if words in str(warning.message)] == [__file__]


def test_summing_rows_that_a_column_tells_apart_is_refused_with_a_cure_that_works():
    rows = pd.DataFrame(LINKS, columns=["source", "target", "weight"])
    mixed = pd.concat([rows.assign(unit="tonnes"), rows.assign(unit="dollars", weight=1)])
    with pytest.raises(ValueError, match="differ in `unit`.*`where="):
        evaluate(mixed)
    pd.testing.assert_frame_equal(evaluate(mixed, where={"unit": "tonnes"}).nodes, evaluate(rows).nodes)

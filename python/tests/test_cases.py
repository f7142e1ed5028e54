"""The files that are easy to misread have the same outcomes as frames."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from conftest import REPOSITORY

from reweave import evaluate, fit, stress

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*says little")

FIVE = [120, 80, 45, 30, 10]
SIDES = pd.DataFrame({"assets": [60, 50, 45, 35], "liabilities": [50, 55, 45, 40]}, index=list("abcd"))


def case(name, **options):
    path = REPOSITORY / "tests/fixtures/cases" / name
    if name.endswith(".xlsx"):
        return pd.read_excel(path)
    if name.endswith(".parquet"):
        return pd.read_parquet(path)
    return pd.read_csv(path, sep="\t" if name.endswith(".tsv") else ",", **options)


def directed(name, **options):
    return evaluate(case(name), "maxent", keep_direction=True, **options)


def on_totals(name, **options):
    return stress(case(name), density=0.6, samples=39, **options)


def on_four_banks(network, **options):
    return stress(case("banks4.csv"), network=network, **options)


def strengths(frame, **options):
    return fit(frame, density=0.6, **options).nodes().strength.round(6).tolist()


def by_codes(source, target):
    return evaluate(case("two-part-codes.csv", dtype=str), "maxent", source_column=source, target_column=target)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: on_four_banks(case("borrowers-in-rows.csv")), "reverse=True"),
        (lambda: on_four_banks(case("borrowers-in-rows.csv", index_col=0)), "reverse=True"),
        (lambda: on_totals("equity-percent.csv"), "is a ratio"),
        (lambda: on_totals("equity-billions.csv"), "units of"),
        (lambda: on_totals("whole-balance-sheet.csv", balance="rest"), "whole balance sheets"),
        (lambda: on_four_banks(case("claims-by-quarter.csv")), "`quarter`.*2023Q2"),
        (lambda: directed("transport-modes.tsv"), "motCode"),
        (lambda: directed("unit-multipliers.csv"), "UNIT_MULT"),
        (lambda: by_codes("home_county", "work_county"), r"home_state\+home_county"),
        (lambda: evaluate(case("zero-padded.csv", dtype=str), "maxent"), "`01` and `1`"),
        (lambda: on_totals("zero-equity.csv"), '`insolvent="failed"`.*`drop_invalid=True`'),
        (lambda: directed("imports.csv", where={"refYear": 2023}), "imports.*reverse=True"),
        (lambda: directed("sdmx-imports.csv"), "imports.*reverse=True"),
        (lambda: directed("product-levels.csv"), "aggrLevel"),
        (lambda: evaluate(case("nan-label.parquet")), "is missing"),
        (lambda: evaluate(case("wide-quarters.csv")), '2020-Q1.*weight_column="2020-Q4"'),
    ],
)
def test_a_bad_frame_gets_the_commands_refusal(call, words):
    with pytest.raises(ValueError, match=words) as refusal:
        call()
    assert "--" not in str(refusal.value)


def test_the_cures_work():
    reversed_ = on_four_banks(case("borrowers-in-rows.csv"), reverse=True)
    assert reversed_.scenarios.contagion_loss[0] == pytest.approx(41 / 120)
    assert directed("transport-modes.tsv", where={"motCode": "0"}).fits.links[0] == 5
    joined = by_codes("home_state+home_county", "work_state+work_county")
    assert (joined.fits.nodes[0], joined.fits.links[0]) == (6, 8)
    assert len(on_totals("whole-balance-sheet.csv", balance="rest", allow="balance-sheets").banks) == 5
    assert evaluate(case("zero-padded.csv", dtype=str), "maxent", labels="exact").fits.nodes[0] == 8
    banks, claims = case("insolvent.csv"), case("insolvent-claims.csv")
    assert stress(banks, network=claims, drop_invalid=True).banks.node.tolist() == ["Alder", "Birch", "Elm"]
    assert stress(banks, network=claims, insolvent="failed").banks.default_probability[2] == 1


def test_ordinary_frames_are_read():
    assert strengths(case("worded-subtotals.csv"), total_rows="drop") == FIVE
    assert strengths(case("packed-header.tsv")) == [10 * strength for strength in FIVE]
    assert evaluate(case("marked-diagonal.csv"), "maxent").nodes.strength[:4].tolist() == [33, 30, 21, 4]
    numbered = {
        f"{role}_column": place for place, role in enumerate(["node", "out", "in", "equity", "total_assets"], 1)
    }
    for risk in [
        on_totals("total-assets-gap.csv"),
        on_totals("scratch-cells.xlsx"),
        on_totals("vendor-export.xlsx", contagion="clearing", **numbered),
    ]:
        assert len(risk.banks) == 5
    assert len(stress(case("banks5.csv"), network=case("no-fir.csv"), exclude="Fir").banks) == 4
    survivor = stress(case("survivor.csv"), network=case("survivor-claims.csv"), contagion="clearing")
    assert survivor.scenarios.initial_loss[0] == pytest.approx(0.04)


def test_a_publishers_frame_is_read_as_its_file_is():
    names = ["Arden", "Brook", "Cairn", "Dale", "Esk", "World"]
    values = ["120.5", "80", "45", "30", "10", "285.5"]
    frame = pd.DataFrame({"Country Name": names, "Country Code": [name[:3] for name in names], "value": values})
    fitted = fit(frame, density=0.6)
    assert fitted.labels.tolist() == names[:5] and "left out `World`" in repr(fitted)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("ends", [("lender", "borrower"), ("creditor", "debtor"), ("from", "to"), ("bank", "borrower")])
def test_the_order_of_an_indexs_levels_changes_nothing(seed, ends):
    random, banks = np.random.default_rng(seed), case("banks4.csv")
    pairs = [(source, target) for source in banks.bank for target in banks.bank if source != target]
    loans = pd.DataFrame(pairs, columns=ends).assign(amount=random.integers(1, 30, len(pairs)))
    right = stress(banks, network=list(loans.itertuples(index=False, name=None))).scenarios
    for levels in [ends, ends[::-1]]:
        pd.testing.assert_frame_equal(stress(banks, network=loans.groupby(list(levels)).amount.sum()).scenarios, right)
    turned = loans.pivot_table("amount", index=ends[1], columns=ends[0], fill_value=0)
    pd.testing.assert_frame_equal(stress(banks, network=turned).scenarios, right)
    pd.testing.assert_frame_equal(stress(banks, network=turned, reverse=True).scenarios, right)


def known_weights(known):
    pairs = fit(SIDES, model="maxent", known=known).pairs().set_index(["source", "target"]).weight
    return pairs["a", "b"], pairs["b", "a"]


def test_known_pairs_keep_their_direction():
    loans = pd.DataFrame({"lender": ["a"], "borrower": ["b"], "amount": [33.0]})
    assert known_weights(loans.groupby(["borrower", "lender"]).amount.sum())[0] == 33
    assert known_weights(nx.Graph([("a", "b", {"weight": 22})])) == (22, 22)


def test_masked_cells_are_missing_and_repeated_entries_are_summed():
    matrix = np.array([[0, 10, 7, 99], [0, 0, 4, 0], [0, 0, 0, 2], [1, 0, 0, 0]])
    masked = evaluate(np.ma.masked_equal(matrix, 99), "maxent", drop_invalid=True)
    assert masked.nodes.strength[:4].tolist() == [18, 14, 13, 3]
    repeated = scipy.sparse.coo_array(([12, -2, 7, 4, 2, 1], ([0, 0, 0, 1, 2, 3], [1, 1, 2, 2, 3, 0])))
    pd.testing.assert_frame_equal(evaluate(repeated, "maxent").nodes, masked.nodes)


def test_editing_the_input_or_a_result_changes_nothing_else():
    frame = pd.DataFrame({"bank": pd.Series(list("abcde"), dtype=object), "total": FIVE})
    fitted = fit(frame, links=6)
    frame.loc[0, "bank"] = "edited"
    nodes = fitted.nodes()
    nodes.loc[1, "node"] = "edited"
    assert fitted.nodes().node.tolist() == list("abcde") and frame.bank[1] == "b"

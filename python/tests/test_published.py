"""Group totals, ranges, and totals that are missing or partly with outsiders."""

import numpy as np
import pandas as pd
import pytest

import reweave

pytestmark = pytest.mark.filterwarnings("ignore::reweave.ReweaveWarning")


def test_group_totals_in_each_of_pandas_forms_are_met(links):
    totals = pd.DataFrame({"out": links.groupby("source").weight.sum(), "in": links.groupby("target").weight.sum()})
    groups = pd.Series([f"g{place % 3}" for place in range(30)], totals.index)

    def sums_of(links):
        return links.groupby([links.source.map(groups), links.target.map(groups)]).weight.sum()

    def sample(totals, **knowledge):
        return reweave.fit(totals, len(links), **knowledge).sample(count=1, seed=1)

    sums = sums_of(links)
    expected = sample(totals.assign(group=groups), group_totals=sums)
    pd.testing.assert_series_equal(sums_of(expected), sums, rtol=1e-9)
    for form in (sums.unstack(), sums.reset_index(), sums.to_dict(), list(sums.reset_index().itertuples(index=False))):
        pd.testing.assert_frame_equal(sample(totals, places=groups, group_totals=form), expected)
    found = sample(totals.assign(sector=groups), group_column="sector", group_totals=sums)
    pd.testing.assert_frame_equal(found, expected)


@pytest.mark.parametrize("first", [0, 1])
def test_numbers_as_labels_and_a_sum_that_is_not_known(first):
    totals = pd.DataFrame({"out": [6, 4, 5, 5], "in": [5, 5, 7, 3], "group": [10, 10, 20, 20]}, range(first, first + 4))
    by_node = pd.DataFrame({10: [1.5, np.nan], 20: [np.nan, 0.5]}, totals.index[:2])
    matrix = reweave.fit(totals, model="maxent", group_totals=by_node).matrix().toarray()
    np.testing.assert_allclose([matrix[0, :2].sum(), matrix[1, 2:].sum()], [1.5, 0.5], rtol=1e-9)


def test_ranges_and_a_missing_total_give_the_commands_tables(command, banks):
    banks.loc[3, "interbank_liabilities"] = np.nan
    options = {"density": "0.1..0.4", "inside": "30%..70%", "recovery": "0..0.4", "total_error": 0.05, "samples": 39}
    with pytest.raises(ValueError, match='missing="estimate"'):
        reweave.stress(banks, **options)
    options["missing"] = "estimate"
    command.run("stress banks.csv --out risk", options, banks=banks)
    risk = reweave.stress(banks, **options)
    for name in ("scenarios", "system", "sensitivity"):
        command.assert_wrote(f"risk/{name}.csv", getattr(risk, name))


def test_the_rest_has_its_label_on_both_sides():
    fit = reweave.fit({"a": 6, "b": 4}, targets={"x": 5, "y": 3, "z": 2}, inside=0.5, density="any")
    assert list(fit.nodes().node) == ["a", "b", "(rest)", "x", "y", "z", "(rest)"]
    outside = fit.sample(count=1).query("target == '(rest)'")
    assert dict(zip(outside.source, outside.weight, strict=True)) == {"a": 3, "b": 2}

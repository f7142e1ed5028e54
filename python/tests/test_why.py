"""Where a loss comes from, and what would change it."""

from concurrent.futures import ThreadPoolExecutor

import pandas as pd
from conftest import REPOSITORY

import reweave


def example(name):
    return pd.read_csv(REPOSITORY / "src/cli/init" / name, comment="#")


def test_every_table_is_the_commands_with_or_without_an_executor(banks, command):
    files = {name: example(f"{name}.csv") for name in ("holdings", "shocks", "capital")}
    flags = "--holdings holdings.csv --shock shocks.csv --what-if limit:25% --what-if capital.csv"
    command.run(f"stress banks.csv --density 0.3 --samples 39 {flags} --out out", banks=banks, **files)
    settings = {"density": 0.3, "samples": 39, "holdings": files["holdings"], "shock": files["shocks"]}
    with ThreadPoolExecutor(2) as pool:
        for executor in (None, pool):
            risk = reweave.stress(banks, what_if=["limit:25%", files["capital"]], executor=executor, **settings)
            for name in ("scenarios", "banks", "system", "assets", "losses", "paths"):
                command.assert_wrote(f"out/{name}.csv", getattr(risk, name))
            command.assert_wrote("out/what-if.csv", risk.what_if.replace("added equity", "capital.csv"))


def test_a_result_saves_its_page_and_its_workbook(banks, tmp_path):
    risk = reweave.stress(banks, density=0.3, samples=39, shock="Synthetic Ash", what_if="equity:+10%")
    risk.save(tmp_path / "risk")
    sheets = pd.read_excel(tmp_path / "risk/tables.xlsx", sheet_name=None)
    pd.testing.assert_frame_equal(sheets["paths"], risk.paths, check_dtype=False)
    assert "Every bank has 10% more equity" in (tmp_path / "risk/report.html").read_text(encoding="utf-8")
    assert "Every bank has 10% more equity" in risk._repr_html_()


def test_a_supervisors_test_is_the_commands_and_its_capital_goes_back_in(banks, command):
    banks = banks.assign(minimum_capital=banks.equity / 4, rate=0.3)
    base = pd.DataFrame({"bank": ["Synthetic Ash", "Synthetic Fir"], "loss": [60, -9]})
    flags = "--recovery-column rate --base-shock base.csv --what-if budget:5%"
    command.run(f"stress banks.csv --density 0.3 --samples 39 {flags} --out out", banks=banks, base=base)
    settings = {"density": 0.3, "samples": 39, "recovery_column": "rate", "base_shock": dict(base.to_numpy())}
    with ThreadPoolExecutor(2) as pool:
        for executor in (None, pool):
            risk = reweave.stress(banks, what_if="budget:5%", executor=executor, **settings)
            for name in ("scenarios", "system", "what_if", "capital"):
                command.assert_wrote(f"out/{name.replace('_', '-')}.csv", getattr(risk, name))
    again = reweave.stress(banks, what_if=risk.capital, title="Autumn", currency="EUR m", **settings)
    assert again.what_if.written_off[0] == risk.what_if.written_off[0]
    assert "&lt;h1&gt;Autumn" in again._repr_html_()
    assert "Amounts are in EUR m" in again._repr_html_()


def test_a_budget_keeps_the_labels_type_and_is_saved(tmp_path):
    held = {1: {"bonds": 100}, 2: {"bonds": 100}}
    risk = reweave.fire_sales({1: 5, 2: 40}, holdings=held, base_shock={"bonds": 0.01}, what_if="budget:2")
    # The first sells all that it has, with the budget or without.
    assert risk.capital.to_dict("list") == {"bank": [2], "added_equity": [2.0]}
    risk.save(tmp_path)
    assert (tmp_path / "capital.csv").read_text().startswith("bank,added_equity\n2,2")

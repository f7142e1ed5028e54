"""What stress tests and fire sales are both given, and give back."""

import html
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from . import _native
from ._call import Call, with_notes
from ._cells import Labels, Table, as_pandas, index_of, refuse_path, text_of
from ._executor import run_on
from ._knowledge import add_knowledge
from ._labels import Nodes, restore
from ._request import Draft
from ._settings import SHOCKS, is_named, what_ifs_of

TABLES = ("scenarios", "banks", "system", "assets", "losses", "paths", "what_if", "sensitivity", "capital")
LABELS = ("assumption", "scenario", "node", "bank", "asset", "source", "target", "what_if")


@dataclass(frozen=True, eq=False, repr=False)
class Risk:
    """What a test found, in the tables that the command writes. `stress` and `fire_sales` make it.

    Values are means over the samples. On reconstructed networks each table starts with `density`, and has
    `<column>_low` and `<column>_high`. A column that ends in `_amount` is in the unit of the equity. In a notebook it shows
    its page.
    """

    #: `scenario, initial_loss, contagion_loss, defaults`, with losses as shares of all equity; and `initial_defaults,
    #: initial_amount, contagion_amount, first_round_amount, worst_five`.
    scenarios: pd.DataFrame
    #: `node, loss_share, default_probability`, over the scenarios.
    banks: pd.DataFrame
    #: `contagion_loss, defaults` over the scenarios and, in a stress test, `spectral_radius`.
    system: pd.DataFrame
    _notes: tuple[str, ...] = field(default=())
    #: With holdings, `asset, price_fall`: the fall through sales, over the scenarios.
    assets: pd.DataFrame | None = None
    #: `scenario, node, initial_amount, first_round_amount, contagion_amount, sales_amount, default_probability`, for
    #: each bank that loses in one of the worst scenarios.
    losses: pd.DataFrame | None = None
    #: `scenario, source, target, amount, probability`: what the lender `source` loses on `target` in those.
    paths: pd.DataFrame | None = None
    #: `what_if, scenario, contagion_amount, change, change_low, change_high, defaults, defaults_change, better`; and
    #: `written_off, written_off_change`, by which to judge it.
    what_if: pd.DataFrame | None = None
    _page: str = ""
    #: With a range, `assumption, low, high, loss_at_low, loss_at_high, share`: how much of the loss's variance is whose.
    sensitivity: pd.DataFrame | None = None
    #: With a budget, `bank, added_equity`: where it goes. It can be given as a `what_if`.
    capital: pd.DataFrame | None = None

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write each table as CSV, all of them as `tables.xlsx`, and the page for a committee as `report.html`."""
        tables = []
        for name in TABLES:
            if (frame := getattr(self, name)) is not None:
                columns = [(title, _cells_of(title, frame[title])) for title in frame]
                tables.append((name.replace("_", "-"), columns))
        with Call(None) as call:
            _native.save(call, os.fspath(folder), tables, self._page)

    def _repr_html_(self) -> str | None:
        # In a frame of its own, so that the page's style leaves the notebook's alone.
        frame = f'<iframe srcdoc="{html.escape(self._page)}" style="width:100%;height:40rem;border:0"></iframe>'
        return frame if self._page else None

    def __repr__(self) -> str:
        banks, scenarios = (len(table) // len(self.system) for table in (self.banks, self.scenarios))
        shown = ["density", "scenario", "contagion_loss", "contagion_loss_low", "contagion_loss_high", "defaults"]
        worst = self.scenarios.nlargest(5, "contagion_loss").filter(shown)
        table = worst.to_string(index=False, float_format="{:.3g}".format)
        return with_notes(f"<reweave.Risk: {banks:,} banks, {scenarios:,} scenarios> The worst:\n{table}", self._notes)


def _cells_of(title: str, column: "pd.Series[Any]") -> Any:
    return np.array([*map(text_of, column)], dtype=object) if title in LABELS else column.to_numpy(float)


def check_whole_network(keywords: Mapping[str, Any], whole: str) -> None:
    """`whole` is the keyword that gives every link."""
    if sum(keywords[name] is not None for name in ("links", "density", whole)) > 1:
        raise ValueError(f"give only one of `links`, `density` and `{whole}`")
    if keywords[whole] is not None and any(keywords[name] is not None for name in ("model", "known", "balance")):
        raise ValueError(f"with `{whole}`, all is known in full, so leave out `model`, `known` and `balance`")


def run_test(draft: Draft) -> Risk:
    """The draft has its banks, and its claims or its assets."""
    for name in SHOCKS:
        shock = draft.keywords[name]
        if not is_named(shock) and (shock is not None or name == "shock"):
            draft.tables[name] = _table_of_shock(name, shock, draft.is_two_sided)
    for name, table in what_ifs_of(draft.keywords).items():
        if table is not None:
            draft.tables["what_if", name] = _table_of_amounts("what_if", table, ["bank", "added_equity"])
    add_knowledge(draft, needs_direction=True)
    findings = run_on(draft.keywords["executor"], draft.call, partial(_native.Findings, request=draft.request()))
    tables = {name: pd.DataFrame(columns) for name, columns in findings.tables().items()}
    _restore_labels(tables, draft, draft.nodes(findings.found))
    return Risk(**tables, _notes=tuple(draft.call.notes), _page=findings.page(draft.call.warnings))


def _restore_labels(tables: dict[str, pd.DataFrame], draft: Draft, nodes: Nodes) -> None:
    """Puts the objects that the labels were read from in place of their texts."""
    times = len(tables["system"])
    banks = dict(zip(tables["banks"]["node"], nodes.sources, strict=False))
    names = list(dict.fromkeys(tables["scenarios"]["scenario"]))
    shock = draft.keywords["shock"]
    if "shock" in draft.tables:
        scenarios = _scenarios_in(draft.tables["shock"], names)
    elif text_of(shock) == "each":
        scenarios = nodes.sources
    elif nodes.targets is not None and text_of(shock).startswith("each:"):
        scenarios = nodes.targets
    else:
        scenarios = index_of([banks.get(name, name) for name in names])
    tables["banks"]["node"] = _repeated(nodes.sources, times)
    tables["scenarios"]["scenario"] = _repeated(scenarios, times)
    if nodes.targets is not None:
        tables["assets"]["asset"] = _repeated(nodes.targets, times)
    by_name = dict(zip(names, scenarios, strict=True))
    for table in (tables[name] for name in ("losses", "paths", "what_if", "capital") if name in tables):
        for column in ("scenario", "node", "bank", "source", "target"):
            objects = by_name if column == "scenario" else banks
            if column in table:
                table[column] = index_of([objects.get(text, text) for text in table[column]])


def _table_of_shock(name: str, shock: Any, is_of_prices: bool) -> Table:
    header = ["asset", "fall"] if is_of_prices else ["bank", "loss"]
    if isinstance(shock, Mapping) and all(isinstance(losses, Mapping) for losses in shock.values()):
        rows = [(scenario, label, loss) for scenario, losses in shock.items() for label, loss in losses.items()]
        shock = pd.DataFrame(rows, columns=["scenario", *header])
    return _table_of_amounts(name, shock, header)


def _table_of_amounts(name: str, value: Any, header: list[str]) -> Table:
    refuse_path(name, value)
    value = as_pandas(value)
    if isinstance(value, Mapping | pd.Series):
        value = pd.DataFrame(list(value.items()), columns=header)
    if not isinstance(value, pd.DataFrame):
        raise ValueError(f"`{name}` takes a name, a frame, or a dict such as {{{header[0]}: {header[1]}}}")
    has_named_index = all(level is not None and level not in value for level in value.index.names)
    return Table.of(name, value.reset_index() if has_named_index else value)


def _scenarios_in(table: Table, names: list[str]) -> Labels:
    """The objects that these names were read from: those of the column that has the most of them."""
    column = max(table.values, key=lambda values: len(set(names).intersection(map(text_of, values))))
    scenarios, places = restore(names, index_of(column.unique()))
    return scenarios.take(np.argsort(places))


def _repeated(labels: Labels, times: int) -> Labels:
    return labels.take(np.tile(np.arange(len(labels)), times))

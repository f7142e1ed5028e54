"""What stress tests and fire sales are both given, and give back."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from . import _native
from ._arguments import listed, number, optional_number
from ._call import Call, with_notes
from ._cells import FirstTable, Labels, Settings, Table, from_polars, index_of, refuse_path, restore
from ._network import Flows
from ._nodes import labels_of, node_table

#: A scenario's name, the place of a bank or an asset, and what it loses.
Loss = tuple[str, int, float]


@dataclass(frozen=True, eq=False, repr=False)
class Risk:
    """What a test found, in the tables that the command writes. `stress` and `fire_sales` make it.

    Values are means over the samples. On reconstructed networks each table starts with `density`, and ends with
    `<column>_low` and `<column>_high`.
    """

    #: `scenario, initial_loss, contagion_loss, defaults` and, in fire sales, `initial_defaults`. Losses are shares of
    #: all equity.
    scenarios: pd.DataFrame
    #: `node, loss_share, default_probability`, over the scenarios.
    banks: pd.DataFrame
    #: `contagion_loss, defaults` over the scenarios and, in a stress test, `spectral_radius`.
    system: pd.DataFrame
    _notes: tuple[str, ...] = field(default=())
    #: In fire sales, `asset, price_fall`: the fall through sales, over the scenarios.
    assets: pd.DataFrame | None = None

    def __repr__(self) -> str:
        banks, scenarios = (len(table) // len(self.system) for table in (self.banks, self.scenarios))
        shown = ["density", "scenario", "contagion_loss", "contagion_loss_low", "contagion_loss_high", "defaults"]
        worst = self.scenarios.nlargest(5, "contagion_loss").filter(shown)
        table = worst.to_string(index=False, float_format="{:.3g}".format)
        return with_notes(f"<reweave.Risk: {banks:,} banks, {scenarios:,} scenarios> The worst:\n{table}", self._notes)


@dataclass(frozen=True)
class Exposures:
    """What is known of who is linked to whom: at most one of these."""

    links: float | None
    densities: list[float] | None
    network: Flows | None

    @staticmethod
    def checked(links: float | None, density: float | Iterable[float] | None, network: Flows | None) -> "Exposures":
        densities = None if density is None else [number("density", share) for share in listed(density)]
        return Exposures(optional_number("links", links), densities, network)


def read_banks(
    banks: Any, settings: Settings, call: Call, *, needs_totals: bool, keeps_insolvent: bool
) -> tuple["_native.FoundBanks", FirstTable]:
    table, settings = node_table("banks", banks, "equity", settings)
    found = _native.read_banks(call, table, settings, needs_totals, keeps_insolvent)
    labels = labels_of(table, found["labels"])
    return found, FirstTable(settings, labels, found["labels"]["dropped"], keywords=["reverse", "drop_invalid"])


def read_shock(shock: Any, first: FirstTable, call: Call) -> tuple[Labels, list[Loss]]:
    """The scenarios in the order in which they first stand, and their losses."""
    node, amount = ("asset", "fall") if first.settings.is_two_sided else ("bank", "loss")
    refuse_path("shock", shock)
    shock = from_polars(shock)
    if isinstance(shock, Mapping) and all(isinstance(losses, Mapping) for losses in shock.values()):
        rows = [(scenario, label, loss) for scenario, losses in shock.items() for label, loss in losses.items()]
        shock = pd.DataFrame(rows, columns=["scenario", node, amount])
    if not isinstance(shock, pd.DataFrame):
        raise ValueError(
            f"`shock` takes a name, a frame of scenario, {node} and {amount}, or {{scenario: {{{node}: {amount}}}}}"
        )
    table = Table.of("shock", shock)
    column, losses = _native.read_scenarios(call, table, first)
    names = list(dict.fromkeys(name for name, _, _ in losses))
    scenarios, places = restore(names, index_of(table.values[column].unique()))
    return scenarios.take(np.argsort(places)), losses


def repeated(labels: Labels, times: int) -> Labels:
    return labels.take(np.tile(np.arange(len(labels)), times))

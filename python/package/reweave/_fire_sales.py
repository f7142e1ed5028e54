"""From who holds what to the losses that selling spreads."""

from collections.abc import Hashable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from . import _native
from ._arguments import Draws, number, optional_text, text
from ._call import Call
from ._cells import FirstTable, Settings, restore
from ._executor import run_on
from ._knowledge import Given, Knowledge
from ._network import Flows, read_known, table_of_links
from ._nodes import labels_of, node_table
from ._risk import Exposures, Loss, Risk, read_banks, read_shock, repeated
from ._two_sided import sides_of


@dataclass(frozen=True)
class Assets:
    texts: list[str]
    totals: list[float] | None
    depths: list[float] | None


@dataclass(frozen=True)
class Market:
    """The assets as they were read, beside the banks."""

    assets: Assets
    #: With the assets as its targets.
    first: FirstTable
    holdings: Flows | None


@dataclass(frozen=True)
class Sales:
    """All that a test of fire sales depends on."""

    banks: "_native.FoundBanks"
    assets: Assets
    exposures: Exposures
    known: Flows | None
    knowledge: Knowledge
    model: str | None
    balance: str | None
    insolvent: str | None
    rule: str
    impact: float
    leverage: float
    shock: str | list[Loss]
    draws: Draws


def fire_sales(
    banks: Any,
    *,
    holdings: Any = None,
    assets: Any = None,
    links: float | None = None,
    density: float | Iterable[float] | None = None,
    rule: str = "target",
    impact: float | str = "1%",
    leverage: float = 33,
    shock: Any = "each:10%",
    model: str | None = None,
    known: Any = None,
    prior: Any = None,
    drift: float | None = None,
    prior_floor: float | None = None,
    distances: Any = None,
    places: Any = None,
    cap: float | str | None = None,
    balance: str | None = None,
    insolvent: str | None = None,
    samples: int = 399,
    seed: int = 0,
    intervals: float = 0.95,
    node_column: Hashable | None = None,
    equity_column: Hashable | None = None,
    holdings_column: Hashable | None = None,
    total_assets_column: Hashable | None = None,
    where: Mapping[Any, Any] | None = None,
    exclude: Any = (),
    drop_invalid: bool = False,
    decimal: str | None = None,
    total_rows: str | None = None,
    reverse: bool = False,
    threads: int | None = None,
    executor: Executor | None = None,
) -> Risk:
    """Find how a fall in some assets' prices spreads through the banks that hold them and have to sell.

    Args:
        banks: A frame with `equity`, `total_assets` if not all is held in these assets, and each bank's `holdings` in
            all. With `holdings`, a Series, dict or array of equity is enough.
        holdings: What each bank holds of each asset, if that is all known: a list of links, a matrix or a DiGraph.
        assets: Or else the `total` that the banks hold of each asset, and perhaps its `depth`, as a frame; or the
            totals as a Series or dict. Beside `holdings`, it gives depths alone.
        links: The number of pairs of a bank and an asset that it holds.
        density: Or else their share of all such pairs. Give several if it is not known.
        rule: Why a bank sells: to regain its leverage ("target"), or only to keep within a "limit".
        impact: How far a price falls when a tenth of what the banks hold is sold, as "1%" or 0.01. It is an assumption.
        leverage: Total assets over equity: the most that a bank aims for, or the limit.
        shock: "each:10%" (one asset at a time falls by that much), a frame of `scenario, asset, fall`, or a dict
            {scenario: {asset: fall}}.
        model: The model that draws the holdings. By default it is "tempered-gravity".
        holdings_column: That column of `banks`, if its header is not a usual one.
        reverse: The rows of `holdings`, `known` or `prior` run from asset to bank.
        insolvent, samples, seed, intervals, equity_column, total_assets_column, executor: As for `stress`.
        known, prior, drift, prior_floor, distances, places, cap: As for `fit`.
        balance, node_column, where, exclude, drop_invalid, decimal, total_rows, threads: As for `fit`.

    >>> held = {"A": {"bonds": 60, "loans": 40}, "B": {"bonds": 50}}
    >>> fire_sales({"A": 10, "B": 4}, holdings=held).scenarios.initial_defaults.tolist()
    [1.0, 0.0]
    """
    if sum(given is not None for given in (links, density, holdings)) > 1:
        raise ValueError("give only one of `links`, `density` and `holdings`")
    if holdings is None and assets is None:
        raise ValueError("give the assets' totals as `assets`, or all `holdings`")
    if holdings is not None and any(given is not None for given in (model, known, balance)):
        raise ValueError("the `holdings` are known in full, so leave out `model`, `known` and `balance`")
    with Call(threads) as call:
        columns = {
            "node": node_column,
            "equity": equity_column,
            "holdings": holdings_column,
            "total_assets": total_assets_column,
        }
        settings = Settings.checked(
            columns,
            where=where,
            exclude=exclude,
            drop_invalid=drop_invalid,
            decimal=decimal,
            total_rows=total_rows,
            reverse=reverse,
            is_two_sided=True,
        )
        found, first = read_banks(
            banks, settings, call, needs_totals=holdings is None, keeps_insolvent=insolvent is not None
        )
        market = _of_totals(assets, first, call) if holdings is None else _of_holdings(holdings, assets, first, call)
        first = market.first
        scenarios, falls = (first.targets, shock) if isinstance(shock, str) else read_shock(shock, first, call)
        given = Given(prior=prior, drift=drift, prior_floor=prior_floor, distances=distances, places=places, cap=cap)
        sales = Sales(
            banks=found,
            assets=market.assets,
            exposures=Exposures.checked(links, density, market.holdings),
            known=read_known(known, first, call),
            knowledge=given.read(first, call, is_directed=True),
            model=optional_text("model", model),
            balance=optional_text("balance", balance),
            insolvent=optional_text("insolvent", insolvent),
            rule=text("rule", rule),
            impact=_native.parse_impact(impact) if isinstance(impact, str) else number("impact", impact),
            leverage=number("leverage", leverage),
            shock=falls,
            draws=Draws.checked(intervals=number("intervals", intervals), samples=samples, seed=seed),
        )
        tables = run_on(executor, call, partial(_native.fire_sales, sales=sales))

    by_scenario, by_bank, system, by_asset = map(pd.DataFrame, tables)

    by_bank["node"] = repeated(first.labels, len(system))
    for table, column, labels in ((by_scenario, "scenario", scenarios), (by_asset, "asset", first.targets)):
        if labels is not None:
            table[column] = repeated(labels, len(system))
    return Risk(scenarios=by_scenario, banks=by_bank, system=system, assets=by_asset, _notes=tuple(call.notes))


def _of_totals(assets: Any, banks: FirstTable, call: Call) -> Market:
    table, settings = node_table("assets", assets, "total", Settings())
    # A bank that was dropped takes no asset of the same label with it.
    found = _native.read_assets(call, table, replace(banks, dropped=[]), settings.columns.get("node"))
    dropped = [*banks.dropped, *found["labels"]["dropped"]]
    first = replace(banks, targets=labels_of(table, found["labels"]), dropped=dropped)
    return Market(Assets(found["texts"], found["totals"], found["depths"]), first, holdings=None)


def _of_holdings(holdings: Any, depths: Any, banks: FirstTable, call: Call) -> Market:
    table = table_of_links("holdings", holdings, banks, call)
    texts, flows = _native.read_holdings(call, table, banks)
    labels, places = restore(texts, sides_of(table)[0 if banks.settings.reverse else 1])
    first = replace(banks, targets=labels.take(np.argsort(places)))
    found_depths = None
    if depths is not None:
        table, settings = node_table("assets", depths, "depth", Settings())
        found_depths = _native.read_depths(call, table, first, settings.columns.get("node"))
    return Market(Assets(texts, totals=None, depths=found_depths), first, Flows(**flows))

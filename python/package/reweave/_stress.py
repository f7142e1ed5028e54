"""From balance sheets to systemic risk."""

from collections.abc import Hashable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from . import _native
from ._arguments import Draws, number, optional_number, optional_text, text
from ._call import Call
from ._cells import Settings
from ._executor import run_on
from ._knowledge import Given, Knowledge
from ._network import Flows, read_claims, read_known
from ._risk import Exposures, Loss, Risk, read_banks, read_shock, repeated


@dataclass(frozen=True)
class Test:
    """All that a stress test depends on."""

    banks: "_native.FoundBanks"
    exposures: Exposures
    known: Flows | None
    knowledge: Knowledge
    model: str | None
    balance: str | None
    insolvent: str | None
    contagion: str
    recovery: float | None
    shock: str | list[Loss]
    draws: Draws


def stress(
    banks: Any,
    *,
    links: float | None = None,
    density: float | Iterable[float] | None = None,
    network: Any = None,
    contagion: str = "cascade",
    recovery: float | None = None,
    shock: Any = "each",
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
    out_column: Hashable | None = None,
    in_column: Hashable | None = None,
    equity_column: Hashable | None = None,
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
    """Find which banks could bring down which, how much equity would go, and how sure that is.

    Args:
        banks: A frame with `interbank_assets`, `interbank_liabilities`, `equity` and, for clearing and external
            shocks, `total_assets`. With `network`, a Series, dict or array of equity is enough.
        links: The number of ordered pairs that are linked.
        density: Or else the share of pairs that are linked. Give several if it is not known.
        network: Or else every claim from lender to borrower, in any form that `evaluate` takes.
        contagion: "cascade", "debtrank", "single-hit" or "clearing".
        recovery: The share that is recovered. By default it is 0, and 1 under clearing.
        shock: "each" (one bank at a time fails), "equity:10%", "external:5%", a frame of `scenario, bank, loss`, or a
            dict {scenario: {bank: loss}}.
        model: The model that draws the networks. "tempered-gravity" overstates risk less, and is the default if
            more than `known` is given. Otherwise that is "censored-gravity".
        samples, seed, intervals: How many networks to draw, their seed, and the share that an interval holds.
        insolvent: "failed" keeps the banks that have no positive equity, as failed in every scenario.
        equity_column, total_assets_column: Those columns, if their headers are not the usual ones.
        reverse: The claims of `network`, `known` or `prior` run from borrower to lender.
        known, prior, drift, prior_floor, distances, places, cap: As for `fit`.
        balance, node_column, out_column, in_column, where, exclude, drop_invalid, decimal, total_rows, threads:
            As for `fit`.
        executor: A concurrent.futures.Executor, such as Dask's, whose workers draw and test the networks. The result is
            the same to the last bit.

    >>> risk = stress({"A": 40, "B": 20, "C": 10}, network=[("A", "B", 30), ("B", "C", 25)])
    >>> risk.scenarios.defaults.tolist()
    [0.0, 0.0, 1.0]
    """
    if sum(given is not None for given in (links, density, network)) > 1:
        raise ValueError("give only one of `links`, `density` and `network`")
    if network is not None and any(given is not None for given in (model, known, balance)):
        raise ValueError("a `network` is known in full, so leave out `model`, `known` and `balance`")
    with Call(threads) as call:
        columns = {
            "node": node_column,
            "out": out_column,
            "in": in_column,
            "equity": equity_column,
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
        )
        found, first = read_banks(
            banks, settings, call, needs_totals=network is None, keeps_insolvent=insolvent is not None
        )
        scenarios, losses = (None, shock) if isinstance(shock, str) else read_shock(shock, first, call)
        given = Given(prior=prior, drift=drift, prior_floor=prior_floor, distances=distances, places=places, cap=cap)
        test = Test(
            banks=found,
            exposures=Exposures.checked(links, density, None if network is None else read_claims(network, first, call)),
            known=read_known(known, first, call),
            knowledge=given.read(first, call, is_directed=True),
            model=optional_text("model", model),
            balance=optional_text("balance", balance),
            insolvent=optional_text("insolvent", insolvent),
            contagion=text("contagion", contagion),
            recovery=optional_number("recovery", recovery),
            shock=losses,
            draws=Draws.checked(intervals=number("intervals", intervals), samples=samples, seed=seed),
        )
        by_scenario, by_bank, system = map(pd.DataFrame, run_on(executor, call, partial(_native.stress, test=test)))

    by_bank["node"] = repeated(first.labels, len(system))
    if scenarios is not None or shock == "each":
        by_scenario["scenario"] = repeated(first.labels if scenarios is None else scenarios, len(system))
    return Risk(scenarios=by_scenario, banks=by_bank, system=system, _notes=tuple(call.notes))

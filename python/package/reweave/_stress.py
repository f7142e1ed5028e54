"""From balance sheets to systemic risk."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, Literal

from ._call import Call
from ._keywords import Contagion, RiskKeywords, keywords_of, spelling_out
from ._network import table_of_holdings, table_of_links
from ._nodes import node_table
from ._request import Draft
from ._risk import Risk, check_whole_network, run_test

if TYPE_CHECKING:
    from typing_extensions import Unpack


@spelling_out(RiskKeywords)
def stress(
    banks: Any,
    *,
    network: Any = None,
    contagion: Contagion = "cascade",
    recovery: float | str | None = None,
    shock: Any = "each",
    explain: int | Literal["all"] = 10,
    impact: float | str | None = None,
    leverage: float | None = None,
    samples: int = 399,
    seed: int = 0,
    intervals: float = 0.95,
    out_column: Hashable | None = None,
    in_column: Hashable | None = None,
    recovery_column: Hashable | None = None,
    diagonal: str | None = None,
    **shared: "Unpack[RiskKeywords]",
) -> Risk:
    """Find which banks could bring down which, how much equity would go, and how sure that is.

    Args:
        banks: A frame with `interbank_assets`, `interbank_liabilities`, `equity` and, for clearing and external
            shocks, `total_assets`. It may have the `minimum_capital` at which each bank fails, and the `recovery` of its
            lenders. With `network`, a Series, dict or array of equity is enough.
        links: The number of ordered pairs that are linked.
        density: Or else the share of pairs that are linked. If it is not known, give several, or a range such as
            "0.1..0.4", or "any".
        network: Or else every claim from lender to borrower, in any form that `evaluate` takes.
        contagion: "cascade", "debtrank", "single-hit" or "clearing".
        recovery: The share that is recovered of a bank without a rate of its own. By default it is 0, and 1 under
            clearing. Each sample draws it from a range, such as "0.2..0.6", and `Risk.sensitivity` then says how much
            each range matters.
        shock: "each" (one bank at a time fails), a bank's label, "equity:10%", "external:5%", a frame of `scenario, bank,
            loss`, or a dict {bank: loss} or {scenario: {bank: loss}}. A loss such as "50%" is a share of the bank's
            equity. With holdings, a frame may also have `asset, fall`.
        base_shock: One scenario, in any of those forms, that lies under every other. A negative loss is a gain.
        what_if: Changes to try on the same networks: "equity:+10%", "limit:25%", a frame of `bank, added_equity` or a
            dict {bank: added equity}; a list of those; or a dict of such tables by their names. "budget:5%" or "budget:500"
            places that much new equity where it helps most, and `Risk.capital` then says where.
        explain: How many of the worst scenarios get `losses` and `paths`, or "all".
        holdings: What each bank holds of each asset. Losses then also travel through fire sales.
        assets, impact, leverage: With holdings, as for `fire_sales`.
        model: The model that draws the networks. By default it is "tempered-gravity", or "history" with `history`.
        samples, seed, intervals: How many networks to draw, their seed, and the share that an interval holds.
        insolvent: "failed" keeps the banks that have no positive equity, as failed in every scenario.
        equity_column, total_assets_column, minimum_capital_column, recovery_column: Those columns, if their headers are
            not the usual ones.
        title, currency: For the page: its heading, and the unit of the amounts, as in "EUR m".
        reverse: The claims of `network`, `known`, `prior` or `history` run from borrower to lender.
        known, prior, history, drift, prior_floor, distances, places, cap, fitness_exponent: As for `fit`.
        known_largest, group_totals, group_column, inside, total_error, missing: As for `fit`.
        balance, node_column, out_column, in_column, where, exclude, drop_invalid, decimal, total_rows: As for `fit`.
        repeats, labels, allow, threads: As for `fit`.
        diagonal: "drop" leaves out the banks' claims on themselves, even if they hold over a tenth of the weight.
        executor: A concurrent.futures.Executor, such as Dask's, whose workers draw and test the networks. The result is
            the same to the last bit.

    >>> risk = stress({"A": 40, "B": 20, "C": 10}, network=[("A", "B", 30), ("B", "C", 25)])
    >>> risk.scenarios.defaults.tolist()
    [0.0, 0.0, 1.0]
    """
    keywords = keywords_of(stress, locals())
    holdings, assets = keywords["holdings"], keywords["assets"]
    check_whole_network(keywords, "network")
    if holdings is None and any(given is not None for given in (assets, impact, leverage)):
        raise ValueError("`assets`, `impact` and `leverage` are for fire sales; give `holdings` too")
    with Call(keywords["threads"]) as call:
        draft = Draft("stress", keywords, call)
        draft.tables["first"] = node_table("banks", banks, "equity", draft.settings)
        if network is not None:
            draft.tables["network"] = table_of_links("network", network, draft, needs_direction=True)
        if holdings is not None:
            draft.tables["holdings"] = table_of_holdings(holdings, draft)
        if assets is not None:
            draft.tables["assets"] = node_table("assets", assets, "depth")
        return run_test(draft)

"""From who holds what to the losses that selling spreads."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, Literal

from ._call import Call
from ._keywords import RiskKeywords, Selling, keywords_of, spelling_out
from ._network import table_of_links
from ._nodes import node_table
from ._request import Draft
from ._risk import Risk, check_whole_network, run_test

if TYPE_CHECKING:
    from typing_extensions import Unpack


@spelling_out(RiskKeywords)
def fire_sales(
    banks: Any,
    *,
    rule: Selling = "target",
    impact: float | str = "1%",
    leverage: float = 33,
    shock: Any = "each:10%",
    sell: Literal["by-rule", "all", "holdings"] = "by-rule",
    explain: int | Literal["all"] = 10,
    samples: int = 399,
    seed: int = 0,
    intervals: float = 0.95,
    holdings_column: Hashable | None = None,
    **shared: "Unpack[RiskKeywords]",
) -> Risk:
    """Find how a fall in some assets' prices spreads through the banks that hold them and have to sell.

    Args:
        banks: A frame with `equity`, `total_assets` if not all is held in these assets, and each bank's `holdings` in
            all. It may have each bank's `minimum_capital`. With `holdings`, a Series, dict or array of equity is enough.
        holdings: What each bank holds of each asset, if that is all known: a list of links, a matrix or a DiGraph.
        assets: Or else the `total` that the banks hold of each asset, and perhaps its `depth`, as a frame; or the
            totals as a Series or dict. Beside `holdings`, it gives depths alone.
        links: The number of pairs of a bank and an asset that it holds.
        density: Or else their share of all such pairs. If it is not known, give several, a range or "any".
        rule: Why a bank sells: to regain its leverage ("target"), or only to keep within a "limit".
        impact: How far a price falls when a tenth of what the banks hold is sold, as "1%" or 0.01. It is an assumption,
            so you may give a range, such as "0.5%..2%".
        leverage: Total assets over equity: the most that a bank aims for, or the limit.
        shock: "each:10%" (one asset at a time falls by that much), a frame of `scenario, asset, fall`, or a dict
            {scenario: {asset: fall}}.
        base_shock: One such scenario, as {asset: fall}, that lies under every other.
        sell: Whether a bank sells "all" its assets in proportion, or makes its whole sale out of the listed "holdings".
            By default it is the first under the rule "target", and the second under "limit".
        what_if, explain, title, currency: As for `stress`, but for a limit on claims.
        model: The model that draws the holdings. By default it is "tempered-gravity".
        holdings_column: That column of `banks`, if its header is not a usual one.
        reverse: The rows of `holdings`, `known`, `prior` or `history` run from asset to bank.
        insolvent, samples, seed, intervals, equity_column, total_assets_column, minimum_capital_column, executor:
            As for `stress`.
        known, prior, history, drift, prior_floor, distances, places, cap, fitness_exponent: As for `fit`.
        known_largest, group_totals, group_column, inside, total_error, missing: As for `fit`.
        balance, node_column, where, exclude, drop_invalid, decimal, total_rows, repeats, labels, allow, threads:
            As for `fit`.

    >>> held = {"A": {"bonds": 60, "loans": 40}, "B": {"bonds": 50}}
    >>> fire_sales({"A": 10, "B": 4}, holdings=held).scenarios.initial_defaults.tolist()
    [1.0, 0.0]
    """
    keywords = keywords_of(fire_sales, locals())
    holdings, assets = keywords["holdings"], keywords["assets"]
    check_whole_network(keywords, "holdings")
    if holdings is None and assets is None:
        raise ValueError("give the assets' totals as `assets`, or all `holdings`")
    with Call(keywords["threads"]) as call:
        draft = Draft("fire_sales", keywords, call, is_two_sided=True)
        draft.tables["first"] = node_table("banks", banks, "equity", draft.settings)
        if holdings is not None:
            draft.tables["holdings"] = table_of_links("holdings", holdings, draft)
        if assets is not None:
            draft.tables["assets"] = node_table("assets", assets, "total" if holdings is None else "depth")
        return run_test(draft)

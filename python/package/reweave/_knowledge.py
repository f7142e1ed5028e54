"""The tables of what is known besides the totals and the number of links."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from . import _native
from ._cells import Table, text_of
from ._network import table_of_group_totals, table_of_known, table_of_links
from ._nodes import node_table
from ._request import Draft, Part


def add_knowledge(draft: Draft, *, needs_direction: bool) -> None:
    given = draft.keywords
    # Apart, since a table is matched to those so far.
    tables: dict[Part, Table] = {}
    if given["known"] is not None:
        tables["known"] = table_of_known(given["known"], draft, is_summed=bool(given.get("sum_directions")))
    if given["prior"] is not None:
        tables["prior"] = table_of_links("prior", given["prior"], draft, needs_direction=needs_direction)
    periods = periods_of(given.get("history"))
    for place, (name, network) in enumerate(periods.items()):
        tables["period", place] = table_of_links(name, network, draft, needs_direction=needs_direction)
    if given.get("history") is not None and not periods:
        tables["history"] = table_of_links("history", given["history"], draft, needs_direction=needs_direction)
    if given["distances"] is not None:
        tables["distances"] = table_of_links("distances", given["distances"], draft, keeps_zeros=True)
    if given["places"] is not None:
        tables["places"] = _table_of_places(given["places"], draft.settings["columns"].get("node"))
    if given["group_totals"] is not None:
        tables["group_totals"] = table_of_group_totals(given["group_totals"])
    draft.tables |= tables


def periods_of(history: Any) -> dict[str, Any]:
    """The networks of a list or a dict, the oldest first, by the names that messages give them. A table has none."""
    if isinstance(history, list | tuple) or (isinstance(history, np.ndarray) and history.ndim == 3):
        if len(history) == 0:
            raise ValueError("`history` is empty; give two or more earlier networks, or leave it out")
        return {f"history[{place}]": network for place, network in enumerate(history)}
    if not isinstance(history, Mapping) or _native.names_source_column([text_of(key) for key in history]):
        return {}
    ranks = _native.ranks_of_periods([text_of(period) for period in history])
    return {
        f"history[{period!r}]": history[period]
        for _, period in sorted(zip(ranks, history, strict=True), key=lambda own: own[0])
    }


def _table_of_places(places: Any, chosen_column: str | None) -> Table:
    if isinstance(places, Mapping | pd.Series) and all(np.shape(place) == (2,) for _, place in places.items()):
        places = pd.DataFrame([(node, *place) for node, place in places.items()], columns=["node", "lat", "lon"])
    table = node_table("places", places, "group")
    return replace(table, node_column=chosen_column) if chosen_column in [*map(str, table.columns)] else table

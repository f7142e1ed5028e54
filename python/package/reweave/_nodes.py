"""A table with a row for each node, from a frame, a Series, a dict or an array."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ._arguments import is_instance
from ._call import Call
from ._labels import has_own_index, has_repeats, index_of, warn_of_totals
from ._table import Amounts, Role, Selection, Table, from_polars, refuse_path

NODE = Role(
    "label",
    "node nodes bank firm company country institution airport entity name label bankname id code iso iso3 bankid nodeid",
    "node_column",
)
STRENGTH = Role("strength", "strength strengths total amount value weight volume count sum obsvalue", "strength_column")
# The headers of these two go in pairs.
OUT = Role("out-strength", "out outstrength interbankassets assets lent interbanklent exports", "out_column")
IN = Role(
    "in-strength", "in instrength interbankliabilities liabilities borrowed interbankborrowed imports", "in_column"
)
EQUITY = Role("equity", "equity capital tier1 tier1capital cet1 cet1capital", "equity_column")

#: A total is a large row, so smaller ones than this are not searched for one.
LEAST_TOTAL_SHARE = 0.01


def node_table(name: str, value: Any, only_role: Role, selection: Selection, call: Call) -> Table:
    """A single list of amounts is taken for `only_role`."""
    refuse_path(name, value)
    if is_instance(value, "networkx", "Graph") or hasattr(type(value), "tocoo"):
        raise ValueError(
            f"`{name}` takes amounts for each node, and this is a network; give its strengths, or call `evaluate`"
        )
    if is_instance(value, "networkx.classes.reportviews", "DiDegreeView"):
        value = dict(value)
    return Table(name, _frame_of(name, from_polars(value), only_role.headers.split()[0]), call, selection.where)


def _frame_of(name: str, value: Any, only_header: str) -> pd.DataFrame:
    if isinstance(value, pd.DataFrame):
        return value
    if isinstance(value, pd.Series):
        return value.to_frame(only_header)
    if not isinstance(value, Mapping):
        return _frame_of_rows(name, value, only_header)
    rows = list(value.values())
    holds_columns = any(role.usual_columns(value) for role in (NODE, STRENGTH, OUT, EQUITY))
    if holds_columns and all(np.iterable(row) for row in rows):
        return pd.DataFrame(value)
    return _frame_of_rows(name, rows, only_header).set_axis(index_of(value))


def _frame_of_rows(name: str, rows: Any, only_header: str) -> pd.DataFrame:
    if not np.iterable(rows) or isinstance(rows, set | frozenset):
        raise ValueError(f"`{name}` cannot be a {type(rows).__name__}; give a data frame, a Series, a dict or an array")
    frame = pd.DataFrame(rows)
    if not isinstance(frame.columns, pd.RangeIndex):
        return frame
    if frame.shape[1] <= 1:
        return frame.reindex(columns=[0]).set_axis([only_header], axis="columns")
    if frame.shape[1] > 2:
        raise ValueError(f"`{name}` has {frame.shape[1]} columns without names; give one or two, or a data frame")
    is_labelled = not pd.api.types.is_numeric_dtype(frame[0].infer_objects())
    return frame.set_axis(["node", only_header] if is_labelled else ["out", "in"], axis="columns")


def find_sides(table: Table, out_column: Hashable | None, in_column: Hashable | None) -> dict[Role, Hashable]:
    sides = {OUT: table.require(OUT, out_column), IN: table.require(IN, in_column)}
    if out_column is None and in_column is None and OUT.rank(sides[OUT]) != IN.rank(sides[IN]):
        table.call.warn(
            f"{sides[OUT]!r} and {sides[IN]!r} were taken for the two sides, but are no usual pair; if that is right, "
            "give them as `out_column` and `in_column`"
        )
    return sides


def find_labels(table: Table, node_column: Hashable | None) -> "pd.Index[Any]":
    """Those of a column, or else of the index."""
    index = table.frame.index
    if has_own_index(table.frame) and node_column is None:
        return index_of(index)
    column = table.find(NODE, node_column)
    texts = [free for free in table.free_columns() if not table.holds_numbers(free)]
    if column is None and texts:
        column = table.take_only(NODE, texts)
    if column is not None:
        return table.labels(column)
    if table.free_columns():
        table.call.note(f"in `{table.name}`, the index labels the nodes; `node_column` changes that")
    return index_of(index)


@dataclass(frozen=True)
class Nodes:
    labels: "pd.Index[Any]"
    amounts: dict[Role, Amounts]


def read_nodes(
    table: Table,
    labels: "pd.Index[Any]",
    selection: Selection,
    required: Mapping[Role, Hashable],
    optional: Mapping[Role, Hashable],
) -> Nodes:
    """An optional amount may be missing at some nodes."""
    amounts = {role: table.amounts(column) for role, column in {**required, **optional}.items()}
    is_kept = selection.is_kept(labels, table.call)
    for role, values in amounts.items():
        is_invalid = is_kept & (~(values >= 0) if role in required else values < 0)
        if not is_invalid.any():
            continue
        label, value = labels[is_invalid].tolist()[0], values[is_invalid][0]
        if not selection.drop_invalid:
            problem = "is missing" if np.isnan(value) else f"{value:g} is negative"
            cure = "correct it, or leave such rows out with `drop_invalid=True`"
            raise table.error(f"for node {label!r}, the {role.noun} {problem}; {cure}")
        table.call.note(f"nodes with a missing or negative {role.noun} dropped: {is_invalid.sum()}, such as {label!r}")
        is_kept &= ~is_invalid
    if not is_kept.all():
        labels, amounts = labels[is_kept], {role: values[is_kept] for role, values in amounts.items()}

    if has_repeats(labels):
        repeated = labels[labels.duplicated()].tolist()[0]
        raise table.error(f"node {repeated!r} stands twice; merge the rows, rename one, or keep one kind with `where`")
    if labels.hasnans:
        raise table.error("a node has no label; fill it in, or drop the row")
    sizes = amounts[next(iter(required))]
    warn_of_totals(labels[sizes > LEAST_TOTAL_SHARE * sizes.sum()], table.call)
    return Nodes(labels, amounts)

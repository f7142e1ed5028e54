"""Each node's total or two totals, and any degrees that are known."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ._call import Call
from ._nodes import IN, OUT, STRENGTH, find_labels, find_sides, node_table, read_nodes
from ._table import Amounts, Role, Selection, Table

DEGREE = Role("degree", "degree degrees", "degree_column")
OUT_DEGREE = Role("out-degree", "outdegree")
IN_DEGREE = Role("in-degree", "indegree")


@dataclass(frozen=True)
class Columns:
    """The arguments that say where the totals stand."""

    node: Hashable | None
    strength: Hashable | None
    outgoing: Hashable | None
    incoming: Hashable | None
    degree: Hashable | None
    sum_directions: bool


@dataclass(frozen=True)
class Totals:
    labels: "pd.Index[Any]"
    #: With direction, the out-strengths.
    strengths: Amounts
    in_strengths: Amounts | None
    #: With direction, all out-degrees and then all in-degrees.
    degrees: Amounts | None


def read_totals(value: Any, columns: Columns, selection: Selection, call: Call) -> Totals:
    table = node_table("totals", value, STRENGTH, selection, call)
    strengths = _find_strengths(table, columns)
    is_directed = OUT in strengths and not columns.sum_directions
    if is_directed:
        roles = [OUT_DEGREE, IN_DEGREE] if table.names(OUT_DEGREE, IN_DEGREE) else []
        degrees = {role: table.require(role) for role in roles}
    else:
        column = table.find(DEGREE, columns.degree)
        degrees = {} if column is None else {DEGREE: column}
    labels = find_labels(table, columns.node)
    if not strengths:
        candidates = [column for column in table.free_columns() if table.holds_numbers(column)]
        strengths = {STRENGTH: table.take_only(STRENGTH, candidates)}

    nodes = read_nodes(table, labels, selection, strengths, degrees)
    known_degrees = np.concatenate([nodes.amounts[role] for role in degrees]) if degrees else None
    if is_directed:
        return Totals(nodes.labels, nodes.amounts[OUT], nodes.amounts[IN], known_degrees)
    summed = nodes.amounts[OUT] + nodes.amounts[IN] if OUT in strengths else nodes.amounts[STRENGTH]
    return Totals(nodes.labels, summed, None, known_degrees)


def _find_strengths(table: Table, columns: Columns) -> dict[Role, Hashable]:
    """Nothing, if no header names them."""
    asks_for_two = columns.sum_directions or columns.outgoing is not None or columns.incoming is not None
    if asks_for_two and columns.strength is not None:
        raise ValueError("`strength_column` is for one total per node; leave out the arguments about two")
    has_two = columns.strength is None and table.names(OUT, IN)
    if asks_for_two or (has_two and not table.names(STRENGTH)):
        return find_sides(table, columns.outgoing, columns.incoming)
    column = table.find(STRENGTH, columns.strength)
    if has_two:
        cure = "for a directed one, give `out_column` and `in_column`"
        table.call.warn(f"took {column!r} for the strength, so the network is undirected; {cure}")
    return {} if column is None else {STRENGTH: column}

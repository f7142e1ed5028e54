"""A network, from a list of links, a matrix or a graph."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ._arguments import is_instance
from ._call import Call
from ._labels import Places, has_own_index, index_of, places_among, texts_of
from ._table import Amounts, Role, Selection, Table, from_polars, refuse_path

SOURCE = Role("source", "source from lender exporter origin src payer sender creditor reporter node1", "source_column")
TARGET = Role(
    "target",
    "target to borrower importer destination dest dst payee beneficiary receiver debtor partner node2",
    "target_column",
)
WEIGHT = Role("weight", "weight weights amount value count total volume flow exposure obsvalue", "weight_column")
HEADER = ["source", "target", "weight"]


@dataclass(frozen=True)
class Columns:
    """The arguments that say where a list's links stand."""

    source: Hashable | None = None
    target: Hashable | None = None
    weight: Hashable | None = None
    count_rows: bool = False


@dataclass(frozen=True)
class Flows:
    """Amounts between nodes, which are numbered by their place in `labels`."""

    labels: "pd.Index[Any]"
    sources: Places
    targets: Places
    weights: Amounts

    def renumbered(self, nodes: "pd.Index[Any]", name: str) -> "Flows":
        """The same, among the nodes that another table lists."""
        places = places_among(nodes, name, self.labels)
        return Flows(nodes, places[self.sources], places[self.targets], self.weights)

    def only(self, is_kept: Any) -> "Flows":
        return Flows(self.labels, self.sources[is_kept], self.targets[is_kept], self.weights[is_kept])

    def only_among(self, is_kept: Any) -> "Flows":
        flows, places = self.only(is_kept[self.sources] & is_kept[self.targets]), np.cumsum(is_kept, dtype=np.intp) - 1
        return Flows(self.labels[is_kept], places[flows.sources], places[flows.targets], flows.weights)

    def describe(self, is_meant: Any) -> str:
        """The first of some flows, for a message."""
        source, target = self.labels[[self.sources[is_meant][0], self.targets[is_meant][0]]].tolist()
        return f"from {source!r} to {target!r}"


def read_network(name: str, value: Any, columns: Columns, selection: Selection, call: Call) -> Flows:
    """Its flows between two different nodes, with every node that it names."""
    flows = _as_given(name, value, columns, selection, call)
    flows = flows.only_among(selection.is_kept(flows.labels, call))
    is_loop = flows.sources == flows.targets
    if (loops := (is_loop & (flows.weights > 0)).sum()) > 0:
        call.note(f"in `{name}`, self-loops were left out: {loops}")
    flows = flows.only(~is_loop)

    is_missing, is_invalid = np.isnan(flows.weights), (flows.weights < 0) | np.isinf(flows.weights)
    if is_invalid.any() and not selection.drop_invalid:
        place, weight = flows.describe(is_invalid), flows.weights[is_invalid][0]
        cure = "correct it" + (", or leave such links out with `drop_invalid=True`" if name == "network" else "")
        raise ValueError(f"in `{name}`, the weight {place} is {weight:g}; {cure}")
    if is_invalid.any():
        call.note(
            f"in `{name}`, negative or infinite weights dropped: {is_invalid.sum()}, first {flows.describe(is_invalid)}"
        )
    if is_missing.any():
        tell = call.note if selection.drop_invalid else call.warn
        tell(
            f"in `{name}`, missing weights were taken for no link: {is_missing.sum()}, first {flows.describe(is_missing)}"
        )
    return flows.only(~(is_missing | is_invalid))


def read_known(value: Any, nodes: "pd.Index[Any]", call: Call) -> Flows | None:
    """Each row as it stands: a weight of 0 is a pair that is known to have no link."""
    if value is None:
        return None
    refuse_path("known", value)
    if is_instance(value, "networkx", "Graph"):
        return _of_graph("known", value, Columns(), call).renumbered(nodes, "known")
    frame = _frame_of("known", from_polars(value))
    return _of_list(Table("known", frame, call), Columns()).renumbered(nodes, "known")


def _as_given(name: str, value: Any, columns: Columns, selection: Selection, call: Call) -> Flows:
    refuse_path(name, value)
    value = from_polars(value)
    if is_instance(value, "networkx", "Graph"):
        flows = _of_graph(name, value, columns, call)
    elif hasattr(type(value), "tocoo"):
        flows = _of_sparse(name, value)
    elif (matrix := _labelled_matrix(value)) is not None:
        flows = _of_matrix(Table(name, matrix, call))
        if matrix.columns.equals(pd.RangeIndex(len(HEADER))) and np.diagonal(matrix).any():
            call.warn(f"`{name}` was read as a matrix; if it is three links, give them as tuples, or name the columns")
    else:
        return _of_list(Table(name, _frame_of(name, value), call, selection.where), columns)
    if selection.where is not None or columns.source is not None or columns.target is not None:
        raise ValueError(f"`{name}` is no list of links, so leave out `where`, `source_column` and `target_column`")
    if columns.count_rows:
        return replace(flows, weights=np.where(flows.weights > 0, 1.0, flows.weights))
    return flows


def _of_graph(name: str, graph: Any, columns: Columns, call: Call) -> Flows:
    attribute = "weight" if columns.weight is None else columns.weight
    places = {node: place for place, node in enumerate(graph)}
    links = [(places[source], places[target], weight) for source, target, weight in graph.edges(data=attribute)]
    frame = pd.DataFrame(links, columns=HEADER)
    if columns.count_rows:
        frame["weight"] = 1.0
    elif links and frame.weight.isna().all():
        raise ValueError(
            f"in `{name}`, no link has the attribute {attribute!r}; give `weight_column`, or `count_rows=True`"
        )
    sources, targets = (frame[end].to_numpy(np.intp) for end in ("source", "target"))
    return Flows(index_of(graph), sources, targets, Table(name, frame, call).amounts("weight"))


def _of_sparse(name: str, matrix: Any) -> Flows:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind == "c":
        raise ValueError(
            f"`{name}` is a {matrix.dtype} matrix of shape {matrix.shape}; give a square one of real numbers"
        )
    cells = matrix.tocoo()
    return Flows(
        pd.RangeIndex(matrix.shape[0]), cells.row.astype(np.intp), cells.col.astype(np.intp), cells.data.astype(float)
    )


def is_bare_matrix(value: Any) -> bool:
    """Whether it is a matrix without labels. Three links in a list look like one, unless they are tuples."""
    if isinstance(value, list) and all(isinstance(row, list) and len(row) == len(value) for row in value):
        value = np.array(value)
    if isinstance(value, np.ndarray):
        return value.ndim == 2 and value.shape[0] == value.shape[1] and value.dtype.kind in "biuf"
    return hasattr(type(value), "tocoo")


def _labelled_matrix(value: Any) -> pd.DataFrame | None:
    """A square array, or a frame whose index or first column holds the labels of its other columns."""
    if is_bare_matrix(value):
        return pd.DataFrame(np.asarray(value))
    if not isinstance(value, pd.DataFrame) or value.empty:
        return None
    frame = value.set_index(value.columns[0]) if value.shape[1] == len(value) + 1 else value
    # A header that was read from a file is text, even where the labels beside it are numbers.
    if frame.shape[1] == len(frame) and set(map(str, frame.index)) == set(map(str, frame.columns)):
        return frame
    # A pivot table lacks the row of a node that only receives, and the column of one that only sends.
    is_pivot = has_own_index(value) and value.index.nlevels == 1 and value.columns.isin(value.index).any()
    return value if is_pivot else None


def _of_matrix(table: Table) -> Flows:
    rows = index_of(table.frame.index)
    if not rows.is_unique:
        raise table.error(f"two rows are labelled {rows[rows.duplicated()][0]!r}; merge them, or rename one")
    row_texts = set(map(str, rows))
    only_columns = [column for column in table.frame.columns if str(column) not in row_texts]
    if only_columns:
        table.call.warn(f"in `{table.name}`, {only_columns[:5]} have a column and no row, so they only receive")
    labels = index_of([*rows, *only_columns]) if only_columns else rows
    places = {text: place for place, text in enumerate(texts_of(table.name, labels))}
    column_places = np.array([places[str(column)] for column in table.frame.columns], dtype=np.intp)
    cells = np.column_stack([table.amounts(column) for column in table.frame.columns])
    sources, columns = np.nonzero(cells)
    return Flows(labels, sources, column_places[columns], cells[sources, columns])


def _frame_of(name: str, value: Any) -> pd.DataFrame:
    if isinstance(value, pd.DataFrame):
        is_indexed_by_ends = value.index.nlevels == 2 and not SOURCE.usual_columns(value.columns)
        return value.rename_axis(HEADER[:2]).reset_index() if is_indexed_by_ends else value
    if isinstance(value, Mapping) and SOURCE.usual_columns(value):
        return pd.DataFrame(value)
    if isinstance(value, Mapping | pd.Series):
        value = [link for key, entry in value.items() for link in _links_of_entry(name, key, entry)]
    if not np.iterable(value):
        raise ValueError(f"`{name}` cannot be a {type(value).__name__}; give a list of links, a matrix or a graph")
    frame = pd.DataFrame(value if isinstance(value, np.ndarray) else list(value))
    return pd.DataFrame(columns=HEADER) if frame.empty else frame


def _links_of_entry(name: str, key: Any, entry: Any) -> list[tuple[Any, Any, Any]]:
    if isinstance(entry, Mapping):
        return [(key, target, weight) for target, weight in entry.items()]
    if isinstance(key, tuple) and len(key) == 2:
        return [(key[0], key[1], entry)]
    raise ValueError(f"in `{name}`, {key!r} is no pair of nodes; give {{(source, target): weight}}, or a data frame")


def _find_columns(table: Table, chosen: Columns) -> list[Hashable]:
    choices = {SOURCE: chosen.source, TARGET: chosen.target, WEIGHT: chosen.weight}
    if chosen.count_rows and choices.pop(WEIGHT) is not None:
        raise ValueError("give `weight_column` or `count_rows`, but not both")
    # The user's choices first, so that a usual header cannot take their columns.
    found = {role: table.find(role, choices[role]) for role in sorted(choices, key=lambda role: choices[role] is None)}
    unnamed = [role for role in choices if found[role] is None]
    free = table.free_columns()
    if unnamed == [WEIGHT] and not free:
        raise table.error("the links have no weights; add a column 'weight', or give `count_rows=True`")
    if unnamed == [WEIGHT]:
        found[WEIGHT] = table.take_only(WEIGHT, [column for column in free if table.holds_numbers(column)])
    elif SOURCE in unnamed and TARGET in unnamed and len(free) == len(unnamed) and not has_own_index(table.frame):
        found |= {role: table.take_only(role, [column]) for role, column in zip(unnamed, free, strict=True)}
    elif unnamed:
        raise table.lacks(unnamed[0])
    return [found[role] for role in choices]


def _of_list(table: Table, chosen: Columns) -> Flows:
    source, target, *weight = _find_columns(table, chosen)
    rows = len(table.frame)
    # In the order of reading: a row's source, its target, and then the next row.
    in_turn = np.arange(2 * rows).reshape(2, rows).T.ravel()
    places, labels = table.labels(source).append(table.labels(target)).take(in_turn).factorize()
    weights = table.amounts(weight[0]) if weight else np.ones(rows)
    flows = Flows(index_of(labels), places[0::2], places[1::2], weights)
    if table.name != "known":
        _tell_of_repeats(table, flows, counts_rows=not weight)
    return flows


def _tell_of_repeats(table: Table, flows: Flows, counts_rows: bool) -> None:
    pairs = pd.Series(flows.sources * len(flows.labels) + flows.targets)
    repeats = pairs.duplicated().sum()
    if repeats == 0 or counts_rows:
        return
    summed = f"in `{table.name}`, rows that repeat a pair were added to it: {repeats}"
    for column in table.free_columns():
        cells = table.frame[column].astype(str).reset_index(drop=True)
        if cells.groupby(pairs).nunique().max() > 1:
            table.call.warn(f"{summed}, though {column!r} tells them apart; `where` keeps one kind")
            return
    table.call.note(summed)

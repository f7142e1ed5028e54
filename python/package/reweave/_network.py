"""A table of links or a matrix, from a frame, tuples, a dict, an array or a graph."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from . import _native
from ._arguments import is_instance
from ._cells import (
    Amounts,
    Labels,
    Places,
    Table,
    as_pandas,
    has_own_index,
    index_of,
    refuse_path,
    text_of,
)
from ._request import Draft
from ._settings import Settings
from ._two_sided import HEADER, is_numbered, two_sided_table


@dataclass(frozen=True)
class Flows:
    """Amounts between numbered nodes."""

    sources: Places
    targets: Places
    weights: Amounts


def table_of_network(value: Any, draft: Draft) -> Table:
    """A call's first table. The settings that only a list of links can use are taken out of the draft."""
    settings, attribute = draft.settings, draft.keywords["weight_column"]
    if settings.get("count_rows") and "weight" in settings.get("columns", {}):
        raise ValueError("give `weight_column` or `count_rows`, but not both")
    if draft.is_two_sided:
        table = two_sided_table("network", value, draft, attribute="weight" if attribute is None else attribute)
        if table is not None and not table.is_matrix:
            draft.settings = settings | {"columns": {}}
        return table or _of_list("network", as_pandas(value), settings)
    table = _links_of_object("network", value, settings, attribute=attribute)
    if table is None:
        table = _table_of_frame("network", as_pandas(value), settings)
        draft.settings = settings | {"count_rows": settings["count_rows"] and not table.is_matrix}
    elif settings["where"] or settings.get("columns", {}).keys() - {"weight"}:
        raise ValueError("`network` is no list of links, so leave out `where`, `source_column` and `target_column`")
    else:
        draft.settings = settings | {"columns": {}, "count_rows": False}
    return table


def table_of_links(
    name: str, value: Any, draft: Draft, *, needs_direction: bool = False, keeps_zeros: bool = False
) -> Table:
    """A call's second network. A matrix without labels has a row for each node of the first table, in order."""
    if draft.is_two_sided:
        return two_sided_table(name, value, draft, draft.sides) or _of_list(name, as_pandas(value), {})
    if needs_direction and is_instance(value, "networkx", "Graph") and not value.is_directed():
        raise ValueError(f"`{name}` is a graph without direction, and a claim has a lender; give a DiGraph")
    array = _square_array(value)
    labels = draft.sides().rows if array is not None or hasattr(type(value), "tocoo") else None
    # As a matrix it is read fastest. There, NaN is no link, and not one whose weight is missing.
    stays_matrix = array is not None and (keeps_zeros or (name == "prior" and array.min(initial=0) >= 0))
    if stays_matrix and array is not None and labels is not None and len(array) == len(labels):
        matrix = pd.DataFrame(array, index=labels, columns=labels, copy=False)
        return Table.of(name, matrix, [labels.rename("")], is_matrix=True)
    settings = {name: draft.settings.get(name) for name in ("diagonal", "allow")}
    return _links_of_object(name, value, settings, banks=labels) or _table_of_frame(name, as_pandas(value), settings)


def table_of_holdings(value: Any, draft: Draft) -> Table:
    """Those of a stress test, whose other networks are not two-sided."""
    table = two_sided_table("holdings", value, draft, lambda: draft.sides(of_holdings=True))
    return table or _of_list("holdings", as_pandas(value), {})


def table_of_known(value: Any, draft: Draft, *, is_summed: bool) -> Table:
    """A weight of 0 is a pair that is known to have no link. In a matrix, NaN is a pair that is not known."""
    refuse_path("known", value)
    if is_instance(value, "networkx", "Graph"):
        return _of_graph("known", value if is_summed else value.to_directed(as_view=True), "weight", count_rows=False)
    value = as_pandas(value)
    is_array = isinstance(value, np.ndarray) and value.ndim == 2 and value.shape[1] != len(HEADER)
    if is_array or (isinstance(value, pd.DataFrame) and has_own_index(value)) or _labelled_matrix(value) is not None:
        return table_of_links("known", value, draft, keeps_zeros=True)
    return _of_list("known", value, {})


def table_of_group_totals(value: Any) -> Table:
    """A frame with an index of its own, or with codes for headers, is a matrix. NaN is a sum that is not known."""
    refuse_path("group_totals", value)
    value = as_pandas(value)
    if isinstance(value, pd.DataFrame) and value.index.nlevels == 1:
        has_codes = pd.api.types.is_integer_dtype(value.columns) and list(value) != list(range(value.shape[1]))
        if has_own_index(value) or has_codes:
            return Table.of("group_totals", value, [index_of(value.index).rename("")], is_matrix=True)
    return _of_list("group_totals", value, {})


def _links_of_object(
    name: str, value: Any, settings: Settings, *, attribute: Any = None, banks: "Labels | None" = None
) -> Table | None:
    """For a graph, or a matrix without labels, whose nodes are then `banks` if those are given."""
    refuse_path(name, value)
    count_rows = bool(settings.get("count_rows"))
    if is_instance(value, "networkx", "Graph"):
        return _of_graph(name, value, "weight" if attribute is None else attribute, count_rows)
    if hasattr(type(value), "tocoo"):
        size, flows = _of_sparse(name, value)
    elif (array := _square_array(value)) is not None:
        if banks is None:
            _check_three_links(name, array, settings)
        sources, targets = np.nonzero(array)
        size, flows = len(array), Flows(sources, targets, array[sources, targets])
    else:
        return None
    if banks is not None and size != len(banks):
        noun = "banks" if name == "network" else "nodes"
        raise ValueError(f"`{name}` has {size} rows for {len(banks)} {noun}; give one for each, in order")
    if count_rows:
        flows = replace(flows, weights=np.where(flows.weights > 0, 1.0, flows.weights))
    return _of_flows(name, pd.RangeIndex(size) if banks is None else banks, flows)


def _of_flows(name: str, labels: Labels, flows: Flows) -> Table:
    """Each node comes first with a self-loop of 0, so that the reader meets those without links too."""
    nodes = np.arange(len(labels))
    ends = [labels.take(np.concatenate([nodes, places])) for places in (flows.sources, flows.targets)]
    weights = pd.Index(np.concatenate([np.zeros(len(labels)), flows.weights]))
    return Table(name, [*HEADER], [*ends, weights])


def _of_graph(name: str, graph: Any, attribute: Any, count_rows: bool) -> Table:
    places = {node: place for place, node in enumerate(graph)}
    links = [(places[source], places[target], weight) for source, target, weight in graph.edges(data=attribute)]
    frame = pd.DataFrame(links, columns=HEADER)
    if count_rows:
        frame["weight"] = 1.0
    elif links and frame.weight.isna().all():
        raise ValueError(
            f"in `{name}`, no link has the attribute {attribute!r}; give `weight_column`, or `count_rows=True`"
        )
    flows = Flows(frame.source.to_numpy(np.intp), frame.target.to_numpy(np.intp), frame.weight.to_numpy())
    return _of_flows(name, index_of(graph), flows)


def _of_sparse(name: str, matrix: Any) -> tuple[int, Flows]:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind == "c":
        raise ValueError(
            f"`{name}` is a {matrix.dtype} matrix of shape {matrix.shape}; give a square one of real numbers"
        )
    # SciPy means the sum of repeated entries, and one of them may well be negative.
    cells = matrix.tocoo(copy=True)
    cells.data = cells.data.astype(float)
    cells.sum_duplicates()
    return matrix.shape[0], Flows(cells.row, cells.col, cells.data)


def _square_array(value: Any) -> Amounts | None:
    """Three links in a list look like one, unless they are tuples. Masked cells are missing."""
    if isinstance(value, pd.DataFrame) and is_numbered(value.index) and is_numbered(value.columns):
        value = value.to_numpy()
    if isinstance(value, list) and all(isinstance(row, list) and len(row) == len(value) for row in value):
        value = np.array(value)
    if not isinstance(value, np.ndarray) or value.ndim != 2 or value.dtype.kind not in "biuf":
        return None
    if value.shape[0] != value.shape[1]:
        return None
    return np.asarray(np.ma.filled(value.astype(float, copy=False), np.nan))


def _check_three_links(name: str, array: Any, settings: Settings) -> None:
    """As the command does for a file."""
    if len(array) != len(HEADER) or settings.get("diagonal") is not None or "shape" in settings.get("allow", ()):
        return
    if np.nan_to_num(np.diagonal(array)).any() and not (array[:, :2] % 1).any():
        raise ValueError(
            f"`{name}` would be read as a matrix, but its three columns could be links; if they are, give them as "
            'tuples, or name the columns; if it is right as it stands, give `allow="shape"`'
        )


def _table_of_frame(name: str, value: Any, settings: Settings) -> Table:
    matrix = _labelled_matrix(value)
    if matrix is None:
        return _of_list(name, value, settings)
    if settings.get("count_rows"):
        matrix = matrix.mask(matrix > 0, 1)
    # What a pivot table says of its two sides, as the corner of a printed matrix would.
    sides = ["" if side.name is None else str(side.name) for side in (matrix.index, matrix.columns)]
    return Table.of(name, matrix, [index_of(matrix.index).rename("\\".join(sides).rstrip("\\"))], is_matrix=True)


def _labelled_matrix(value: Any) -> pd.DataFrame | None:
    """A frame whose index or first column holds the labels of its other columns."""
    if not isinstance(value, pd.DataFrame) or value.empty:
        return None
    frame = value.set_index(value.columns[0]) if value.shape[1] == len(value) + 1 else value
    # A header that was read from a file is text, even where the labels beside it are numbers.
    if frame.shape[1] == len(frame) and set(map(text_of, frame.index)) == set(map(text_of, frame.columns)):
        return frame
    # A pivot table lacks the row of a node that only receives, and the column of one that only sends.
    is_pivot = has_own_index(value) and value.index.nlevels == 1 and value.columns.isin(value.index).any()
    return value if is_pivot else None


def _of_list(name: str, value: Any, settings: Settings) -> Table:
    frame = _frame_of(name, value)
    header = HEADER[:2] if settings.get("count_rows") else HEADER
    if not settings.get("columns", {}) and frame.columns.equals(pd.RangeIndex(len(header))):
        frame = frame.set_axis(header, axis="columns")
    index = frame.index
    if (
        index.nlevels == 2
        and index.names == [None, None]
        and not _native.names_source_column(list(map(text_of, frame)))
    ):
        index = index.set_names(HEADER[:2])
    levels = [index.get_level_values(level) for level in range(index.nlevels)] if has_own_index(frame) else []
    return Table.of(name, frame, [level for level in levels if level.name not in frame.columns])


def _frame_of(name: str, value: Any) -> pd.DataFrame:
    if isinstance(value, pd.DataFrame):
        return value
    if isinstance(value, pd.Series) and value.index.nlevels > 1:
        return value.to_frame("weight")
    if isinstance(value, Mapping) and _native.names_source_column([text_of(key) for key in value]):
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

"""A network between two sets of nodes, such as banks and assets, as a table for the reader."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from . import _native
from ._arguments import is_instance
from ._cells import Labels, Table, as_pandas, has_own_index, index_of, refuse_path, text_of
from ._labels import Sides
from ._request import Draft
from ._settings import Settings

HEADER = ["source", "target", "weight"]


def two_sided_table(
    name: str, value: Any, draft: Draft, sides: Callable[[], Sides] = Sides, attribute: Any = "weight"
) -> Table | None:
    """For a graph or a matrix of any shape. Anything else is a list of links."""
    refuse_path(name, value)
    value = as_pandas(value)
    if is_instance(value, "networkx", "Graph"):
        return _of_graph(name, value, attribute)
    if hasattr(type(value), "tocoo"):
        return _of_sparse(name, value, sides())
    is_bare = isinstance(value, np.ndarray) and value.ndim == 2 and value.dtype.kind in "biuf"
    if is_bare:
        value = pd.DataFrame(np.ma.filled(value.astype(float, copy=False), np.nan), copy=False)
    has_chosen_columns = not draft.tables and bool(draft.settings.get("columns", {})) and not is_bare
    if has_chosen_columns or not _may_be_matrix(value):
        return None
    is_bare = is_numbered(value.index) and is_numbered(value.columns)
    if not has_own_index(value) and not (is_bare and _has_shape(value, sides())):
        _check_three_columns(name, value, draft.settings)
    if is_bare:
        rows, columns = _labels_for(name, value.shape, sides())
        value = value.set_axis(rows, axis="index").set_axis(columns, axis="columns")
    elif is_numbered(value.index) and value.shape[1] != len(HEADER) and _starts_with_labels(value):
        return None
    return Table.of(name, value, [index_of(value.index).rename("")], is_matrix=True)


def _may_be_matrix(value: Any) -> bool:
    """A frame of numbers, in which no header says that a column holds labels."""
    if not isinstance(value, pd.DataFrame) or value.index.nlevels > 1 or not value.index.is_unique or value.empty:
        return False
    headers = [text_of(column) for column in value]
    if not all(map(pd.api.types.is_numeric_dtype, set(value.dtypes))) or _native.names_source_column(headers):
        return False
    naming = [headers[0], headers[-1]] if len(headers) == len(HEADER) else headers[:1]
    return has_own_index(value) or not _native.names_node_column(naming)


def _has_shape(frame: pd.DataFrame, sides: Sides) -> bool:
    return sides.rows is not None and len(sides.rows) == len(frame)


def is_numbered(index: Labels) -> bool:
    return index.name is None and index.equals(pd.RangeIndex(len(index)))


def _starts_with_labels(frame: pd.DataFrame) -> bool:
    return pd.api.types.is_integer_dtype(frame.dtypes.iloc[0]) and frame.iloc[:, 0].is_unique


def _check_three_columns(name: str, frame: pd.DataFrame, settings: Settings) -> None:
    """Three columns of numbers, of which the first two are whole, are links as well as a matrix."""
    if (
        frame.shape[1] != len(HEADER)
        or (frame.iloc[:, :2] % 1 != 0).any(axis=None)
        or "shape" in settings.get("allow", ())
    ):
        return
    raise ValueError(
        f"`{name}` would be read as a matrix, but its three columns could be links; if they are, name them "
        f'{", ".join(HEADER)}; if it is right as it stands, give `allow="shape"`'
    )


def _labels_for(name: str, shape: tuple[int, int], sides: Sides) -> list[Labels]:
    found: list[Labels] = []
    for labels, size, noun in zip((sides.rows, sides.columns), shape, ("rows", "columns"), strict=True):
        if labels is not None and len(labels) != size:
            raise ValueError(f"`{name}` has {size} {noun} for {len(labels)} nodes; give one for each, in order")
        found.append(pd.RangeIndex(size) if labels is None else labels)
    return found


def _of_sparse(name: str, matrix: Any, sides: Sides) -> Table:
    """Each node comes first with a weight of 0, so that the nodes keep their order."""
    rows, columns = _labels_for(name, matrix.shape, sides)
    cells = matrix.tocoo(copy=True).astype(float)
    cells.sum_duplicates()
    first = np.arange(max(matrix.shape))
    sources = rows.take(np.concatenate([np.minimum(first, len(rows) - 1), cells.row]))
    targets = columns.take(np.concatenate([np.minimum(first, len(columns) - 1), cells.col]))
    return Table(name, [*HEADER], [sources, targets, pd.Index(np.concatenate([np.zeros(len(first)), cells.data]))])


def _of_graph(name: str, graph: Any, attribute: Any) -> Table:
    if not graph.is_directed():
        raise ValueError(f"`{name}` is a graph without direction, which does not tell its sides; give a DiGraph")
    links = list(graph.edges(data=attribute))
    return Table(name, [*HEADER], [index_of([link[place] for link in links]) for place in range(len(HEADER))])

"""A network between two sets of nodes, such as banks and assets, as a table for the reader."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from . import _native
from ._arguments import is_instance
from ._cells import Labels, Table, from_polars, has_own_index, index_of, refuse_path, text_of

HEADER = ["source", "target", "weight"]


@dataclass(frozen=True)
class Sides:
    """The labels that a matrix without any stands for. Where a side is None, its nodes are numbered."""

    rows: "Labels | None" = None
    columns: "Labels | None" = None


def two_sided_table(name: str, value: Any, sides: Sides, attribute: Any = "weight") -> Table | None:
    """For a graph or a matrix of any shape. Anything else is a list of links."""
    refuse_path(name, value)
    value = from_polars(value)
    if is_instance(value, "networkx", "Graph"):
        return _of_graph(name, value, attribute)
    if hasattr(type(value), "tocoo"):
        value = value.toarray()
    if isinstance(value, np.ndarray) and value.ndim == 2 and value.dtype.kind in "biuf":
        value = _labelled(name, np.asarray(np.ma.filled(value.astype(float), np.nan)), sides)
    elif not _is_matrix(value):
        return None
    return Table.of(name, value, [index_of(value.index).rename("")], is_matrix=True)


def sides_of(table: Table, found: "_native.FoundNetwork | None" = None) -> tuple[Labels, Labels]:
    """The objects that its sources and its targets may have been read from, each once."""
    if table.is_matrix:
        return table.values[-1], index_of(table.columns[:-1])
    if found is not None and found["matrix_labels"] is not None:
        return table.values[found["matrix_labels"]], index_of(table.columns)
    if found is not None and found["columns"] is not None:
        sources, targets = (table.values[column] for column in found["columns"])
        return index_of(sources.unique()), index_of(targets.unique())
    cells = [cell for values in table.values if values.dtype.kind != "f" for cell in values.unique()]
    anywhere = index_of([*cells, *table.columns])
    return anywhere, anywhere


def joined(sources: Labels, targets: Labels) -> Labels:
    if sources.dtype == targets.dtype:
        return sources.append(targets)
    return index_of([*sources, *targets])


def side_names(sources: int, nodes: int) -> "pd.Index[str]":
    return pd.Index(["source", "target"]).repeat([sources, nodes - sources])


def _is_matrix(value: Any) -> bool:
    """A frame whose index holds its rows' labels, and which has no column of sources."""
    if not isinstance(value, pd.DataFrame) or value.index.nlevels > 1 or not has_own_index(value):
        return False
    is_numeric = all(pd.api.types.is_numeric_dtype(dtype) for dtype in value.dtypes)
    return is_numeric and value.index.is_unique and not _native.names_source_column(list(map(text_of, value)))


def _labelled(name: str, array: Any, sides: Sides) -> pd.DataFrame:
    for labels, size, noun in zip((sides.rows, sides.columns), array.shape, ("rows", "columns"), strict=True):
        if labels is not None and len(labels) != size:
            raise ValueError(f"`{name}` has {size} {noun} for {len(labels)} nodes; give one for each, in order")
    return pd.DataFrame(array, index=sides.rows, columns=sides.columns)


def _of_graph(name: str, graph: Any, attribute: Any) -> Table:
    if not graph.is_directed():
        raise ValueError(f"`{name}` is a graph without direction, which does not tell its sides; give a DiGraph")
    links = list(graph.edges(data=attribute))
    return Table(name, [*HEADER], [index_of([link[place] for link in links]) for place in range(len(HEADER))])

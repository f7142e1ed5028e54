"""A table with a row for each node, from a frame, a Series, a dict or an array."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from . import _native
from ._arguments import is_instance
from ._cells import Labels, Settings, Table, from_polars, has_own_index, index_of, refuse_path, text_of


def node_table(name: str, value: Any, only_header: str, settings: Settings) -> tuple[Table, Settings]:
    """A single list of amounts is headed `only_header`. An index of the frame's own holds the labels."""
    refuse_path(name, value)
    if is_instance(value, "networkx", "Graph") or hasattr(type(value), "tocoo"):
        raise ValueError(
            f"`{name}` takes amounts for each node, and this is a network; give its strengths, or call `evaluate`"
        )
    if is_instance(value, "networkx.classes.reportviews", "DiDegreeView"):
        value = dict(value)
    frame = _frame_of(name, from_polars(value), only_header)
    index = index_of(frame.index)
    if index.name in frame.columns:
        index = index.rename(None)
    table = Table.of(name, frame, [index])
    if has_own_index(frame) and "node" not in settings.columns:
        settings = replace(settings, columns=settings.columns | {"node": str(len(table.columns))})
    return table, settings


def with_types_apart(table: Table) -> Table:
    """Where the index has both 1 and "1", the text gets quotes, so that the reader sees two nodes."""
    index = table.values[-1]
    if index.dtype != object or pd.api.types.infer_dtype(index) == "string":
        return table
    others = {text_of(label) for label in index if not isinstance(label, str)}
    apart = [repr(label) if isinstance(label, str) and label in others else label for label in index]
    return replace(table, values=[*table.values[:-1], index_of(apart)])


def labels_of(table: Table, found: "_native.FoundLabels") -> Labels:
    """A copy, so that the caller's frame and our results can each be edited alone."""
    if found["column"] is None:
        return pd.Index(found["texts"])
    labels = table.values[found["column"]]
    return labels.copy(deep=True) if len(found["rows"]) == len(labels) else labels.take(found["rows"])


def _frame_of(name: str, value: Any, only_header: str) -> pd.DataFrame:
    if isinstance(value, pd.DataFrame):
        return value
    if isinstance(value, pd.Series):
        return value.to_frame(only_header)
    if not isinstance(value, Mapping):
        return _frame_of_rows(name, value, only_header)
    rows = list(value.values())
    if all(np.iterable(row) for row in rows) and _native.names_node_column([text_of(key) for key in value]):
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

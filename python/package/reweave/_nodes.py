"""A table with a row for each node, from a frame, a Series, a dict or an array."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from . import _native
from ._arguments import is_instance
from ._cells import Table, as_pandas, has_own_index, index_of, refuse_path, text_of
from ._settings import Settings

PERIOD = re.compile(r"(19|20)\d\d([-Q].*)?")


def node_table(name: str, value: Any, only_header: str, settings: Settings | None = None) -> Table:
    """A single list of amounts is headed `only_header`. An index of the frame's own holds the labels."""
    refuse_path(name, value)
    if is_instance(value, "networkx", "Graph") or hasattr(type(value), "tocoo"):
        raise ValueError(
            f"`{name}` takes amounts for each node, and this is a network; give its strengths, or call `evaluate`"
        )
    if is_instance(value, "networkx.classes.reportviews", "DiDegreeView"):
        value = dict(value)
    frame = _with_levels_as_columns(_frame_of(name, as_pandas(value), only_header), settings or {})
    index = index_of(frame.index)
    if index.name in frame.columns:
        index = index.rename(None)
    table = Table.of(name, frame, [index])
    return replace(table, node_column=str(len(table.columns))) if has_own_index(frame) else table


def _with_levels_as_columns(frame: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The levels of an index make one label together, but for those that a setting names, or that hold periods."""
    index = frame.index
    named = [name for name in index.names if name is not None and name not in frame.columns]
    if index.nlevels == 1:
        return frame
    if settings.get("columns", {}).get("node") in [text_of(name) for name in named]:
        return frame.reset_index(level=named).reset_index(drop=True)
    chosen = settings.get("where", {})
    apart = [
        place
        for place, name in enumerate(index.names)
        if name not in frame.columns and (text_of(name) in chosen or _holds_periods(index.get_level_values(place)))
    ]
    return frame.reset_index(level=apart) if 0 < len(apart) < index.nlevels else frame


def _holds_periods(level: "pd.Index[Any]") -> bool:
    values = [text_of(value) for value in level.unique()]
    is_named_so = text_of(level.name).lower() in ("year", "quarter", "month", "date", "period", "time")
    return len(values) > 1 and (is_named_so or all(PERIOD.fullmatch(value) for value in values))


def with_types_apart(table: Table) -> Table:
    """Where the index has both 1 and "1", the text gets quotes, so that the reader sees two nodes."""
    index = table.values[-1]
    if index.dtype != object or pd.api.types.infer_dtype(index) == "string":
        return table
    others = {text_of(label) for label in index if not isinstance(label, str)}
    apart = [repr(label) if isinstance(label, str) and label in others else label for label in index]
    return replace(table, values=[*table.values[:-1], index_of(apart)])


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

"""A data frame as the columns of cells that the reader takes."""

import datetime
import os
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._arguments import is_instance

Amounts: TypeAlias = NDArray[np.float64]
Places: TypeAlias = NDArray[np.intp]
Labels: TypeAlias = "pd.Index[Any]"

PLAIN_ARROW_TYPES = ("int", "uint", "float", "double", "bool", "string[", "large_string[", "timestamp", "date")
NUMBER_KINDS = ("floating", "mixed-integer-float", "decimal", "boolean")


def refuse_path(name: str, value: object) -> None:
    if isinstance(value, str | bytes | os.PathLike):
        raise ValueError(f"`{name}` takes data and not a path; read the file first, as with pandas.read_csv")


def as_pandas(value: Any) -> Any:
    """A value of polars or Arrow as a pandas one, without needing the other. Anything else stays as it is."""
    if is_instance(value, "polars", "LazyFrame"):
        value = value.collect()
    if is_instance(value, "polars", "DataFrame"):
        return pd.DataFrame({column.name: as_pandas(column) for column in value})
    if is_instance(value, "polars", "Series"):
        has_numpy_form = value.dtype.is_numeric() and "Int128" not in str(value.dtype)
        return pd.Series(value.to_numpy() if has_numpy_form else value.to_list(), name=value.name or None)
    if is_instance(value, "pyarrow", "Table") or is_instance(value, "pyarrow", "RecordBatch"):
        frame = pd.DataFrame({name: _of_arrow(value.column(name)) for name in value.schema.names})
        return _with_recorded_index(frame, value.schema.pandas_metadata or {})
    if isinstance(value, pd.DataFrame) and value.columns.nlevels > 1 and value.columns.levels[0].size == 1:  # type: ignore[attr-defined]
        # A pivot without `values` has the name of its amounts above all its columns.
        return value.droplevel(0, axis="columns")
    return value


def _of_arrow(column: Any) -> "pd.Series[Any]":
    is_plain = str(column.type).startswith(("int", "uint", "float", "double"))
    cells: pd.Series[Any] = pd.Series(column.to_numpy(zero_copy_only=False) if is_plain else column.to_pylist())
    return cells


def _with_recorded_index(frame: pd.DataFrame, metadata: Mapping[str, Any]) -> pd.DataFrame:
    """Arrow keeps the index of a pandas frame in columns or, if it is evenly spaced, in its metadata alone."""
    levels = metadata.get("index_columns", [])
    if levels and isinstance(levels[0], Mapping):
        index = pd.RangeIndex(levels[0]["start"], levels[0]["stop"], levels[0]["step"], name=levels[0]["name"])
        # A table that was filtered still has the range of all its former rows.
        return frame.set_axis(index) if len(index) == len(frame) else frame
    if not levels or not set(levels) <= set(frame.columns):
        return frame
    names = [None if level.startswith("__index_level_") else level for level in levels]
    return frame.set_index(levels).rename_axis(names)


def index_of(labels: Any) -> Labels:
    """One label for each node, even if it is a tuple, or if whole numbers stand beside fractions."""
    if isinstance(labels, pd.Index):
        return labels.to_flat_index()
    if isinstance(labels, pd.Series):
        # An index cannot hold every type that a column can.
        if str(labels.dtype).startswith(("float16", "halffloat")):
            labels = labels.astype(float)
        elif isinstance(labels.dtype, pd.ArrowDtype) and not str(labels.dtype).startswith(PLAIN_ARROW_TYPES):
            arrow: Any = labels.array
            labels = pd.Series(arrow.__arrow_array__().to_pylist(), name=labels.name)
        index: Labels = pd.Index(labels, tupleize_cols=False)
        return index
    labels = list(labels)
    is_mixed = len(set(map(type, labels))) > 1
    return pd.Index(labels, dtype=object if is_mixed else None, tupleize_cols=False)


def has_own_index(frame: pd.DataFrame) -> bool:
    """Whether its index holds labels, and not just the numbers of its rows."""
    return frame.index.name is not None or not pd.api.types.is_integer_dtype(frame.index)


def text_of(value: object) -> str:
    """As the reader has it: 7, 7.0 and "7" are one label."""
    if isinstance(value, tuple):
        return str(tuple(part.item() if isinstance(part, np.generic) else part for part in value))
    if isinstance(value, bool | np.bool_):
        return str(int(value))
    if isinstance(value, float | np.floating):
        return repr(float(value)).removesuffix(".0").replace("e+", "e").replace("e-0", "e-")
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value).strip()


def cells_of(values: Labels) -> NDArray[Any]:
    """Floats, 64-bit integers, or objects of which those that are no `str` are missing."""
    kind = pd.api.types.infer_dtype(values, skipna=True)
    if kind == "string":
        return np.asarray(values, dtype=object)
    if kind == "integer" and values.dtype.kind == "i" and not values.hasnans:
        return values.to_numpy(dtype=np.int64)
    if kind in NUMBER_KINDS:
        return values.to_numpy(dtype=np.float64, na_value=np.nan)
    try:
        codes, distinct = values.factorize()
    except TypeError:
        # Lists and the like are no labels or amounts, and may stand in a column that is not used.
        return np.array([str(value) for value in values], dtype=object)
    if kind == "integer" and all(abs(int(value)) < 2**53 for value in distinct):
        return values.to_numpy(dtype=np.float64, na_value=np.nan)
    return np.array([*map(text_of, distinct), None], dtype=object).take(codes)


@dataclass(frozen=True)
class Table:
    """A frame that was given as the argument `name`, with the levels of its index as its last columns."""

    name: str
    columns: list[Hashable]
    values: list[Labels]
    index_levels: int = 0
    is_matrix: bool = False
    #: The column of its nodes' labels, if that is known.
    node_column: str | None = None

    @staticmethod
    def of(name: str, frame: pd.DataFrame, levels: Iterable[Labels] = (), is_matrix: bool = False) -> "Table":
        levels = list(levels)
        values: list[Any]
        if is_matrix and set(frame.dtypes) == {np.dtype(float)}:
            # An index for each of thousands of columns would take longer than the fit.
            values = list(np.array(frame.to_numpy().T, order="C"))
        else:
            values = [index_of(frame.iloc[:, place]) for place in range(frame.shape[1])]
        columns = [*frame.columns, *("" if level.name is None else level.name for level in levels)]
        return Table(name, columns, values + levels, len(levels), is_matrix)

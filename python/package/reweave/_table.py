"""A data frame of any make: finding its columns, choosing its rows, and reading its amounts."""

import functools
import os
import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._arguments import is_instance, listed
from ._call import Call

Amounts = NDArray[np.float64]


@dataclass(frozen=True)
class Role:
    """What a column can be for."""

    noun: str
    #: Usual headers, in lower case and without punctuation. An earlier one beats a later one.
    headers: str
    #: The argument by which the user chooses the column.
    argument: str | None = None

    def usual_columns(self, columns: Iterable[Hashable]) -> list[Hashable]:
        """Those that are headed like this role, the best first."""
        return sorted((column for column in columns if _bare(column) in self.headers.split()), key=self.rank)

    def rank(self, column: Hashable) -> int:
        return self.headers.split().index(_bare(column))


@functools.lru_cache(maxsize=1024, typed=True)
def _bare(header: Hashable) -> str:
    """Without case, punctuation, or a unit in brackets."""
    return re.sub(r"[(\[:].*|[\W_]", "", str(header)).lower()


def from_polars(value: Any) -> Any:
    """A polars value as a pandas one, without needing pyarrow. Anything else stays as it is."""
    if is_instance(value, "polars", "LazyFrame"):
        value = value.collect()
    if is_instance(value, "polars", "DataFrame"):
        return pd.DataFrame({column.name: from_polars(column) for column in value})
    if is_instance(value, "polars", "Series"):
        return pd.Series(value.to_numpy() if value.dtype.is_numeric() else value.to_list(), name=value.name or None)
    return value


def refuse_path(name: str, value: object) -> None:
    if isinstance(value, str | bytes | os.PathLike):
        raise ValueError(f"`{name}` takes data and not a path; read the file first, as with pandas.read_csv")


@dataclass(frozen=True)
class Selection:
    """The arguments that choose what is read."""

    where: Mapping[Hashable, Any] | None = None
    exclude: Any = ()
    drop_invalid: bool = False

    def excluded(self) -> list[Any]:
        return [] if self.exclude is None else listed(self.exclude)

    def is_kept(self, labels: "pd.Index[Any]", call: Call) -> NDArray[np.bool_]:
        excluded = self.excluded()
        for label in excluded:
            if label not in labels:
                call.warn(f"`exclude` names {label!r}, which is no node; check its spelling and its type")
        return ~labels.isin(excluded) if excluded else np.ones(len(labels), dtype=bool)


class Table:
    """A frame that was given as the argument `name`."""

    def __init__(self, name: str, frame: pd.DataFrame, call: Call, where: Mapping[Hashable, Any] | None = None) -> None:
        self.name = name
        self.frame = frame
        self.call = call
        self._taken: list[Hashable] = []
        if not frame.columns.is_unique:
            repeated = frame.columns[frame.columns.duplicated()][0]
            raise self.error(f"two columns are headed {repeated!r}; rename one")
        if where is not None:
            self._keep_rows(where)

    def _keep_rows(self, where: Mapping[Hashable, Any]) -> None:
        if not isinstance(where, Mapping):
            raise ValueError(f"`where={where!r}` is impossible: give a dict such as {{'year': 2020}}")
        for column, values in where.items():
            cells = self.frame[self._existing(column, "where")]
            for value in listed(values):
                if not cells.isin([value]).any():
                    some = cells.drop_duplicates().head(5).tolist()
                    raise self.error(f"no row has {value!r} in {column!r}; `where` can choose from values like {some}")
            self.frame = self.frame.loc[cells.isin(listed(values))]
            self._taken.append(column)

    def error(self, problem: str) -> ValueError:
        return ValueError(f"in `{self.name}`, {problem}")

    def _existing(self, column: Hashable, argument: str | None) -> Hashable:
        if column not in self.frame.columns:
            raise self.error(f"there is no column {column!r} for `{argument}`; choose from {list(self.frame.columns)}")
        return column

    def free_columns(self) -> list[Hashable]:
        return [column for column in self.frame.columns if column not in self._taken]

    def names(self, *roles: Role) -> bool:
        return all(role.usual_columns(self.free_columns()) for role in roles)

    def find(self, role: Role, chosen: Hashable | None = None) -> Hashable | None:
        """Takes the user's choice of column or, without one, a column with a usual header."""
        usual = role.usual_columns(self.free_columns())
        if chosen is None and not usual:
            return None
        column = usual[0] if chosen is None else self._existing(chosen, role.argument)
        if chosen is None and len(usual) > 1:
            cure = f"`{role.argument}` changes that" if role.argument else "rename one to change that"
            self.call.warn(f"in `{self.name}`, took {column!r} for the {role.noun}, not {usual[1]!r}; {cure}")
        self._taken.append(column)
        return column

    def require(self, role: Role, chosen: Hashable | None = None) -> Hashable:
        column = self.find(role, chosen)
        if column is None:
            raise self.lacks(role)
        return column

    def take_only(self, role: Role, candidates: list[Hashable]) -> Hashable:
        """Takes a column whose header says nothing, if it is the only one that can have this role."""
        if len(candidates) != 1:
            raise self.lacks(role)
        self._taken.append(candidates[0])
        if isinstance(candidates[0], str):
            guess = f"in `{self.name}`, took {candidates[0]!r} for the {role.noun}"
            self.call.warn(f"{guess}; if that is right, head it {role.headers.split()[0]!r}")
        return candidates[0]

    def lacks(self, role: Role) -> ValueError:
        choice = f", or name it with `{role.argument}`" if role.argument else ""
        columns, usual = list(self.frame.columns)[:12], role.headers.split()[0]
        return self.error(f"none of the columns {columns} is plainly the {role.noun}; head one {usual!r}{choice}")

    def holds_numbers(self, column: Hashable) -> bool:
        cells = self.frame[column].infer_objects()
        return pd.api.types.is_numeric_dtype(cells) and not pd.api.types.is_bool_dtype(cells)

    def labels(self, column: Hashable) -> "pd.Index[Any]":
        cells = self.frame[column]
        if cells.hasnans:
            row = cells.index[cells.isna()][0]
            cure = "fill it in, or drop the row (pandas reads the code NA as missing, unless keep_default_na=False)"
            raise self.error(f"row {row} has no label in {column!r}; {cure}")
        labels: pd.Index[Any] = pd.Index(cells, tupleize_cols=False)
        return labels

    def amounts(self, column: Hashable) -> Amounts:
        """NaN where a cell is missing. Text is refused, since only its writer knows whether 1,200 is 1.2."""
        cells = self.frame[column]
        kind = pd.api.types.infer_dtype(cells, skipna=True)
        if kind not in ("integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty"):
            example = next((cell for cell in cells if isinstance(cell, str)), cells.iloc[0])
            raise self.error(f"the amounts include {example!r}, which is not a number; convert them to numbers first")
        return np.array(cells.to_numpy(dtype=np.float64, na_value=np.nan))

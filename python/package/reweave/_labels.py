"""The labels that the library read as text, back as the objects that they were."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from . import _native
from ._cells import Labels, Places, Table, index_of, text_of


@dataclass(frozen=True)
class Nodes:
    """In the order in which they were given."""

    sources: Labels
    #: The other side of a two-sided network.
    targets: "Labels | None" = None
    #: For a network, each node's place among the labels as they were read.
    places: Places | None = None

    @property
    def labels(self) -> Labels:
        return self.sources if self.targets is None else joined(self.sources, self.targets)


@dataclass(frozen=True)
class Sides:
    """The labels that a matrix without any stands for. Where a side is None, its nodes are numbered."""

    rows: "Labels | None" = None
    columns: "Labels | None" = None


def restore(texts: list[str], candidates: Labels) -> tuple[Labels, Places]:
    """The objects that these texts were read from, in the order of `candidates`, and each one's place among the texts."""
    left = {label: place for place, label in enumerate(texts)}
    rows, places = [], []
    for row, candidate in enumerate(candidates):
        place = left.pop(text_of(candidate), None)
        if place is not None:
            rows.append(row)
            places.append(place)
    labels = candidates.take(rows)
    if left:
        labels = index_of([*labels, *left])
    return labels, np.array([*places, *left.values()], dtype=np.intp)


def check_texts_differ(place: str, labels: Labels) -> None:
    if labels.dtype != object:
        return
    seen: dict[str, Any] = {}
    for label in labels:
        other = seen.setdefault(text_of(label), label)
        if isinstance(other, str) != isinstance(label, str):
            raise ValueError(f"in {place}, the labels {[other, label]} differ only in their type; convert them to one")


def labels_of(table: Table, origin: "_native.FoundOrigin", texts: list[str]) -> Labels:
    """A copy, so that the caller's frame and our results can each be edited alone."""
    rows = origin["rows"]
    if origin["column"] is None:
        return pd.Index([text for text in texts if text != _native.REST or len(texts) == len(rows)])
    labels = table.values[origin["column"]]
    return labels.copy(deep=True) if len(rows) == len(labels) else labels.take(rows)


def labels_in(table: Table, origin: "_native.FoundOrigin", texts: list[str]) -> Labels:
    """Each once, in the order of reading."""
    if origin["column"] is not None:
        rows = table.values[origin["column"]]
        in_rows = set(map(text_of, rows))
        only_columns = [column for column in table.columns[:-1] if text_of(column) not in in_rows]
        return index_of([*rows, *only_columns]) if only_columns else rows
    if origin["ends"] is None:
        return pd.Index(texts)
    sources, targets = (table.values[column] for column in origin["ends"])
    in_turn = np.arange(2 * len(sources)).reshape(2, -1).T.ravel()
    labels = index_of(sources.append(targets).take(in_turn).factorize()[1])
    check_texts_differ("`network`", labels)
    return labels


def sides_of(table: Table, origin: "_native.FoundOrigin") -> tuple[Labels, Labels]:
    """The objects that its sources and its targets may have been read from, each once."""
    if table.is_matrix:
        return table.values[-1], index_of(table.columns[:-1])
    if origin["column"] is not None:
        return table.values[origin["column"]], index_of(table.columns)
    if origin["ends"] is not None:
        sources, targets = (table.values[column] for column in origin["ends"])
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

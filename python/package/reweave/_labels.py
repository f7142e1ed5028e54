"""Labels, which keep their type and their order."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _native
from ._call import Call

Places = NDArray[np.intp]

MANY = 10_000
NAMES_OF_TOTALS = {"total", "totals", "grand total", "subtotal", "sum", "world", "wld", "w00", "all countries"}


def index_of(labels: Any) -> "pd.Index[Any]":
    """One label for each node, even if it is a tuple, or if whole numbers stand beside fractions."""
    if isinstance(labels, pd.Index):
        return labels.to_flat_index()
    labels = list(labels)
    is_mixed = len(set(map(type, labels))) > 1
    return pd.Index(labels, dtype=object if is_mixed else None, tupleize_cols=False)


def has_own_index(frame: pd.DataFrame) -> bool:
    """Whether its index holds labels, and not just the numbers of its rows."""
    return frame.index.name is not None or not pd.api.types.is_integer_dtype(frame.index)


def has_repeats(labels: "pd.Index[Any]") -> bool:
    """Sorting hashes stays fast at a million labels of text, where pandas' hash table misses the cache on every one."""
    is_slow = len(labels) > MANY and not pd.api.types.is_numeric_dtype(labels)
    if is_slow and _native.hashes_differ(np.asarray(labels, dtype=object)):
        return False
    return not labels.is_unique


def texts_of(name: str, labels: "pd.Index[Any]") -> list[str]:
    """As messages and the commands write them."""
    texts = [str(label) for label in labels]
    is_repeat = pd.Index(texts).duplicated()
    if is_repeat.any():
        alike = [label for label in labels if str(label) == texts[is_repeat.argmax()]]
        raise ValueError(f"in `{name}`, the labels {alike} differ only in their type; convert them to one")
    return texts


def places_among(nodes: "pd.Index[Any]", name: str, labels: "pd.Index[Any]") -> Places:
    places = np.asarray(nodes.get_indexer(labels), dtype=np.intp)
    if (places < 0).any():
        stranger = labels[places < 0].tolist()[0]
        raise ValueError(
            f"in `{name}`, {stranger!r} is not among the nodes whose totals are given; correct it, or add it"
        )
    return places


def warn_of_totals(labels: "pd.Index[Any]", call: Call) -> None:
    for label in labels.tolist():
        if isinstance(label, str) and (label == "All" or label.strip().lower() in NAMES_OF_TOTALS):
            call.warn(f"{label!r} is named like a total, and was kept as a node; if it is one, give it to `exclude`")

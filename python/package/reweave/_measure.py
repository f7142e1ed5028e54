"""A statistic of the user's own, over many samples."""

import math
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd

from ._cells import Amounts, Labels
from ._executor import BLOCKS, check_executor

#: The values on the samples with these numbers, a row for each.
Block = Callable[[range], Amounts]


def measure_all(block: Block, samples: int, executor: Executor | None) -> Amounts:
    if executor is None:
        return block(range(samples))
    check_executor(executor)
    length = math.ceil(samples / BLOCKS)
    futures = [executor.submit(block, range(samples)[first : first + length]) for first in range(0, samples, length)]
    try:
        return stacked([row for future in futures for row in future.result()])
    finally:
        for future in futures:
            future.cancel()


def values_of(result: Any, labels: Labels) -> Amounts:
    """What a statistic returned, as one number or an array with one for each node. A masked value is NaN."""
    nodes = len(labels)
    cure = f"return a number, or one for each of the {nodes} nodes in the order of `labels`"
    if isinstance(result, Mapping | pd.Series):
        result = _in_order(list(result.items()), list(labels), cure)
    if np.ma.isMaskedArray(result):
        result = np.ma.filled(result.astype(float), np.nan)
    values = np.asarray(result)
    if values.dtype.kind not in "biuf":
        raise ValueError(f"the statistic returned a {type(result).__name__} that holds no real numbers; {cure}")
    if values.size not in (1, nodes) or values.squeeze().ndim > 1:
        raise ValueError(f"the statistic returned an array of shape {values.shape}; {cure}")
    return values.astype(float).ravel()


def _in_order(items: list[tuple[Any, Any]], labels: list[Any], cure: str) -> list[Any]:
    """The keys are labels, or the numbers of the matrix's rows, as NetworkX gives them."""
    keys, rows = [key for key, _ in items], list(range(len(labels)))
    if keys in (labels, rows):
        return [value for _, value in items]
    by_key = dict(items)
    orders = [order for order in (labels, rows) if len(items) == len(order) == len(by_key) and set(order) == set(keys)]
    if not orders:
        raise ValueError(f"the statistic returned other keys than the labels or the numbers of the rows; {cure}")
    if orders[0] != orders[-1]:
        raise ValueError(f"the keys that the statistic returned could be labels or the numbers of rows; {cure}")
    return [by_key[key] for key in orders[0]]


def stacked(rows: list[Amounts]) -> Amounts:
    if len({len(row) for row in rows}) > 1:
        raise ValueError("the statistic returned a number for some networks and an array for others; keep to one")
    return np.stack(rows)

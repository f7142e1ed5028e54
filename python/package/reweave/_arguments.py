"""Checks of plain arguments, so that a mistake is refused by the argument's name."""

import numbers
import sys
from typing import Any

import numpy as np

LARGEST_WHOLE = 2**64 - 1


def whole(name: str, value: object, least: int = 0, most: int = LARGEST_WHOLE) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or not least <= value <= most:
        raise ValueError(f"`{name}={value!r}` is impossible: give a whole number from {least} to {most}")
    return int(value)


def number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError(f"`{name}={value!r}` is impossible: give a number")
    return float(value)


def listed(value: Any) -> list[Any]:
    """Several values as they are, or one value in a list."""
    is_single = isinstance(value, str | bytes) or not np.iterable(value)
    return [value] if is_single else list(value)


def is_instance(value: object, module: str, name: str) -> bool:
    """Like `isinstance`, without an import: whoever holds such a value has imported its module."""
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(value, kind)

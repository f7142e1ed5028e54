"""The names that the keywords take, for type checkers and editors."""

from typing import Literal, TypeAlias

Model: TypeAlias = Literal[
    "fitness-ecm",
    "wcm",
    "homogeneous-a",
    "maxent",
    "gravity",
    "min-density",
    "ecm",
    "tempered-gravity",
    "history",
]
Contagion: TypeAlias = Literal["cascade", "debtrank", "single-hit", "clearing"]
Selling: TypeAlias = Literal["target", "limit"]

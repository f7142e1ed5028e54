"""A call's keywords as the library's settings. Most pass as they are, so that a new one needs nothing here."""

import numbers
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from ._arguments import listed
from ._cells import text_of

Settings: TypeAlias = dict[str, Any]

TABLES = {"totals", "targets", "network", "banks", "holdings", "assets", "estimates"}
KNOWN_TABLES = {"known", "prior", "history", "distances", "places", "group_totals"}
SHOCKS = ("shock", "base_shock")
#: These hold labels or tables, and are put into words below.
WORDED = {"where", "exclude", *SHOCKS, "what_if", "threads", "executor"}


def plain(keywords: Mapping[str, Any]) -> Settings:
    """Those that are given, in Python's own types."""

    def converted(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if isinstance(value, numbers.Real):
            return value if isinstance(value, int) else float(value)
        return value if isinstance(value, str | Mapping) or not np.iterable(value) else [*map(converted, value)]

    return {name: converted(value) for name, value in keywords.items() if value is not None}


def settings_of(keywords: Mapping[str, Any]) -> Settings:
    given = {name: value for name, value in keywords.items() if value is not None}
    columns = {name for name in given if name.endswith("_column")}
    settings = plain({name: given[name] for name in given.keys() - TABLES - KNOWN_TABLES - WORDED - columns})
    where = given.get("where", {})
    if not isinstance(where, Mapping):
        raise ValueError(f"`where={where!r}` is impossible: give a dict such as {{'year': 2020}}")
    settings["where"] = {text_of(name): [*map(text_of, listed(values))] for name, values in where.items()}
    settings["columns"] = {name.removesuffix("_column"): text_of(given[name]) for name in columns}
    settings["exclude"] = [*map(text_of, listed(given.get("exclude", ())))]
    settings["allow"] = listed(settings.get("allow", ()))
    settings["what_if"] = list(what_ifs_of(keywords))
    settings |= {name: text_of(given[name]) for name in SHOCKS if is_named(given.get(name))}
    if type(settings.get("impact")) in (int, float):
        settings["impact"] = f"{100 * Decimal(repr(settings['impact']))}%"
    return settings


def is_named(shock: object) -> bool:
    """Whether it is the name of a shock or the label of a bank, and no table."""
    return isinstance(shock, str | numbers.Number | tuple)


def what_ifs_of(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Each one's table by its name, or None if the name says all."""
    given = keywords.get("what_if")
    if isinstance(given, Mapping) and not any(isinstance(table, numbers.Number) for table in given.values()):
        return {text_of(name): table for name, table in given.items()}
    what_ifs: dict[str, Any] = {}
    for one in given if isinstance(given, list | tuple) else [] if given is None else [given]:
        tables = sum(table is not None for table in what_ifs.values())
        name = one if isinstance(one, str) else f"added equity {tables + 1}".removesuffix(" 1")
        if name in what_ifs:
            raise ValueError(f"the what-if `{name}` is given twice; remove one")
        what_ifs[name] = None if isinstance(one, str) else one
    return what_ifs

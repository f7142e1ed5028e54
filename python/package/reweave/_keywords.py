"""The keywords that several calls share, and the names that they take. The library checks their values."""

import inspect
from collections.abc import Callable, Hashable, Iterable, Mapping
from concurrent.futures import Executor
from typing import Any, Literal, TypeAlias, TypedDict, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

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


class Keywords(TypedDict, total=False):
    """Those of every call. `fit` describes them."""

    known: Any
    known_largest: bool
    group_totals: Any
    prior: Any
    history: Any
    drift: float | None
    prior_floor: float | None
    distances: Any
    places: Any
    cap: float | str | None
    fitness_exponent: float | str | None
    where: Mapping[Any, Any] | None
    exclude: Any
    drop_invalid: bool
    decimal: str | None
    total_rows: str | None
    repeats: str | None
    labels: str | None
    allow: str | Iterable[str]
    threads: int | None


class RiskKeywords(Keywords, total=False):
    """Those of `stress`, which describes them, and of `fire_sales`."""

    links: float | None
    density: float | str | Iterable[float] | None
    holdings: Any
    assets: Any
    base_shock: Any
    what_if: Any
    model: Model | None
    balance: str | None
    insolvent: str | None
    inside: float | str | None
    total_error: float | str | None
    missing: Literal["estimate"] | None
    group_column: Hashable | None
    node_column: Hashable | None
    equity_column: Hashable | None
    total_assets_column: Hashable | None
    minimum_capital_column: Hashable | None
    reverse: bool
    title: str | None
    currency: str | None
    executor: Executor | None


def spelling_out(shared: type) -> Callable[[Function], Function]:
    """Lists the `shared` keywords in a function's signature in place of `**shared`, for `help` and for completion."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        parameters = list(signature.parameters.values())[:-1]
        for name, kind in shared.__annotations__.items():
            parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind))
        vars(function)["__signature__"] = signature.replace(parameters=parameters)
        return function

    return decorate


def keywords_of(function: Callable[..., Any], arguments: Mapping[str, Any]) -> dict[str, Any]:
    """All of a call's `arguments` by their names, with None for a shared keyword that was not given."""
    own = {name: value for name, value in arguments.items() if name != "shared"}
    try:
        bound = inspect.signature(function).bind(**own, **arguments["shared"])
    except TypeError as error:
        raise TypeError(f"{function.__name__}() {error}") from None
    bound.apply_defaults()
    return dict(bound.arguments)

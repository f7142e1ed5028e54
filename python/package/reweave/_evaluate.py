"""Testing the models on a network that is known."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _native
from ._arguments import Draws, is_instance, listed, optional_number, text
from ._call import Call, with_notes
from ._cells import FirstTable, Places, Settings
from ._knowledge import Given, Knowledge
from ._network import Flows, read_known, read_network


@dataclass(frozen=True)
class Trial:
    """All that an evaluation depends on."""

    labels: list[str]
    #: The knowledge numbers the nodes as they were given. This is each one's place among the labels.
    places: Places
    flows: Flows
    known: Flows | None
    knowledge: Knowledge
    directed: bool
    undirected: bool
    keep_direction: bool
    models: list[str] | None
    unit: float | None
    round: bool
    exact: bool
    draws: Draws


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """How close each model came, in the tables that the command writes. `evaluate` makes it."""

    #: The true properties of each node, under the model `observed`, and then each model's.
    nodes: pd.DataFrame
    #: Each model's error on each property.
    scores: pd.DataFrame
    #: The size of the network, and how each fit went.
    fits: pd.DataFrame
    #: How well each model places the links and their weights.
    link_scores: pd.DataFrame
    #: How far strength tells degree, as the method assumes.
    fitness: pd.DataFrame
    #: How often each model's intervals hold the truth. It is empty unless they were asked for.
    intervals: pd.DataFrame
    _notes: tuple[str, ...] = field(default=())

    def __repr__(self) -> str:
        errors = self.scores.pivot_table("median_relative_error", "model", "property", dropna=False, sort=False)
        size = f"{self.fits['nodes'].iloc[0]:,} linked nodes, {self.fits['links'].iloc[0]:,} links"
        table = errors.rename_axis(index=None, columns=None).to_string(float_format="{:.3f}".format)
        return with_notes(f"<reweave.Evaluation: {size}> Median relative error per node:\n{table}", self._notes)


def evaluate(
    network: Any,
    models: str | Iterable[str] | None = None,
    *,
    model: str | Iterable[str] | None = None,
    known: Any = None,
    prior: Any = None,
    drift: float | None = None,
    prior_floor: float | None = None,
    distances: Any = None,
    places: Any = None,
    cap: float | str | None = None,
    keep_direction: bool = False,
    directed: bool = False,
    undirected: bool = False,
    unit: float | None = None,
    round: bool = False,
    exact: bool = False,
    intervals: float | None = None,
    average: str = "analytic",
    samples: int = 399,
    seed: int = 0,
    source_column: Hashable | None = None,
    target_column: Hashable | None = None,
    weight_column: Hashable | None = None,
    count_rows: bool = False,
    where: Mapping[Any, Any] | None = None,
    exclude: Any = (),
    drop_invalid: bool = False,
    decimal: str | None = None,
    total_rows: str | None = None,
    reverse: bool = False,
    threads: int | None = None,
) -> Evaluation:
    """Hide all but a network's strengths and number of links, reconstruct it with each model, and compare.

    Nodes without links stay in `nodes`, and count in no score.

    Args:
        network: A list of links (a frame, tuples, or a dict or Series by pair), a square matrix (a frame, an array
            or SciPy's), or a NetworkX graph.
        models: The models' names. By default they are the paper's three. `model` is the same, as the flag spells it.
        known, prior, drift, prior_floor, distances, places, cap: As for `fit`. With any, the default model is
            "tempered-gravity". Among several models, one that cannot use them runs without.
        keep_direction: Study the directed network. Without it, a pair's two directions are summed.
        directed: Sum both directions even if every pair stands both ways with equal weights.
        undirected: A link is listed from either end or both: take the mean of what is there.
        round: First round each weight to a multiple of `unit`.
        source_column, target_column, weight_column: A list's columns. The last is also a graph's attribute.
        count_rows: A pair's weight is its number of rows.
        reverse: Links run the other way: a matrix has its sources in the columns, or a list is of imports.
        unit, exact, where, exclude, drop_invalid, decimal, total_rows, threads: As for `fit`.
        intervals, average, samples, seed: As for `Fit.nodes`.

    >>> links = [("a", "b", 10), ("a", "c", 7), ("b", "c", 4), ("c", "d", 2), ("d", "a", 1)]
    >>> evaluate(links, models=["fitness-ecm", "maxent"]).fits.expected_links.round(6).tolist()
    [5.0, 6.0]
    """
    with Call(threads) as call:
        if is_instance(network, "networkx", "Graph"):
            _check_direction(network, keep_direction, is_chosen=directed or undirected, call=call)
        columns = {"source": source_column, "target": target_column, "weight": weight_column}
        settings = Settings.checked(
            columns,
            where=where,
            exclude=exclude,
            drop_invalid=drop_invalid,
            decimal=decimal,
            total_rows=total_rows,
            count_rows=count_rows,
            reverse=reverse,
        )
        read = read_network(network, settings, weight_column, bool(keep_direction), call)
        first = FirstTable(settings, read.labels, [], keywords=["reverse", "drop_invalid"])
        trial = Trial(
            labels=read.texts,
            places=read.places,
            flows=read.flows,
            known=read_known(known, first, call),
            knowledge=Given(prior, drift, prior_floor, distances, places, cap).read(
                first, call, is_directed=bool(keep_direction)
            ),
            directed=bool(directed),
            undirected=bool(undirected),
            keep_direction=bool(keep_direction),
            models=_names(models, model),
            unit=optional_number("unit", unit),
            round=bool(round),
            exact=bool(exact),
            draws=Draws.checked(intervals=intervals, average=average, samples=samples, seed=seed),
        )
        linked, by_model, tables = _native.evaluate(call, trial)
    rows = np.asarray(pd.Index(linked).get_indexer(pd.Index(read.texts)), dtype=np.intp)[read.places]
    parts = [_node_frame(read.labels, rows, name, columns) for name, columns in by_model.items()]
    frames = {name: pd.DataFrame(columns) for name, columns in tables.items()}
    return Evaluation(nodes=pd.concat(parts, ignore_index=True), _notes=tuple(call.notes), **frames)


def _check_direction(graph: Any, keep_direction: bool, is_chosen: bool, call: Call) -> None:
    if keep_direction and not graph.is_directed():
        raise ValueError("`network` is a graph without direction; leave out `keep_direction`, or give a DiGraph")
    if graph.is_directed() and not (keep_direction or is_chosen):
        call.warn(
            "`network` is a directed graph, and was studied without direction; give `keep_direction=True` to keep it, "
            "or `directed=True` to sum both ways"
        )


def _names(models: object, model: object) -> list[str] | None:
    if models is not None and model is not None:
        raise ValueError("give `models` or `model`, but not both")
    given = model if models is None else models
    if given is None:
        return None
    names = list(dict.fromkeys(text("models", name) for name in listed(given)))
    if not names:
        raise ValueError("`models` is empty; name at least one, or leave it out")
    return names


def _node_frame(labels: "pd.Index[Any]", rows: Places, model: str, columns: dict[str, NDArray[Any]]) -> pd.DataFrame:
    """`rows` gives each node's place in the columns, or -1 if it has no link."""
    spread = {}
    for name, values in columns.items():
        is_sum_over_links = not {"strength", "degree"}.isdisjoint(name.split("_")) and not np.isnan(values).all()
        spread[name] = np.where(rows >= 0, values[rows], 0.0 if is_sum_over_links else np.nan)
    return pd.DataFrame({"node": labels, "model": model, **spread})

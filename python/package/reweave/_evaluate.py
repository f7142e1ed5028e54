"""Testing the models on a network that is known."""

from collections.abc import Hashable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _native
from ._arguments import is_instance, listed
from ._call import Call, with_notes
from ._cells import Places
from ._executor import run_on
from ._keywords import Keywords, Model, keywords_of, spelling_out
from ._knowledge import add_knowledge
from ._labels import Nodes, side_names
from ._network import table_of_links, table_of_network
from ._request import Draft

if TYPE_CHECKING:
    from typing_extensions import Unpack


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


@spelling_out(Keywords)
def evaluate(
    network: Any,
    models: Model | Iterable[Model] | None = None,
    *,
    model: Model | Iterable[Model] | None = None,
    estimates: Mapping[str, Any] | None = None,
    keep_direction: bool = False,
    two_sided: bool = False,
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
    diagonal: str | None = None,
    reverse: bool = False,
    executor: Executor | None = None,
    **shared: "Unpack[Keywords]",
) -> Evaluation:
    """Hide all but a network's strengths and number of links, reconstruct it with each model, and compare.

    Nodes without links stay in `nodes`, and count in no score.

    Args:
        network: A list of links (a frame, tuples, or a dict or Series by pair), a square matrix (a frame, an array
            or SciPy's), or a NetworkX graph.
        models: The models' names. By default they are the paper's three. `model` is the same, as the flag spells it.
        estimates: Reconstructions of your own by their names, to be scored beside the models. Each is a frame of
            `source, target, weight`, perhaps with `probability` or `sample`, or a network in any other form.
        known_largest, group_totals: As for `fit`. The groups are those of `places`.
        known, prior, history, drift, prior_floor, distances, places, cap, fitness_exponent: As for `fit`. With any but
            the last, the default model is "tempered-gravity" or "history". Among several models, one that cannot use
            them runs without, or takes the last period of a history as its prior.
        keep_direction: Study the directed network. Without it, a pair's two directions are summed.
        two_sided: Sources and targets are two sets of nodes, such as banks and assets. A matrix may have any shape, and
            `nodes` ends with `side`.
        directed: Sum both directions even if every pair stands both ways with equal weights.
        undirected: A link is listed from either end or both: take the mean of what is there.
        round: First round each weight to a multiple of `unit`.
        source_column, target_column, weight_column: A list's columns. The last is also a graph's attribute.
        count_rows: A pair's weight is its number of rows.
        reverse: Links run the other way: a matrix has its sources in the columns, or a list is of imports.
        unit, exact, where, exclude, drop_invalid, decimal, total_rows, repeats, labels, allow, diagonal, threads:
            As for `fit`.
        intervals, average, samples, seed, executor: As for `Fit.nodes`.

    >>> links = [("a", "b", 10), ("a", "c", 7), ("b", "c", 4), ("c", "d", 2), ("d", "a", 1)]
    >>> evaluate(links, models=["fitness-ecm", "maxent"]).fits.expected_links.round(6).tolist()
    [5.0, 6.0]
    """
    if two_sided and (directed or undirected):
        raise ValueError("a two-sided network keeps its direction; leave out `directed` and `undirected`")
    if estimates is not None and not (
        isinstance(estimates, Mapping) and all(isinstance(own, str) for own in estimates)
    ):
        raise ValueError('`estimates` needs a name for each, as in {"mine": frame}')
    if models is not None and model is not None:
        raise ValueError("give `models` or `model`, but not both")
    models = None if models is None else listed(models)
    if models == []:
        raise ValueError("`models` is empty; name at least one, or leave it out")
    keep_direction = keep_direction or two_sided
    keywords = keywords_of(evaluate, locals())
    with Call(keywords["threads"]) as call:
        if is_instance(network, "networkx", "Graph") and not two_sided:
            _check_direction(network, keep_direction, is_chosen=directed or undirected, call=call)
        draft = Draft("evaluate", keywords, call, is_two_sided=bool(two_sided))
        draft.tables["first"] = table_of_network(network, draft)
        add_knowledge(draft, needs_direction=bool(keep_direction))
        draft.tables |= {
            ("estimate", name): table_of_links(f"estimates[{name!r}]", own, draft, needs_direction=bool(keep_direction))
            for name, own in (estimates or {}).items()
        }
        read, found = run_on(executor, call, partial(_native.evaluate, request=draft.request()))
    nodes = draft.nodes(read)
    # Each node's place in the columns that were found, or -1 if it has no link.
    linked = pd.Index(_with_sides(found["linked"], found["sources"]))
    rows = linked.get_indexer(pd.Index(_with_sides(read["texts"], read["sources"])))[nodes.places]
    parts = [_node_frame(nodes, rows, name, columns) for name, columns in found["nodes"].items()]
    frames = {name: pd.DataFrame(columns) for name, columns in found["tables"].items()}
    return Evaluation(nodes=pd.concat(parts, ignore_index=True), _notes=tuple(call.notes), **frames)


def _with_sides(texts: list[str], sources: int | None) -> list[str]:
    """A label may stand on both sides, and is two nodes then."""
    if sources is None:
        return texts
    return [f"{side} {text}" for side, text in zip(side_names(sources, len(texts)), texts, strict=True)]


def _check_direction(graph: Any, keep_direction: bool, is_chosen: bool, call: Call) -> None:
    if keep_direction and not graph.is_directed():
        raise ValueError("`network` is a graph without direction; leave out `keep_direction`, or give a DiGraph")
    if graph.is_directed() and not (keep_direction or is_chosen):
        call.warn(
            "`network` is a directed graph, and was studied without direction; give `keep_direction=True` to keep it, "
            "or `directed=True` to sum both ways"
        )


def _node_frame(nodes: Nodes, rows: Places, model: str, columns: dict[str, NDArray[Any]]) -> pd.DataFrame:
    spread = {}
    for name, values in columns.items():
        is_sum_over_links = not {"strength", "degree"}.isdisjoint(name.split("_")) and not np.isnan(values).all()
        spread[name] = np.where(rows >= 0, values[rows], 0.0 if is_sum_over_links else np.nan)
    frame = pd.DataFrame({"node": nodes.labels, "model": model, **spread})
    if nodes.targets is not None:
        frame["side"] = side_names(len(nodes.sources), len(frame))
    return frame

"""Reconstructing a network from its totals."""

from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Executor
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _native
from ._arguments import LARGEST_WHOLE, is_instance, number, whole
from ._call import Call, with_notes
from ._cells import Amounts, Labels, index_of
from ._executor import run_on
from ._keywords import Keywords, Model, keywords_of, spelling_out
from ._knowledge import add_knowledge, periods_of
from ._labels import Nodes, side_names
from ._measure import measure_all, stacked, values_of
from ._nodes import node_table, with_types_apart
from ._request import Draft, Request
from ._settings import Settings, plain

if TYPE_CHECKING:
    import networkx
    import scipy.sparse
    from typing_extensions import Unpack

Question = Callable[[_native.Ensemble, Call], dict[str, NDArray[Any]]]


class Fit:
    """A model fitted to the totals: a probability distribution over networks. `fit` makes it.

    Unless a model was named, each method takes the one that the same command would: the paper's for expected values
    from totals and links alone, and "tempered-gravity" for whatever is drawn. The properties are those of the first.

    It can be pickled. The pickle holds the inputs alone, and loading it fits them again, to the same numbers.
    """

    def __init__(self, request: Request, ensemble: _native.Ensemble, labels: Labels, call: Call) -> None:
        self._request = request
        self._ensemble = ensemble
        self._labels = labels
        self._threads = call.threads or None
        self._notes = tuple(call.notes)
        self._drawn_ensemble: _native.Ensemble | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _load, (self._request, self._labels, self._threads, self._notes)

    def __repr__(self) -> str:
        direction = "directed" if self._ensemble.is_directed else "undirected"
        if self._ensemble.sources is not None:
            direction = "two-sided"
        size = f"{len(self._labels):,} nodes, {self.expected_links:,.0f} expected links"
        return with_notes(f"<reweave.Fit: {self._ensemble.model}, {direction}, {size}>", self._notes)

    @property
    def labels(self) -> "pd.Index[Any]":
        """The nodes, in the order of every table and matrix. On two sides, the sources come first.

        >>> fit({"b": 4, "a": 3, "c": 2}, links=2).labels.tolist()
        ['b', 'a', 'c']
        """
        return self._labels.copy(deep=True)

    @property
    def expected_links(self) -> float:
        """The mean number of links of a sample.

        >>> round(fit([4, 3, 2], links=2.5).expected_links, 6)
        2.5
        """
        return self._ensemble.expected_links

    @property
    def residual(self) -> float:
        """The largest relative error of a constraint.

        >>> fit([4, 3, 2], links=2.5).residual <= 1e-10
        True
        """
        return self._ensemble.residual

    @property
    def fitness_exponent(self) -> float | None:
        """The one that was given or fitted, or else 1. It is None for a model that has none.

        >>> fit([4, 3, 2], links=2.5, fitness_exponent=0.5).fitness_exponent
        0.5
        """
        return self._ensemble.fitness_exponent

    def nodes(
        self,
        *,
        intervals: float | None = None,
        average: str = "analytic",
        samples: int = 399,
        seed: int | None = None,
        executor: Executor | None = None,
    ) -> pd.DataFrame:
        """Each node's degree and other properties, and its multipliers.

        Args:
            intervals: A level such as 0.95, which adds `<column>_low` and `<column>_high`. Only those of
                "tempered-gravity" and "history" hold the truth at most real nodes.
            average: "analytic" for the paper's formulas, or "sampled" for the mean over samples.
            samples: How many networks to draw, where any are needed.
            seed: The seed of those draws. By default it is the fit's.
            executor: A concurrent.futures.Executor, whose workers make the draws. The result is the same.

        >>> nodes = fit([120, 80, 45, 30, 10], links=6).nodes(intervals=0.95)
        >>> bool((nodes.degree_low <= nodes.degree_high).all())
        True
        """
        with Call(self._threads) as call:
            draws = self._draws(seed, intervals=intervals, average=average, samples=samples)
            name, columns = self._ask(partial(_native.Ensemble.nodes, draws=draws), draws, call, executor)
        model = pd.Index([name]).repeat(len(self._labels))
        nodes = pd.DataFrame({"node": self.labels, "model": model, **columns}, copy=False)
        if self._ensemble.sources is not None:
            nodes["side"] = side_names(self._ensemble.sources, len(nodes))
        return nodes

    def pairs(
        self,
        *,
        min_probability: float = 0.0,
        matrix: bool = False,
        intervals: float | None = None,
        samples: int = 399,
        seed: int | None = None,
        executor: Executor | None = None,
    ) -> pd.DataFrame:
        """`source, target, probability, weight`: each pair's chance of a link, and its expected weight.

        With a prior or a history, the weight is the centre around which samples are drawn.

        Args:
            matrix: Give the expected weights alone, as a labelled matrix with sources in the rows.
            min_probability: Leave out the pairs that are less probable.
            intervals: A level such as 0.95, which adds `weight_low` and `weight_high`.
            samples: How many networks to draw, where any are needed.
            seed: The seed of those draws. By default it is the fit's.
            executor: A concurrent.futures.Executor, whose workers make the draws. The result is the same.

        >>> fit([120, 80, 45, 30, 10], links=6).pairs(min_probability=0.9)[["source", "target"]].values.tolist()
        [[0, 1]]
        """
        with Call(self._threads) as call:
            draws = self._draws(seed, intervals=intervals, samples=samples)
            question = partial(_native.Ensemble.pairs, least=number("min_probability", min_probability), draws=draws)
            if matrix and min_probability == 0 and intervals is None:
                question = partial(_whole_matrix, draws=draws)
            _, columns = self._ask(question, draws, call, executor)
        if matrix:
            return self._matrix_of_pairs(columns)
        bounds = [] if intervals is None else ["weight_low", "weight_high"]
        return self._frame_of_pairs(columns, ["source", "target", "probability", "weight", *bounds])

    def sample(self, count: int = 1, seed: int | None = None, *, first: int = 0) -> pd.DataFrame:
        """`sample, source, target, weight`: the links of `count` networks, which are numbered from `first`.

        A network depends on `seed` and its number alone, so several processes can each draw a part.

        >>> fitted = fit([120, 80, 45, 30, 10], links=6)
        >>> fitted.sample(count=3, seed=7, first=10)["sample"].unique().tolist()
        [10, 11, 12]
        """
        count = whole("count", count, least=1)
        first = whole("first", first, most=LARGEST_WHOLE - count + 1)
        with Call(self._threads) as call:
            columns = self._drawn(call).samples(call, self._seed(seed), first, count)
        if first + count <= np.iinfo(np.int64).max:
            columns["sample"] = columns["sample"].view(np.int64)
        return self._frame_of_pairs(columns, ["sample", "source", "target", "weight"])

    def graph(self, seed: int | None = None, index: int = 0) -> "networkx.Graph[Any]":
        """Sample number `index` as a NetworkX Graph or DiGraph, with every node and with the attribute `weight`.

        A model that is not random gives its only network. On two sides, each node's attribute `bipartite` is 0 for a
        source and 1 for a target, and if a label stands on both, the nodes are pairs such as ("source", label).

        >>> list(fit({"a": 4, "b": 3, "c": 2, "idle": 0}, links=2).graph(seed=7, index=0))
        ['a', 'b', 'c', 'idle']
        """
        import networkx

        with Call(self._threads) as call:
            links = self._drawn(call).network(call, self._seed(seed), whole("index", index))
        graph: networkx.Graph[Any] = networkx.DiGraph() if self._ensemble.is_directed else networkx.Graph()
        nodes, count = self._labels, self._ensemble.sources
        if count is None:
            graph.add_nodes_from(nodes)
        else:
            if not nodes.is_unique:
                nodes = index_of(zip(side_names(count, len(nodes)), nodes, strict=True))
            graph.add_nodes_from(nodes[:count], bipartite=0)
            graph.add_nodes_from(nodes[count:], bipartite=1)
        sources, targets = nodes.take(links["source"]), nodes.take(links["target"])
        graph.add_weighted_edges_from(zip(sources, targets, links["weight"].tolist(), strict=True))
        return graph

    def matrix(self, seed: int | None = None, index: int | None = None) -> "scipy.sparse.csr_array[np.float64]":
        """Each pair's estimated weight as a SciPy sparse array, in the order of `labels`. Rows are sources.

        With a `seed` or an `index` it is a sample instead: the network of `graph`. Without direction it is symmetric.
        On two sides, it has a row for each source and a column for each target.

        >>> fit([4, 3, 2, 0], links=2).matrix().sum(axis=1).round(6).tolist()
        [4.0, 3.0, 2.0, 0.0]
        >>> fit([4, 3, 2, 0], links=3).matrix(seed=7, index=0).shape
        (4, 4)
        """
        with Call(self._threads) as call:
            if not self._ensemble.is_random and self.expected_links > np.prod(self._shape) / 4:
                return _compressed(self._padded(self._ensemble.matrix(call, self._draws(seed))))
            if seed is None and index is None and self._ensemble.is_random:
                links = self._ensemble.pairs(call, 0.0, self._draws(None))
            else:
                links = self._drawn(call).network(call, self._seed(seed), whole("index", 0 if index is None else index))
        matrix = self._matrix_of_links(links)
        matrix.eliminate_zeros()
        return matrix

    def measure(
        self,
        statistic: Callable[["scipy.sparse.csr_array[np.float64]"], Any],
        *,
        samples: int = 399,
        intervals: float | None = 0.95,
        seed: int | None = None,
        executor: Executor | None = None,
    ) -> pd.DataFrame:
        """`mean, low, high` of any statistic over sampled networks: one row, or one for each `node`.

        The interval holds that share of the samples, and often a smaller share of real networks. Samples on which a
        value is NaN are left out of it. A model that is not random has its one value, and no interval.

        Args:
            statistic: A function that gets one network as `matrix` gives it, and returns a number, or one for each node
                in the order of `labels`.
            samples, intervals, seed: How many networks to draw, the share that an interval holds, and their seed.
            executor: A concurrent.futures.Executor, whose workers draw and measure. The result is the same. Processes
                need a statistic that they can import.

        >>> fitted = fit([120, 80, 45, 30, 10], links=6)
        >>> fitted.measure(lambda network: network.sum(axis=1))["mean"].round(6).tolist()
        [120.0, 80.0, 45.0, 30.0, 10.0]
        """
        if not callable(statistic):
            raise ValueError(f"`statistic` cannot be a {type(statistic).__name__}; give a function of one matrix")
        draws = self._draws(seed, intervals=intervals, samples=samples)
        # With no values it checks the level, before any work.
        _native.summarise(np.empty(0), 0, draws)
        with Call(self._threads) as call:
            ensemble = self._drawn(call)
            if intervals is not None:
                ensemble.warn_of_intervals(call)
        block = partial(self._measure_block, statistic, draws["seed"])
        values = measure_all(block, draws["samples"] if self._ensemble.is_random else 1, executor)
        with Call(self._threads) as call:
            if lacking := int(np.isnan(values).sum()):
                call.warn(f"{lacking:,} of the statistic's {values.size:,} values are NaN, and were left out")
        summary = pd.DataFrame(
            _native.summarise(values.ravel(), values.shape[1], draws), columns=["mean", "low", "high"]
        )
        if intervals is None:
            summary = summary[["mean"]]
        if len(summary) > 1:
            summary.insert(0, "node", self.labels)
            if self._ensemble.sources is not None:
                summary["side"] = side_names(self._ensemble.sources, len(summary))
        return summary

    def _measure_block(self, statistic: Callable[[Any], Any], seed: int, numbers: range) -> Amounts:
        rows = []
        with Call(self._threads) as call:
            for done, links in enumerate(self._networks(seed, numbers)):
                call.show_progress("measuring", done, len(numbers))
                rows.append(values_of(statistic(self._matrix_of_links(links)), self._labels))
        return stacked(rows)

    def _networks(self, seed: int, numbers: range) -> Iterator[dict[str, NDArray[Any]]]:
        ensemble = self._drawn(Call(self._threads))
        if not ensemble.is_random:
            yield ensemble.network(Call(self._threads), seed, 0)
            return
        # Several at once, so that all threads draw.
        at_once = int(np.clip(1e6 / max(self.expected_links, 1), 2, 64))
        for first in numbers[::at_once]:
            end = min(first + at_once, numbers.stop)
            links = ensemble.samples(Call(self._threads), seed, first, end - first)
            for start, stop in pairwise(np.searchsorted(links["sample"], np.arange(first, end + 1, dtype=np.uint64))):
                yield {name: column[start:stop] for name, column in links.items()}

    def _matrix_of_links(self, links: dict[str, NDArray[Any]]) -> "scipy.sparse.csr_array[np.float64]":
        import scipy.sparse

        weights: Amounts = links["weight"]
        size = len(self._labels)
        matrix = scipy.sparse.csr_array((weights, (links["source"], links["target"])), shape=(size, size))
        if (sources := self._ensemble.sources) is not None:
            return matrix[:sources, sources:]
        return matrix if self._ensemble.is_directed else scipy.sparse.csr_array(matrix + matrix.T)

    def _seed(self, seed: int | None) -> int:
        return whole("seed", self._request.settings.get("seed", 0) if seed is None else seed)

    def _draws(self, seed: int | None, **others: Any) -> Settings:
        return plain(others) | {"seed": self._seed(seed)}

    def _drawn(self, call: Call) -> _native.Ensemble:
        """The fit of the model that draws. Only the paper's, where nobody named it, can give way to another."""
        if "model" in self._request.settings or self._ensemble.model != "fitness-ecm":
            return self._ensemble
        if self._drawn_ensemble is None:
            again = Call(self._threads)
            self._drawn_ensemble = _native.Ensemble(again, self._request, is_drawn=True)
            call.notes += [note for note in again.notes if note not in self._notes]
        return self._drawn_ensemble

    def _ask(
        self, question: Question, draws: Settings, call: Call, executor: Executor | None
    ) -> tuple[str, dict[str, NDArray[Any]]]:
        """The model that answers, and its answer."""
        needs_samples = "intervals" in draws or draws.get("average") == "sampled"
        ensemble = self._drawn(call) if needs_samples else self._ensemble
        is_drawn = ensemble.model != "fitness-ecm"
        # A fit can itself be random, and the command has one seed for the fit and its samples.
        request = self._request.with_seed(draws["seed"])
        if draws["seed"] != self._seed(None):
            ensemble = _native.Ensemble(Call(self._threads), request, is_drawn)
        remote = partial(_fit_and_ask, request, is_drawn, question)
        return ensemble.model, run_on(executor, call, partial(question, ensemble), remote=remote)

    @property
    def _shape(self) -> tuple[int, int]:
        nodes, sources = len(self._labels), self._ensemble.sources
        return (nodes, nodes) if sources is None else (sources, nodes - sources)

    def _padded(self, weights: Amounts) -> Amounts:
        """Where a diagonal is kept, a last node "(rest)" may stand on one side only."""
        lacking = np.subtract(self._shape, weights.shape)
        return np.pad(weights, [(0, count) for count in lacking]) if lacking.any() else weights

    def _matrix_of_pairs(self, columns: dict[str, NDArray[Any]]) -> pd.DataFrame:
        first = self._ensemble.sources or 0
        sources, targets = self._labels[: self._ensemble.sources], self._labels[first:]
        if "matrix" in columns:
            return pd.DataFrame(self._padded(columns["matrix"]), sources, targets, copy=False)
        weights = np.zeros(self._shape)
        weights[columns["source"], columns["target"] - first] = columns["weight"]
        return pd.DataFrame(weights if self._ensemble.is_directed else weights + weights.T, sources, targets)

    def _frame_of_pairs(self, columns: dict[str, NDArray[Any]], header: list[str]) -> pd.DataFrame:
        ends = {end: self._labels.take(columns[end]) for end in ("source", "target")}
        return pd.DataFrame({name: ends.get(name, columns[name]) for name in header}, copy=False)


def _whole_matrix(ensemble: _native.Ensemble, call: Call, draws: Settings) -> dict[str, NDArray[Any]]:
    return {"matrix": ensemble.matrix(call, draws)}


def _compressed(weights: Amounts) -> "scipy.sparse.csr_array[np.float64]":
    """SciPy's own conversion takes several times as long."""
    import scipy.sparse

    rows, columns = weights.shape
    starts = columns * np.arange(rows + 1, dtype=np.int32)
    targets = np.tile(np.arange(columns, dtype=np.int32), rows)
    matrix = scipy.sparse.csr_array((weights.ravel(), targets, starts), shape=weights.shape)
    matrix.eliminate_zeros()
    return matrix


def _fit_and_ask(request: Request, is_drawn: bool, question: Question, call: Call) -> None:
    question(_native.Ensemble(call, request, is_drawn), call)


def _first_fit(call: Call, request: Request) -> _native.Ensemble:
    """That for expected values. Totals that only a star has can still be drawn from, so they get that fit instead."""
    try:
        return _native.Ensemble(call, request, is_drawn=False)
    except ValueError:
        again = Call(call.threads or None)
        with suppress(ValueError):
            ensemble = _native.Ensemble(again, request, is_drawn=True)
            call.notes, call.warnings = again.notes, again.warnings
            return ensemble
        raise


def _load(request: Request, labels: Labels, threads: int | None, notes: tuple[str, ...]) -> Fit:
    # Outside a `with` block the call tells nothing, and its warnings were given the first time.
    call = Call(threads)
    ensemble = _first_fit(call, request)
    call.notes = list(notes)
    return Fit(request, ensemble, labels, call)


@spelling_out(Keywords)
def fit(
    totals: Any,
    links: float | None = None,
    *,
    targets: Any = None,
    density: float | str | None = None,
    model: Model | None = None,
    balance: str | None = None,
    inside: float | str | None = None,
    total_error: float | str | None = None,
    missing: Literal["estimate"] | None = None,
    sum_directions: bool = False,
    unit: float | None = None,
    exact: bool = False,
    seed: int = 0,
    node_column: Hashable | None = None,
    strength_column: Hashable | None = None,
    out_column: Hashable | None = None,
    in_column: Hashable | None = None,
    degree_column: Hashable | None = None,
    group_column: Hashable | None = None,
    diagonal: str | None = None,
    **shared: "Unpack[Keywords]",
) -> Fit:
    """Fit a model to each node's total and the number of links.

    Args:
        totals: A Series, dict or array of strengths, or a pandas or polars frame. Two totals per node, such as the
            columns `assets` and `liabilities` or an array of two columns, make the network directed.
        links: The number of links. With direction, it counts ordered pairs.
        targets: The totals of a second set of nodes, such as the assets that banks hold. The network is then two-sided:
            links run from `totals` to `targets`, and `Fit.nodes` ends with `side`.
        density: Or else the share of pairs that are linked. With neither, `totals` needs a column `degree`. Each sample
            draws it from a range, such as "0.1..0.4", or with "any".
        model: "fitness-ecm", "tempered-gravity", "history", "gravity", "maxent", "min-density", "ecm", "wcm" or
            "homogeneous-a". By default it is the first for expected values from totals and links alone, or with `unit`,
            `exact` or `fitness_exponent`; the second for whatever is drawn or else is known; and the third with
            `history`.
        known: Rows of source, target and weight for the pairs that are known. A weight of 0 is a pair without a link.
        known_largest: Those are each source's largest, so the smallest of them caps its others.
        group_totals: Sums that every network meets: group by group, node by group, or group by node. They are a labelled
            matrix, rows of source, target and sum, or a Series as `groupby` gives it. A node's group is the column
            `group` of `totals`, or is given by `places`.
        prior: An earlier network, in any unit and any form that `evaluate` takes. Without `links` or `density`, its
            density is taken.
        history: Two or more earlier networks: a frame of links with a column of periods, a dict of networks by their
            periods, or a list of networks, the oldest first. Without `links` or `density`, their number is predicted.
        drift: How far pairs have moved since the prior. By default it is estimated from the totals.
        prior_floor: For "maxent": the share of the weight that may go where the prior has none.
        distances: A list or matrix of distances, in any unit. One direction of a pair is enough.
        places: A frame of nodes with `latitude` and `longitude`, or `group`, or both; or a dict or Series of groups.
        cap: No pair but the known ones weighs more than this amount, or this share of the lender's `equity`, as "25%".
        fitness_exponent: For "fitness-ecm", which it makes the default, and "gravity": a node's fitness is its strength
            to this power, and by default 1. "auto" fits it to five or more known degrees, or else to `prior`.
        balance: If the two sides' sums differ, "rest" adds a node for the difference, and "scale" lowers the larger.
            "scale" also scales a whole table of group totals to the nodes' sums.
        inside: Only this share of each total is with the listed nodes, and a node "(rest)" takes all else; or a range,
            such as "30%..70%". A column `inside` gives it for each node.
        total_error: Each sample draws every total with this relative standard deviation, such as 0.1 or "10%".
        missing: With "estimate", each sample draws a missing total from the other nodes' totals and equity.
        sum_directions: Add each node's two totals, and reconstruct the undirected network.
        unit: Fit discrete weights in multiples of this. Without it they are continuous.
        exact: Sum over all pairs of nodes, instead of over strength classes.
        seed: The seed of a fit that is random, and of any samples that are given no other.
        node_column, strength_column, out_column, in_column, degree_column, group_column: A frame's columns, if their
            headers are not the usual ones.
        where: Keep only the rows with these values, as in {"year": 2020}. A list gives alternatives.
        repeats: If a pair stands more than once, "sum" adds up its rows, and "once" counts equal ones once.
        labels: "exact" keeps labels apart that differ only in case, spaces or Unicode form.
        allow: The name of a check whose finding you accept, as its refusal gives it; or several.
        diagonal: With direction, "keep" makes a node's flow to itself a pair like any other, and "drop" leaves it out.
        exclude: The labels of nodes to leave out.
        drop_invalid: Leave out the nodes whose amount is missing or negative.
        decimal: "point" or "comma", where amounts are text and do not tell.
        total_rows: "keep" or "drop" a label such as "Total", where its amount does not tell.
        threads: How many threads to use. By default there is one for each core.

    Raises:
        ValueError: The input is impossible.
        FitError: The fit did not converge.

    >>> banks = pd.DataFrame({"assets": [70, 30, 25, 15], "liabilities": [50, 50, 20, 20]}, index=list("ABCD"))
    >>> fit(banks, links=9, model="tempered-gravity")
    <reweave.Fit: tempered-gravity, directed, 4 nodes, 9 expected links>
    """
    keywords = keywords_of(fit, locals())
    if strength_column is not None and (sum_directions or out_column is not None or in_column is not None):
        raise ValueError("`strength_column` is for one total per node; leave out the arguments about two")
    if targets is not None and (sum_directions or out_column is not None or in_column is not None):
        raise ValueError("with `targets`, each node has one total; leave out the arguments about two")
    with Call(keywords["threads"]) as call:
        return _fit(keywords, call)


def _fit(keywords: dict[str, Any], call: Call) -> Fit:
    draft = Draft("fit", keywords, call, is_two_sided=keywords["targets"] is not None)
    totals = node_table("totals", keywords["totals"], "strength", draft.settings)
    draft.tables["first"] = with_types_apart(totals)
    if keywords["targets"] is not None:
        draft.tables["targets"] = node_table("targets", keywords["targets"], "strength")
    add_knowledge(draft, needs_direction=False)
    request = draft.request()
    ensemble = _first_fit(call, request)
    for name, network in {"prior": keywords["prior"], **periods_of(keywords.get("history"))}.items():
        if ensemble.is_directed and is_instance(network, "networkx", "Graph") and not network.is_directed():
            raise ValueError(f"`{name}` is a graph without direction, and a claim has a lender; give a DiGraph")
    draft.tables["first"] = totals
    return Fit(request, ensemble, _with_rest(draft.nodes(ensemble.found), ensemble), call)


def _with_rest(nodes: Nodes, ensemble: _native.Ensemble) -> Labels:
    """On two sides, it comes last on its own, and may be on both."""
    if ensemble.node_count == len(nodes.labels):
        return nodes.labels
    labels = list(nodes.labels)
    if (ensemble.sources or 0) > len(nodes.sources):
        labels.insert(len(nodes.sources), _native.REST)
    return index_of([*labels, _native.REST][: ensemble.node_count])

"""Reconstructing a network from its totals."""

from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _native
from ._arguments import LARGEST_WHOLE, Draws, number, optional_number, optional_text, whole
from ._call import Call, with_notes
from ._cells import Amounts, FirstTable, Settings, index_of
from ._executor import run_on
from ._knowledge import Given, Knowledge
from ._network import Flows, read_known
from ._nodes import labels_of, node_table, with_types_apart
from ._two_sided import joined, side_names

if TYPE_CHECKING:
    import networkx
    import scipy.sparse

Question = Callable[[_native.Ensemble, Call], dict[str, NDArray[Any]]]


@dataclass(frozen=True)
class Problem:
    """All that a fit depends on."""

    labels: "pd.Index[Any]"
    strengths: Amounts
    in_strengths: Amounts | None
    degrees: Amounts | None
    links: float | None
    density: float | None
    balance: str | None
    known: Flows | None
    model: str | None
    unit: float | None
    exact: bool
    seed: int
    #: The defaults serve pickles that lack them.
    knowledge: Knowledge | None = None
    #: Whether the in-strengths are those of other nodes, whose labels follow the sources'.
    is_two_sided: bool = False


class Fit:
    """A model fitted to the totals: a probability distribution over networks. `fit` makes it.

    It can be pickled. The pickle holds the inputs alone, and loading it fits them again, to the same numbers.
    """

    def __init__(self, problem: Problem, threads: int | None, call: Call) -> None:
        self._problem = problem
        self._threads = threads
        self._ensemble = _native.Ensemble(call, problem)
        self._notes = tuple(call.notes)
        self._labels = problem.labels
        if self._ensemble.node_count > len(problem.labels):
            if _native.REST in problem.labels:
                raise ValueError(f"a node is labelled {_native.REST!r} already; rename it")
            # On two sides, it comes last on its own.
            sources = self._ensemble.sources or 0
            place = sources - 1 if sources > len(problem.strengths) else len(problem.labels)
            self._labels = index_of([*problem.labels[:place], _native.REST, *problem.labels[place:]])

    def __reduce__(self) -> tuple[Any, ...]:
        return _fit_again, (self._problem, self._threads, self._notes)

    def __repr__(self) -> str:
        direction = "directed" if self._is_directed() else "undirected"
        if self._problem.is_two_sided:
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
                "tempered-gravity" and "censored-gravity" hold the truth at most real nodes.
            average: "analytic" for the paper's formulas, or "sampled" for the mean over samples.
            samples: How many networks to draw, where any are needed.
            seed: The seed of those draws. By default it is the fit's.
            executor: A concurrent.futures.Executor, whose workers make the draws. The result is the same.

        >>> nodes = fit([120, 80, 45, 30, 10], links=6).nodes(intervals=0.95)
        >>> bool((nodes.degree_low <= nodes.degree_high).all())
        True
        """
        with Call(self._threads) as call:
            draws = Draws.checked(intervals=intervals, average=average, samples=samples, seed=self._seed(seed))
            columns = self._ask(partial(_native.Ensemble.nodes, draws=draws), draws.seed, call, executor)
        model = pd.Index([self._ensemble.model]).repeat(len(self._labels))
        nodes = pd.DataFrame({"node": self.labels, "model": model, **columns}, copy=False)
        if self._ensemble.sources is not None:
            nodes["side"] = side_names(self._ensemble.sources, len(nodes))
        return nodes

    def pairs(
        self,
        *,
        min_probability: float = 0.0,
        intervals: float | None = None,
        samples: int = 399,
        seed: int | None = None,
        executor: Executor | None = None,
    ) -> pd.DataFrame:
        """`source, target, probability, weight`: each pair's chance of a link, and its expected weight.

        Args:
            min_probability: Leave out the pairs that are less probable.
            intervals: A level such as 0.95, which adds `weight_low` and `weight_high`.
            samples: How many networks to draw, where any are needed.
            seed: The seed of those draws. By default it is the fit's.
            executor: A concurrent.futures.Executor, whose workers make the draws. The result is the same.

        >>> fit([120, 80, 45, 30, 10], links=6).pairs(min_probability=0.9)[["source", "target"]].values.tolist()
        [[0, 1]]
        """
        with Call(self._threads) as call:
            draws = Draws.checked(intervals=intervals, samples=samples, seed=self._seed(seed))
            question = partial(_native.Ensemble.pairs, least=number("min_probability", min_probability), draws=draws)
            columns = self._ask(question, draws.seed, call, executor)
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
            columns = self._ensemble.samples(call, self._seed(seed), first, count)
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
            links = self._ensemble.network(call, self._seed(seed), whole("index", index))
        graph: networkx.Graph[Any] = networkx.DiGraph() if self._is_directed() else networkx.Graph()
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

    def matrix(self, seed: int | None = None, index: int = 0) -> "scipy.sparse.csr_array[np.float64]":
        """The network of `graph` as a SciPy sparse array, in the order of `labels`. Rows are sources.

        Without direction it is symmetric. On two sides, it has a row for each source and a column for each target.

        >>> fit([4, 3, 2, 0], links=2).matrix(seed=7, index=0).shape
        (4, 4)
        """
        import scipy.sparse

        with Call(self._threads) as call:
            links = self._ensemble.network(call, self._seed(seed), whole("index", index))
        weights: Amounts = links["weight"]
        size = len(self._labels)
        matrix = scipy.sparse.csr_array((weights, (links["source"], links["target"])), shape=(size, size))
        if (sources := self._ensemble.sources) is not None:
            return matrix[:sources, sources:]
        return matrix if self._is_directed() else scipy.sparse.csr_array(matrix + matrix.T)

    def _is_directed(self) -> bool:
        return self._problem.in_strengths is not None

    def _seed(self, seed: int | None) -> int:
        return self._problem.seed if seed is None else whole("seed", seed)

    def _ask(self, question: Question, seed: int, call: Call, executor: Executor | None) -> dict[str, NDArray[Any]]:
        # A fit can itself be random, and the command has one seed for the fit and its samples.
        problem = replace(self._problem, seed=seed)
        ensemble = self._ensemble if seed == self._problem.seed else _native.Ensemble(Call(self._threads), problem)
        return run_on(executor, call, partial(question, ensemble), remote=partial(_fit_and_ask, problem, question))

    def _frame_of_pairs(self, columns: dict[str, NDArray[Any]], header: list[str]) -> pd.DataFrame:
        ends = {end: self._labels.take(columns[end]) for end in ("source", "target")}
        return pd.DataFrame({name: ends.get(name, columns[name]) for name in header}, copy=False)


def _fit_and_ask(problem: Problem, question: Question, call: Call) -> None:
    question(_native.Ensemble(call, problem), call)


def _fit_again(problem: Problem, threads: int | None, notes: tuple[str, ...]) -> Fit:
    # Outside a `with` block the call tells nothing, and its warnings were given the first time.
    fitted = Fit(problem, threads, Call(threads))
    fitted._notes = notes
    return fitted


def fit(
    totals: Any,
    links: float | None = None,
    *,
    targets: Any = None,
    density: float | None = None,
    model: str | None = None,
    known: Any = None,
    prior: Any = None,
    drift: float | None = None,
    prior_floor: float | None = None,
    distances: Any = None,
    places: Any = None,
    cap: float | str | None = None,
    balance: str | None = None,
    sum_directions: bool = False,
    unit: float | None = None,
    exact: bool = False,
    seed: int = 0,
    node_column: Hashable | None = None,
    strength_column: Hashable | None = None,
    out_column: Hashable | None = None,
    in_column: Hashable | None = None,
    degree_column: Hashable | None = None,
    where: Mapping[Any, Any] | None = None,
    exclude: Any = (),
    drop_invalid: bool = False,
    decimal: str | None = None,
    total_rows: str | None = None,
    threads: int | None = None,
) -> Fit:
    """Fit a model to each node's total and the number of links.

    Args:
        totals: A Series, dict or array of strengths, or a pandas or polars frame. Two totals per node, such as the
            columns `assets` and `liabilities` or an array of two columns, make the network directed.
        links: The number of links. With direction, it counts ordered pairs.
        targets: The totals of a second set of nodes, such as the assets that banks hold. The network is then two-sided:
            links run from `totals` to `targets`, and `Fit.nodes` ends with `side`.
        density: Or else the share of pairs that are linked. With neither, `totals` needs a column `degree`.
        model: "fitness-ecm", "tempered-gravity", "censored-gravity", "gravity", "maxent", "min-density", "ecm", "wcm"
            or "homogeneous-a". The default is the first, or the second with any of the six after `known`.
        known: Rows of source, target and weight for the pairs that are known. A weight of 0 is a pair without a link.
        prior: An earlier network, in any unit and any form that `evaluate` takes. Without `links` or `density`, its
            density is taken.
        drift: How far pairs have moved since the prior. By default it is estimated from the totals.
        prior_floor: For "maxent": the share of the weight that may go where the prior has none.
        distances: A list or matrix of distances, in any unit. One direction of a pair is enough.
        places: A frame of nodes with `latitude` and `longitude`, or `group`, or both; or a dict or Series of groups.
        cap: No pair but the known ones weighs more than this amount, or this share of the lender's `equity`, as "25%".
        balance: If the two sides' sums differ, "rest" adds a node for the difference, and "scale" lowers the larger.
        sum_directions: Add each node's two totals, and reconstruct the undirected network.
        unit: Fit discrete weights in multiples of this. Without it they are continuous.
        exact: Sum over all pairs of nodes, instead of over strength classes.
        seed: The seed of a fit that is random, and of any samples that are given no other.
        node_column, strength_column, out_column, in_column, degree_column: A frame's columns, if their headers are
            not the usual ones.
        where: Keep only the rows with these values, as in {"year": 2020}. A list gives alternatives.
        exclude: The labels of nodes to leave out.
        drop_invalid: Leave out the nodes whose amount is missing or negative.
        decimal: "point" or "comma", where amounts are text and do not tell.
        total_rows: "keep" or "drop" a label such as "Total", where its amount does not tell.
        threads: How many threads to use. By default there is one for each core.

    Raises:
        ValueError: The input is impossible.
        FitError: The fit did not converge.

    >>> banks = pd.DataFrame({"assets": [70, 30, 25, 15], "liabilities": [50, 50, 20, 20]}, index=list("ABCD"))
    >>> fit(banks, links=9, model="censored-gravity")
    <reweave.Fit: censored-gravity, directed, 4 nodes, 9 expected links>
    """
    if strength_column is not None and (sum_directions or out_column is not None or in_column is not None):
        raise ValueError("`strength_column` is for one total per node; leave out the arguments about two")
    if targets is not None and (sum_directions or out_column is not None or in_column is not None):
        raise ValueError("with `targets`, each node has one total; leave out the arguments about two")
    with Call(threads) as call:
        columns = {
            "node": node_column,
            "strength": strength_column,
            "out": out_column,
            "in": in_column,
            "degree": degree_column,
        }
        settings = Settings.checked(
            columns,
            where=where,
            exclude=exclude,
            drop_invalid=drop_invalid,
            decimal=decimal,
            total_rows=total_rows,
            is_two_sided=targets is not None,
        )
        table, settings = node_table("totals", totals, "strength", settings)
        found = _native.read_totals(call, with_types_apart(table), settings, bool(sum_directions))
        first = FirstTable(settings, labels_of(table, found["labels"]), found["labels"]["dropped"], keywords=[])
        if targets is not None:
            first, found = _with_targets(first, found, targets, call)
        given = Given(prior=prior, drift=drift, prior_floor=prior_floor, distances=distances, places=places, cap=cap)
        knowledge = given.read(first, call, is_directed=found["in_strengths"] is not None, totals=table)
        problem = Problem(
            labels=first.labels if first.targets is None else joined(first.labels, first.targets),
            strengths=found["strengths"],
            in_strengths=found["in_strengths"],
            degrees=found["degrees"],
            links=optional_number("links", links),
            density=optional_number("density", density),
            balance=optional_text("balance", balance),
            known=read_known(known, first, call),
            model=optional_text("model", model),
            unit=optional_number("unit", unit),
            exact=bool(exact),
            seed=whole("seed", seed),
            knowledge=knowledge,
            is_two_sided=targets is not None,
        )
        return Fit(problem, threads, call)


def _with_targets(
    first: FirstTable, sources: "_native.FoundTotals", targets: Any, call: Call
) -> tuple[FirstTable, "_native.FoundTotals"]:
    table, settings = node_table("targets", targets, "strength", Settings())
    # A source that was dropped takes no target of the same label with it.
    found = _native.read_targets(call, table, replace(first, dropped=[]), settings.columns.get("node"))
    both = sources.copy()
    both["in_strengths"] = found["strengths"]
    both["degrees"] = None
    if sources["degrees"] is not None and found["degrees"] is not None:
        both["degrees"] = np.concatenate([sources["degrees"], found["degrees"]])
    dropped = [*first.dropped, *found["labels"]["dropped"]]
    return replace(first, targets=labels_of(table, found["labels"]), dropped=dropped), both

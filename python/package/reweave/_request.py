"""A call's keywords as one request to the library."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._call import Call
from ._cells import Table, cells_of, text_of
from ._labels import Nodes, Sides, check_texts_differ, labels_in, labels_of, restore, sides_of
from ._settings import Settings, settings_of

#: What a table is for. Where there may be several, each has its name or its number beside that.
Part: TypeAlias = str | tuple[str, str | int]


@dataclass(frozen=True)
class Frame:
    """A table as the reader takes it. Its cells are copies, so that the caller's own may change."""

    input: str | dict[str, str | int]
    name: str
    header: list[str]
    cells: list[NDArray[Any]]
    index_levels: int
    is_matrix: bool
    node_column: str | None


@dataclass(frozen=True)
class Request:
    """All that a call depends on."""

    task: str
    tables: list[Frame]
    settings: Settings

    def with_seed(self, seed: int) -> "Request":
        return replace(self, settings=self.settings | {"seed": seed})


class Draft:
    """A request while its tables are added. The first lists the nodes, and the second may list another side."""

    def __init__(self, task: str, keywords: Mapping[str, Any], call: Call, *, is_two_sided: bool = False) -> None:
        self.keywords = keywords
        self.call = call
        self.is_two_sided = is_two_sided
        self.settings = settings_of(keywords)
        self.tables: dict[Part, Table] = {}
        self._task = task

    def request(self) -> Request:
        frames = []
        for part, table in self.tables.items():
            header = [text_of(column) for column in table.columns]
            # The columns of a matrix of amounts are copies already.
            cells = [values if isinstance(values, np.ndarray) else cells_of(values).copy() for values in table.values]
            role = part if isinstance(part, str) else dict([part])
            frames.append(
                Frame(role, table.name, header, cells, table.index_levels, table.is_matrix, table.node_column)
            )
        return Request(self._task, frames, self.settings)

    def sides(self, of_holdings: bool = False) -> Sides:
        """What the rows and the columns of a matrix without labels stand for. The tables so far are read for that."""
        nodes = self.nodes(_native.nodes(Call(self.call.threads or None), self.request()))
        if not self.is_two_sided and not of_holdings:
            return Sides(nodes.sources, nodes.sources)
        return Sides(*(nodes.sources, nodes.targets)[:: -1 if self.settings.get("reverse") and not of_holdings else 1])

    def nodes(self, found: "_native.FoundNodes") -> Nodes:
        tables = list(self.tables.values())
        texts, count, origins = found["texts"], found["sources"], found["origins"]
        if self._task == "evaluate":
            return self._nodes_of_network(found)
        sources = labels_of(tables[0], origins[0], texts[:count])
        if len(tables) > 1:
            check_texts_differ("the nodes", sources)
        if len(origins) == 1:
            return Nodes(sources)
        if "holdings" not in self.tables:
            return Nodes(sources, labels_of(tables[1], origins[1], texts[count:]))
        is_turned = self.settings.get("reverse") and self.is_two_sided
        assets, places = restore(texts[count:], sides_of(self.tables["holdings"], origins[1])[0 if is_turned else 1])
        return Nodes(sources, assets.take(np.argsort(places)))

    def _nodes_of_network(self, found: "_native.FoundNodes") -> Nodes:
        table, origin, texts, count = self.tables["first"], found["origins"][0], found["texts"], found["sources"]
        if count is None:
            labels, places = restore(texts, labels_in(table, origin, texts))
            return Nodes(labels, places=places)
        of_sources, of_targets = sides_of(table, origin)[:: -1 if self.settings.get("reverse") else 1]
        sources, source_places = restore(texts[:count], of_sources)
        targets, target_places = restore(texts[count:], of_targets)
        return Nodes(sources, targets, np.concatenate([source_places, count + target_places]))

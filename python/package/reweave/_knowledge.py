"""What is known besides the totals and the number of links."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from . import _native
from ._arguments import number, optional_number
from ._call import Call
from ._cells import FirstTable, Settings, Table
from ._network import Flows, table_of_links
from ._nodes import node_table


@dataclass(frozen=True)
class Knowledge:
    """With the nodes numbered as in a call's first table."""

    prior: Flows | None
    drift: float | None
    prior_floor: float | None
    distances: Flows | None
    coordinates: list[tuple[int, float, float]]
    groups: list[tuple[int, str]]
    cap: str | None
    equity: list[float]


@dataclass(frozen=True)
class Given:
    """The same, as the caller gave it."""

    prior: Any
    drift: float | None
    prior_floor: float | None
    distances: Any
    places: Any
    cap: float | str | None

    def read(self, first: FirstTable, call: Call, *, is_directed: bool, totals: Table | None = None) -> Knowledge:
        """`totals` may hold the equity, of which a cap can be a share."""
        prior = distances = None
        if self.prior is not None:
            table = table_of_links("prior", self.prior, first, call, needs_direction=is_directed)
            prior = Flows(**_native.read_prior(call, table, first, is_directed))
        if self.distances is not None:
            table = table_of_links("distances", self.distances, first, call, keeps_zeros=True)
            distances = Flows(**_native.read_distances(call, table, first))
        coordinates, groups = ([], []) if self.places is None else self._read_places(first, call)
        cap = self.cap if self.cap is None or isinstance(self.cap, str) else repr(number("cap", self.cap))
        needs_equity = cap is not None and cap.strip().endswith("%")
        return Knowledge(
            prior=prior,
            drift=optional_number("drift", self.drift),
            prior_floor=optional_number("prior_floor", self.prior_floor),
            distances=distances,
            coordinates=coordinates,
            groups=groups,
            cap=cap,
            equity=_native.read_equity(call, totals, first) if needs_equity and totals is not None else [],
        )

    def _read_places(self, first: FirstTable, call: Call) -> "_native.FoundPlaces":
        places = self.places
        if isinstance(places, Mapping) and all(
            isinstance(place, tuple) and len(place) == 2 for place in places.values()
        ):
            places = pd.DataFrame([(node, *place) for node, place in places.items()], columns=["node", "lat", "lon"])
        table, settings = node_table("places", places, "group", Settings())
        node_column = settings.columns.get("node")
        chosen = first.settings.columns.get("node")
        if chosen in [str(column) for column in table.columns]:
            node_column = chosen
        return _native.read_places(call, table, first, node_column)

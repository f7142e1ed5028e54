from typing import Any, TypeAlias, TypedDict

from numpy.typing import NDArray

from ._arguments import Draws
from ._call import Call
from ._cells import Amounts, FirstTable, Places, Settings, Table
from ._evaluate import Trial
from ._fire_sales import Sales
from ._fit import Problem
from ._risk import Loss
from ._stress import Test

__version__: str
REST: str

_Arrays: TypeAlias = dict[str, NDArray[Any]]
_Lists: TypeAlias = dict[str, list[Any]]

class Ensemble:
    def __new__(cls, call: Call, problem: Problem) -> Ensemble: ...
    @property
    def node_count(self) -> int: ...
    @property
    def sources(self) -> int | None: ...
    @property
    def model(self) -> str: ...
    @property
    def expected_links(self) -> float: ...
    @property
    def residual(self) -> float: ...
    def nodes(self, call: Call, draws: Draws) -> _Arrays: ...
    def pairs(self, call: Call, least: float, draws: Draws) -> _Arrays: ...
    def samples(self, call: Call, seed: int, first: int, count: int) -> _Arrays: ...
    def network(self, call: Call, seed: int, index: int) -> _Arrays: ...

class FoundLabels(TypedDict):
    column: int | None
    rows: Places
    texts: list[str]
    dropped: list[str]

class FoundTotals(TypedDict):
    labels: FoundLabels
    strengths: Amounts
    in_strengths: Amounts | None
    degrees: Amounts | None

class FoundBanks(TypedDict):
    labels: FoundLabels
    texts: list[str]
    equity: Amounts
    interbank: tuple[Amounts, Amounts] | None
    holdings: Amounts | None
    total_assets: Amounts | None

class FoundAssets(TypedDict):
    labels: FoundLabels
    texts: list[str]
    totals: list[float] | None
    depths: list[float] | None

class FoundFlows(TypedDict):
    sources: Places
    targets: Places
    weights: Amounts

class FoundNetwork(TypedDict):
    texts: list[str]
    flows: FoundFlows
    columns: list[int] | None
    matrix_labels: int | None
    sources: int | None

class FoundScores(TypedDict):
    linked: list[str]
    sources: int | None
    nodes: dict[str, _Arrays]
    tables: dict[str, _Lists]

FoundPlaces: TypeAlias = tuple[list[tuple[int, float, float]], list[tuple[int, str]]]

def names_node_column(headers: list[str]) -> bool: ...
def names_source_column(headers: list[str]) -> bool: ...
def read_totals(call: Call, frame: Table, settings: Settings, sum_directions: bool) -> FoundTotals: ...
def read_targets(call: Call, frame: Table, first: FirstTable, node_column: str | None) -> FoundTotals: ...
def read_banks(
    call: Call, frame: Table, settings: Settings, needs_totals: bool, keeps_insolvent: bool
) -> FoundBanks: ...
def read_assets(call: Call, frame: Table, first: FirstTable, node_column: str | None) -> FoundAssets: ...
def read_depths(call: Call, frame: Table, first: FirstTable, node_column: str | None) -> list[float]: ...
def read_holdings(call: Call, frame: Table, first: FirstTable) -> tuple[list[str], FoundFlows]: ...
def read_network(call: Call, frame: Table, settings: Settings, keep_direction: bool) -> FoundNetwork: ...
def read_claims(call: Call, frame: Table, first: FirstTable) -> FoundFlows: ...
def read_pairs(call: Call, frame: Table, first: FirstTable) -> FoundFlows: ...
def read_prior(call: Call, frame: Table, first: FirstTable, is_directed: bool) -> FoundFlows: ...
def read_distances(call: Call, frame: Table, first: FirstTable) -> FoundFlows: ...
def read_places(call: Call, frame: Table, first: FirstTable, node_column: str | None) -> FoundPlaces: ...
def read_equity(call: Call, frame: Table, first: FirstTable) -> list[float]: ...
def read_scenarios(call: Call, frame: Table, first: FirstTable) -> tuple[int, list[Loss]]: ...
def parse_impact(text: str) -> float: ...
def evaluate(call: Call, trial: Trial) -> FoundScores: ...
def fire_sales(call: Call, sales: Sales) -> list[_Lists]: ...
def stress(call: Call, test: Test) -> list[_Lists]: ...

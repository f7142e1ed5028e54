"""How often the intervals of PageRank hold the truth on real networks.

Run it in the repository, after `just reproduce`, which stores the networks.
"""

import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse

import reweave

SNAPSHOTS = {
    "farm-trade": 2000,
    "bis-banking": 2007,
    "world-trade": 2014,
    "argentina": 2020,
    "baci": 2007,
    "fdi": 2011,
    "uk-payments": 2023,
    "migration": 2013,
    "commuting": 2011,
    "taxi": 2013,
    "hiring": 2013,
}
MODELS: list[reweave.Model] = ["tempered-gravity", "fitness-ecm"]


def pagerank(network: "scipy.sparse.csr_array[np.float64]") -> dict[int, float]:
    graph = nx.from_scipy_sparse_array(network, create_using=nx.DiGraph)
    ranks: dict[int, float] = nx.pagerank(graph, tol=1e-10, max_iter=1000)
    return ranks


def share_held(links: pd.DataFrame, model: reweave.Model) -> float:
    totals = pd.DataFrame({"out": links.groupby("source").weight.sum(), "in": links.groupby("target").weight.sum()})
    found = reweave.fit(totals.fillna(0), links=len(links), model=model).measure(pagerank, samples=79)
    graph = nx.from_pandas_edgelist(links, edge_attr="weight", create_using=nx.DiGraph)
    truth = found.node.map(nx.pagerank(graph, tol=1e-10, max_iter=1000))
    # A node that receives nothing has the least rank in every network, which is no test.
    return float(truth.between(found.low, found.high)[found.node.isin(links.target)].mean())


if __name__ == "__main__":
    rows = {}
    for name, year in SNAPSHOTS.items():
        snapshot = pd.read_parquet(f"datasets/parquet/{name}/{year}.parquet")
        rows[name] = {model: share_held(snapshot, model) for model in MODELS}
    table = pd.DataFrame(rows).T
    print(pd.concat([table, table.agg(["min", "median", "max"])]).round(2))

"""Earlier releases pickled a fit's inputs as arrays, with numbers for nodes."""

from collections import defaultdict
from typing import Any

import pandas as pd


def keywords_of(problem: Any) -> dict[str, Any]:
    """The arguments of `fit` that give the same, with each node's number for its label."""
    old: dict[str, Any] = defaultdict(type(None), vars(problem))
    old |= vars(old["knowledge"]) if old["knowledge"] else {}
    count, degrees = len(old["strengths"]), old["degrees"]
    sides = [{"strength": old["strengths"]}, {"strength": old["in_strengths"]}]
    if degrees is not None:
        sides[0]["degree"], sides[1]["degree"] = degrees[:count], degrees[count:]
    totals = pd.DataFrame(sides[0]).rename_axis("node")
    if old["in_strengths"] is not None:
        targets = pd.DataFrame(sides[1]).rename(lambda node: count + node).rename_axis("node")
        if old["is_two_sided"]:
            old["targets"] = targets
        else:
            totals = totals.add_prefix("out_").join(targets.set_axis(totals.index).add_prefix("in_"))
    old["totals"] = totals.assign(equity=old["equity"]) if old["equity"] else totals
    for name in ("known", "prior", "distances"):
        flows = old[name]
        old[name] = flows and pd.DataFrame({"source": flows.sources, "target": flows.targets, "weight": flows.weights})
    places = pd.DataFrame(old["coordinates"] or [], columns=["node", "latitude", "longitude"])
    places = places.merge(pd.DataFrame(old["groups"] or [], columns=["node", "group"]), how="outer")
    old["places"] = places.dropna(axis="columns", how="all") if len(places) else None
    old |= {"total_rows": "keep", "labels": "exact"}
    return old

"""Estimate a weighted network from each node's total and the number of links, and the systemic risk in it.

`fit` reconstructs a network, `evaluate` tests the models on one that is known, and `stress` and `fire_sales` run
stress tests.

>>> import reweave
>>> fit = reweave.fit({"Ash": 120, "Birch": 80, "Cedar": 45, "Elm": 30, "Fir": 10}, links=6)
>>> round(float(fit.nodes().degree.sum()))
12
"""

from ._errors import FitError, ReweaveWarning
from ._evaluate import Evaluation, evaluate
from ._fire_sales import fire_sales
from ._fit import Fit, fit
from ._keywords import Contagion, Model, Selling
from ._native import __version__
from ._risk import Risk
from ._stress import stress

__all__ = [
    "Contagion",
    "Evaluation",
    "Fit",
    "FitError",
    "Model",
    "ReweaveWarning",
    "Risk",
    "Selling",
    "__version__",
    "evaluate",
    "fire_sales",
    "fit",
    "stress",
]

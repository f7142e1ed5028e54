"""Times the Python call that a command stands for, from frames to frames. Prints the seconds.

Usage: door.py COMMAND TABLE [--FLAG VALUE]...
"""

import sys
import time
import warnings
from typing import Any

import pandas as pd
import reweave


def value_of(word: str) -> int | float | str | pd.DataFrame:
    if word.endswith(".csv"):
        return pd.read_csv(word)
    if word.isdigit():
        return int(word)
    return float(word) if word.replace(".", "").isdigit() else word


def call(command: str, table: pd.DataFrame, keywords: dict[str, Any], has_pairs: bool) -> object:
    if command == "sample":
        count = keywords.pop("count")
        return reweave.fit(table, **keywords).sample(count)
    if command == "reconstruct":
        intervals = keywords.pop("intervals", None)
        fitted = reweave.fit(table, **keywords)
        return fitted.nodes(intervals=intervals), fitted.pairs() if has_pairs else None
    return getattr(reweave, command.replace("-", "_"))(table, **keywords)


def main() -> None:
    command, path, *words = sys.argv[1:]
    flags = dict(zip(words[::2], words[1::2], strict=True))
    has_pairs = flags.pop("--pairs", None) is not None
    keywords = {flag[2:].replace("-", "_"): value_of(word) for flag, word in flags.items()}
    table = pd.read_csv(path)
    warnings.simplefilter("ignore")
    started = time.perf_counter()
    call(command, table, keywords, has_pairs)
    print(time.perf_counter() - started)


if __name__ == "__main__":
    main()

"""Times the plain I/O that reweave's commands are measured against, without Python's start-up. Prints the seconds.

Usage: polars_io.py copy STRENGTHS OUTPUT, polars_io.py group BACI_FILE, or polars_io.py echo COMMAND...
"""

import sys
import time
from pathlib import Path

import polars as pl


def copy(source: str, output: str) -> None:
    """Reads the strengths, and writes a table of the per-node table's shape."""
    numbers = [(pl.col("strength") * (1.1 + column)).alias(f"number_{column}") for column in range(9)]
    table = pl.read_csv(source).select("node", pl.lit("fitness-ecm").alias("model"), *numbers)
    table.write_parquet(output, compression="snappy")


def group(source: str) -> None:
    pl.read_csv(source, columns=["i", "j", "v"]).group_by("i", "j").agg(pl.col("v").sum())


def echo(words: list[str], results: list[pl.DataFrame]) -> None:
    """Reads the tables that a command has read, and writes those that it has written."""
    for word in words:
        if word.endswith(".csv") and Path(word).exists():
            pl.read_csv(word)
    for table in results:
        table.write_csv("echo.txt")


def main() -> None:
    results = [pl.read_csv(path, infer_schema_length=None) for path in Path("out").glob("*.csv") if "echo" in sys.argv]
    started = time.perf_counter()
    if sys.argv[1] == "copy":
        copy(sys.argv[2], sys.argv[3])
    elif sys.argv[1] == "echo":
        echo(sys.argv[2:], results)
    else:
        group(sys.argv[2])
    print(time.perf_counter() - started)


if __name__ == "__main__":
    main()

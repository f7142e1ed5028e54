"""Synthetic inputs, and the command to compare with. They test the code, and say nothing of the method."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

REPOSITORY = Path(__file__).parents[2]


@pytest.fixture
def banks():
    return pd.read_csv(REPOSITORY / "src/cli/init/banks.csv", comment="#")


@pytest.fixture
def strengths():
    sizes = np.random.default_rng(1).lognormal(6, 1, 30)
    return pd.Series(sizes, index=[f"n{node}" for node in range(30, 0, -1)], name="strength").rename_axis("node")


@pytest.fixture
def links(strengths):
    random = np.random.default_rng(2)
    odds = np.outer(strengths, strengths) / strengths.mean() ** 2 / 2
    rows = [
        (source, target, round(2 + 100 * odds[i, j] * random.random(), 1))
        for i, source in enumerate(strengths.index)
        for j, target in enumerate(strengths.index)
        if i != j and (random.random() < odds[i, j] / (1 + odds[i, j]) or j == (i + 1) % 30)
    ]
    return pd.DataFrame(rows, columns=["source", "target", "weight"])


class Command:
    def __init__(self, folder):
        self.folder = folder

    def run(self, line, options=None, **inputs):
        """Writes each input to `<name>.csv`, and adds `options` as flags."""
        for name, table in inputs.items():
            table.to_csv(self.folder / f"{name}.csv", index=isinstance(table, pd.Series))
        flags = []
        for name, value in (options or {}).items():
            text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
            flags.append("--" + name.replace("_", "-") + ("" if value is True else f"={text}"))
        program = os.environ.get("REWEAVE_COMMAND", REPOSITORY / "target/release/reweave")
        ran = subprocess.run(
            [program, *line.split(), *flags], cwd=self.folder, capture_output=True, text=True, check=False
        )
        assert ran.returncode == 0, ran.stderr

    def assert_wrote(self, name, frame, order=None):
        # Through text, since not every pandas reads a number's last bit.
        written = pd.read_csv(self.folder / name, dtype=str).astype(frame.select_dtypes("number").dtypes.to_dict())
        if order:
            written, frame = (table.sort_values(order, ignore_index=True) for table in (written, frame))
        assert len(frame) > 0
        pd.testing.assert_frame_equal(frame, written, check_dtype=False, check_exact=True)


@pytest.fixture
def command(tmp_path):
    return Command(tmp_path)

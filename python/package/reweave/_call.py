"""What the user hears during one call: progress, notes and warnings."""

import logging
import sys
import time
import warnings
from collections.abc import Callable

from ._arguments import whole
from ._errors import ReweaveWarning

LOGGER = logging.getLogger("reweave")
QUIET_SECONDS = 1.0
MOST_THREADS = 1024


class Call:
    """A `with` block around the work of one public function. The extension module calls its methods too."""

    def __init__(self, threads: int | None) -> None:
        # The extension module takes 0 for all cores.
        self.threads = 0 if threads is None else whole("threads", threads, least=1, most=MOST_THREADS)
        self.notes: list[str] = []
        self.warnings: list[str] = []
        #: Where the samples are drawn elsewhere, this gives the block of a series that starts with some sample.
        self.fetch: Callable[[str, int, int, float], object] | None = None
        #: For a worker: the name of a series of samples, its first one, and the one after its last.
        self.assignment: tuple[str, int, int] | None = None
        self._started = time.monotonic()
        self._line_width = 0

    def __enter__(self) -> "Call":
        return self

    def __exit__(self, *_: object) -> None:
        if self._line_width:
            self._rewrite_line("")
        # Also before an error, which they may explain.
        for text in self.notes:
            LOGGER.info(text)
        for text in self.warnings:
            warnings.warn(text, ReweaveWarning, stacklevel=3)

    def note(self, text: str) -> None:
        """Something was assumed or left out, on good evidence."""
        self.notes.append(text)

    def warn(self, text: str) -> None:
        self.warnings.append(text)

    def show_progress(self, task: str, done: int, total: int) -> None:
        seconds = time.monotonic() - self._started
        if seconds < QUIET_SECONDS or not _is_watched():
            return
        share = f" {min(done / total, 1):.0%}" if total else ""
        self._rewrite_line(f"reweave: {task}{share} ({seconds:.0f} s)")

    def _rewrite_line(self, line: str) -> None:
        print("\r" + line.ljust(self._line_width), end="" if line else "\r", file=sys.stderr, flush=True)
        self._line_width = len(line)


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook's cell."""
    return type(sys.stderr).__module__.startswith("ipykernel") or (sys.stderr is not None and sys.stderr.isatty())


def with_notes(summary: str, notes: tuple[str, ...]) -> str:
    """A result's repr. Logging is usually off, and what was assumed must still be seen."""
    return summary + "".join(f"\nnote: {note}" for note in notes)

"""How far a run has come, for whoever waits for it."""

from __future__ import annotations

import sys
from datetime import timedelta
from time import monotonic

_MARKS = 20


class Progress:
    """A bar in a terminal or a notebook, and a line now and then in a log. A short run shows nothing."""

    def __init__(self, start: float, end: float) -> None:
        self._start, self._end = start, end
        notebook = "ipykernel" in sys.modules
        self._stream = sys.stdout if notebook else sys.stderr  # a notebook paints stderr red
        self._redraws = notebook or self._stream.isatty()
        self._began = self._shown = monotonic()
        self._width = 0

    def update(self, time: float) -> None:
        """Show the simulation's time, if a word is due."""
        now = monotonic()
        elapsed, share = now - self._began, (time - self._start) / (self._end - self._start)
        pause = (0 if self._width else 1) if self._redraws else max(5, min(elapsed / 5, 300))
        if now - self._shown < pause or share <= 0:
            return
        self._shown = now
        text = f"{share:4.0%} t = {time:.4g} of {self._end:.4g}"
        if share > 0.05 or elapsed > 10:  # the first steps are short, and wait for the compiler
            text += f", {timedelta(seconds=round(min(1e9, elapsed * max(0, 1 / share - 1))))} left"
        if self._redraws:
            text = f"[{'#' * int(_MARKS * share):{_MARKS}}] {text}".ljust(self._width)
            self._width = len(text)
        print("\r" + text if self._redraws else text + "\n", end="", file=self._stream, flush=True)

    def clear(self) -> None:
        """Free the bar's line."""
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=self._stream, flush=True)
            self._width = 0

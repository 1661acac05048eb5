"""A progress bar for a terminal or a notebook. Elsewhere it shows nothing."""

import html
import sys
import time
from typing import Any

# Seconds before it first shows, and between two drawings.
PAUSE = 0.25
WIDTH = 30


def in_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


class Progress:
    def __init__(self, name: str, wanted: bool) -> None:
        self._name = name
        self._notebook = wanted and in_notebook()
        self._terminal = (
            wanted
            and not self._notebook
            and sys.stderr is not None
            and sys.stderr.isatty()
        )
        self._drawn = time.monotonic()
        self._handle: Any = None
        self._length = 0

    def show(self, done: float, total: int) -> None:
        if not total or time.monotonic() - self._drawn < PAUSE:
            return
        self._drawn = time.monotonic()
        decimals = 2 if total < 10 else 0
        count = f"{done:.{decimals}f}/{total} runs"
        if self._notebook:
            bar = f'<progress value="{done}" max="{total}"></progress>'
            self._display(f"{html.escape(self._name)} {bar} {count}")
        elif self._terminal:
            bar = ("#" * int(WIDTH * done / total)).ljust(WIDTH, ".")
            line = f"{self._name} {bar} {count}"
            self._length = max(self._length, len(line))
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._handle:
            self._display("")
        if self._length:
            print(f"\r{' ' * self._length}\r", end="", file=sys.stderr, flush=True)

    def _display(self, markup: str) -> None:
        if self._handle:
            self._handle.update({"text/html": markup}, raw=True)
        else:
            self._handle = sys.modules["IPython"].display.display(
                {"text/html": markup}, raw=True, display_id=True
            )

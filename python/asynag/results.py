"""An experiment's tables and figures."""

import base64
import html
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _core
from .copies import Copy
from .frames import Column, frame_of, with_axis_values
from .paths import PathLike, expanded

if TYPE_CHECKING:
    from polars import DataFrame


class Results:
    """An experiment's tables, as polars frames, and its figures.

    The frames have the columns of the CSV files, which docs/results.md lists. An axis
    of numbers also has a column `AXIS.value`, as its labels are text.

    `simulated` counts the runs that were computed, and `cached` those from the store.
    """

    def __init__(self, inner: _core.Results | Copy) -> None:
        self._inner = inner
        self.simulated, self.cached = inner.counts()

    def __reduce__(self) -> tuple[Any, ...]:
        inner = self._inner
        return Results, (inner if isinstance(inner, Copy) else Copy.of(inner),)

    def _table(self, name: str) -> "DataFrame":
        columns = list(map(Column._make, self._inner.table(name)))
        return frame_of(with_axis_values(columns, self._inner.numeric_axes()))

    @cached_property
    def summary(self) -> "DataFrame":
        """A row for each cell."""
        return self._table("summary")

    @cached_property
    def runs(self) -> "DataFrame":
        """A row for each run."""
        return self._table("runs")

    @cached_property
    def curves(self) -> "DataFrame":
        """A row for each cell and sample."""
        return self._table("curves")

    @cached_property
    def gaps(self) -> "DataFrame":
        """Every run's curve: a row for each cell, run and sample."""
        return self._table("gaps")

    @cached_property
    def players(self) -> "DataFrame":
        """Which node is which player: a row for each player of each listed network.

        A generated network has no rows, as its node k is player k.
        """
        return self._table("players")

    @cached_property
    def claims(self) -> "DataFrame":
        """A row for each part of each claim."""
        return self._table("claims")

    @cached_property
    def tuning(self) -> "DataFrame":
        """A row for each tuned cell and candidate."""
        return self._table("tuning")

    @cached_property
    def asynchrony(self) -> "DataFrame":
        """Percentiles of what the schedules did."""
        return self._table("asynchrony")

    @cached_property
    def figures(self) -> list[str]:
        """Each figure as SVG."""
        return self._inner.figures()

    def save(self, folder: PathLike) -> None:
        """Writes the tables to `folder`, and the figures to `folder/figures`.

        No file that is not asynag's is overwritten.
        """
        self._inner.save(expanded(folder))

    def __repr__(self) -> str:
        return self._inner.text()

    def _repr_html_(self) -> str:
        images = (base64.b64encode(figure.encode()).decode() for figure in self.figures)
        return f"<pre>{html.escape(repr(self))}</pre>" + "".join(
            f'<img src="data:image/svg+xml;base64,{image}" style="zoom: 1.5">'
            for image in images
        )


def open(folder: PathLike) -> Results:
    """Reads saved results, from this release or an earlier one.

    Nothing is simulated, and no plug-in is needed.
    """
    return Results(_core.Results.open(expanded(folder)))

"""Running an experiment, solving its game, and looking into one run.

An experiment is a path or a dict. `plugins` are classes or Python files; a class within
a dict needs no mention there. `overrides` are as `--set`: {"algorithm.step": 0.01}.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .loading import Experiment, Overrides, PathLike, Plugins, loaded, warn
from .progress import Progress
from .results import Results

Floats = NDArray[np.float64]


def threads(jobs: int | None) -> int:
    """The number of threads to ask for. 0 stands for one on each core."""
    if jobs is not None and not 1 <= jobs <= 1000:
        raise InputError(
            f"jobs is {jobs}, but must be from 1 to 1000; "
            "leave it out to use every core"
        )
    return jobs or 0


def run(
    experiment: Experiment,
    *,
    plugins: Plugins = (),
    overrides: Overrides = None,
    jobs: int | None = None,
    store: PathLike | None = None,
    name: str = "experiment",
    progress: bool = True,
) -> Results:
    """Simulates every run.

    Nothing is written, unless `store` names a folder in which finished runs are kept.

    Built-in code uses every core. Python code runs in this process, or in `jobs` others
    if that is above 1. `name` names the figures of an experiment that is a dict.
    """
    with loaded(
        experiment, plugins, overrides, name, in_workers=threads(jobs) > 1
    ) as ready:
        warn(ready.warnings(store is not None), 2)
        bar = Progress(ready.name(), progress)
        try:
            results = ready.run(threads(jobs), store, bar.show)
        finally:
            bar.clear()
    warn(results.warnings(), 2)
    return Results(results)


@dataclass(frozen=True)
class Solution:
    """A certified equilibrium.

    `x` is players × dimension, and `game` has the parameters as drawn.
    """

    x: Floats
    multipliers: Floats
    residual: float
    game: dict[str, Any]


def solve(
    experiment: Experiment,
    *,
    cell: int = 0,
    plugins: Plugins = (),
    overrides: Overrides = None,
) -> Solution:
    """The equilibrium of one cell's game."""
    with loaded(experiment, plugins, overrides, only_the_game=True) as ready:
        warn(ready.warnings(False), 2)
        x, multipliers, residual, game = ready.solve(cell)
    return Solution(x, multipliers, residual, json.loads(game))


class Update(NamedTuple):
    """An update and the state that it leaves.

    Number 0 is a player's opening, and times are in ms.
    """

    player: int
    number: int
    start: float
    end: float
    step: float
    weight: float
    x: Floats
    estimate: Floats
    read: list[tuple[int, int]]


def steps(
    experiment: Experiment,
    *,
    cell: int = 0,
    run: int = 0,
    plugins: Plugins = (),
    overrides: Overrides = None,
) -> Iterator[Update]:
    """Every player's opening, and then every update of one run, in order of their
    start.
    """
    with loaded(experiment, plugins, overrides) as ready:
        warn(ready.warnings(False), 2)
        return map(Update._make, ready.steps(cell, run))


@dataclass(frozen=True)
class History:
    """The fields of `steps` as arrays, with a row for each opening and update."""

    player: NDArray[np.int64]
    number: NDArray[np.int64]
    start: Floats
    end: Floats
    step: Floats
    weight: Floats
    x: Floats
    estimate: Floats

    def actions_at(self, time: float) -> Floats:
        """All actions, players × dimension, as they stand at `time`."""
        rows = np.flatnonzero(self.end <= time)
        # Each player's latest row. The first rows are the openings, in order.
        latest = np.arange(self.player.max() + 1)
        np.maximum.at(latest, self.player[rows], rows)
        return self.x[latest]


def history(
    experiment: Experiment,
    *,
    cell: int = 0,
    run: int = 0,
    plugins: Plugins = (),
    overrides: Overrides = None,
) -> History:
    """One run as arrays. An estimate that a variant does not have yet is NaN."""
    played = steps(experiment, cell=cell, run=run, plugins=plugins, overrides=overrides)
    # What each update read takes much memory, and has no array here.
    updates = [update._replace(read=[]) for update in played]
    unknown = np.full(max(len(update.estimate) for update in updates), np.nan)
    return History(
        player=np.array([update.player for update in updates]),
        number=np.array([update.number for update in updates]),
        start=np.array([update.start for update in updates]),
        end=np.array([update.end for update in updates]),
        step=np.array([update.step for update in updates]),
        weight=np.array([update.weight for update in updates]),
        x=np.array([update.x for update in updates]),
        estimate=np.array(
            [update.estimate if len(update.estimate) else unknown for update in updates]
        ),
    )

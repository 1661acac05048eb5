"""Running an experiment, solving its game, and looking into one run.

An experiment is a dict, or the path of a file or of a results folder. `plugins` are
classes, instances or Python files. One within a dict needs no mention there.
`overrides` are as `--set`: {"algorithm.step": 0.01}.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .loading import Experiment, Overrides, Plugins, loaded, warn
from .paths import PathLike, expanded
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
    """Simulates every run of an experiment, given as a dict, a file or a results folder.

    - `plugins`: variants and games, as classes, instances or Python files. One that
      stands in the dict needs no mention here.
    - `overrides`: as `--set`, such as {"algorithm.step": 0.01}.
    - `jobs`: the cores to use. By default built-in code uses all, and Python code runs
      on the calling thread. Above 1, Python code runs in that many other processes.
    - `store`: a folder in which finished runs are kept. Without it nothing is written.
    - `name`: names the figures of an experiment that is a dict.
    - `progress`: whether to show a bar in a terminal or a notebook.
    """
    with loaded(
        experiment, plugins, overrides, name, in_workers=threads(jobs) > 1
    ) as ready:
        warn(ready.warnings(), 2)
        folder = None if store is None else expanded(store)
        bar = Progress(ready.name(), progress)
        try:
            results = ready.run(threads(jobs), folder, bar.show)
        finally:
            bar.clear()
    warn(results.warnings(), 2)
    return Results(results)


@dataclass(frozen=True)
class Solution:
    """A certified equilibrium.

    - `x`: the actions, players × dimension.
    - `multipliers`: the price of each shared constraint.
    - `residual`: how far the point is from meeting the conditions of an equilibrium.
    - `game`: the parameters as drawn.
    - `nodes`: the name of each player's node.
    """

    x: Floats
    multipliers: Floats
    residual: float
    game: dict[str, Any]
    nodes: list[str] = field(default_factory=list)


def solve(
    experiment: Experiment,
    *,
    cell: int = 0,
    time: float = 0.0,
    plugins: Plugins = (),
    overrides: Overrides = None,
) -> Solution:
    """The equilibrium of one cell's game. One that moves is solved at t = `time`."""
    with loaded(experiment, plugins, overrides, only_the_game=True) as ready:
        warn(ready.warnings(), 2)
        x, multipliers, residual, game, nodes = ready.solve(cell, time)
    return Solution(x, multipliers, residual, json.loads(game), nodes)


class Update(NamedTuple):
    """An update and the state that it leaves.

    - `player`: who updates.
    - `number`: the player's count of its updates. Number 0 is its opening.
    - `start`: when it reads its mail, in ms.
    - `end`: when its action changes and its broadcast leaves.
    - `step`: the step that it takes.
    - `weight`: its push-sum weight after reading, or 1 if it has none.
    - `x`: its new action.
    - `estimate`: its estimate of the mean.
    - `read`: the sender and the number of each broadcast that it reads.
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
        warn(ready.warnings(), 2)
        return map(Update._make, ready.steps(cell, run))


@dataclass(frozen=True)
class History:
    """The fields of `Update` as arrays, with a row for each opening and update.

    `nodes` has the name of each player's node.
    """

    player: NDArray[np.int64]
    number: NDArray[np.int64]
    start: Floats
    end: Floats
    step: Floats
    weight: Floats
    x: Floats
    estimate: Floats
    nodes: list[str] = field(default_factory=list)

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
    with loaded(experiment, plugins, overrides) as ready:
        warn(ready.warnings(), 2)
        played = ready.steps(cell, run)

    # What each update read takes much memory, and has no array here.
    updates = [Update._make(fields)._replace(read=[]) for fields in played]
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
        nodes=played.nodes(),
    )

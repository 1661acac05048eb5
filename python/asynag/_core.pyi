import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .moves import Move

_Vector: TypeAlias = NDArray[np.float64]
_Path: TypeAlias = str | os.PathLike[str]

VERSION: str

class Player:
    """A player's own view.

    It works while `start` or `update` runs, and every array that it gives is a copy.
    """

    @property
    def id(self) -> int: ...
    @property
    def updates(self) -> int:
        """How many it has made before this one."""
    @property
    def time(self) -> float:
        """The model's time t at the start of this update."""
    @property
    def dt(self) -> float:
        """What a round adds to the model's time.

        It is `timing.dt`, or 1 under plain `timing: rounds`.
        """
    @property
    def players(self) -> int: ...
    @property
    def receivers(self) -> list[int]:
        """Those who get the broadcast that it is writing."""
    @property
    def senders(self) -> list[int]:
        """Those whose broadcasts it can ever get."""
    @property
    def weights(self) -> dict[int, float]:
        """The weight that it gives to each of its senders and to itself, by their
        numbers. The variant must set `mixes_by`."""
    @property
    def action(self) -> _Vector:
        """Read-only: assign a new one."""
    @action.setter
    def action(self, x: ArrayLike) -> None: ...
    @property
    def tracked(self) -> _Vector:
        """What it contributes to the mean."""
    @property
    def true_mean(self) -> _Vector: ...
    @property
    def shared(self) -> list[tuple[_Vector, float, bool]]:
        """For each shared constraint: its own weights, the limit, and whether that is
        an equality.
        """
    def mean_of(self, profile: ArrayLike) -> _Vector:
        """The mean contribution if all actions, stacked, were `profile`."""
    def gradient(
        self, mean: ArrayLike, x: ArrayLike | None = None, *, own_effect: bool = False
    ) -> _Vector:
        """F(x, mean), by default at its action. For `own_effect`, see `cost`."""
    def cost(
        self, mean: ArrayLike, x: ArrayLike | None = None, *, own_effect: bool = False
    ) -> float:
        """Its own cost f(x, mean), by default at its action.

        The mean does not move with x, unless `own_effect` is true. It then moves as it
        would if the player went from its action to x.
        """
    def project(self, x: ArrayLike) -> _Vector: ...
    def descend(self, step: SupportsFloat, mean: ArrayLike) -> None:
        """x ← Π[x − step·F(x, mean)]."""
    def respond(self, mean: ArrayLike, price: ArrayLike | None = None) -> None:
        """Plays the solution of its own problem for F + price, with the mean fixed."""
    def random(self, purpose: str) -> np.random.Generator:
        """A seeded generator of its own. Ask for it in `start`."""

class Message:
    @property
    def sender(self) -> int: ...
    @property
    def number(self) -> int: ...
    @property
    def fields(self) -> _Vector:
        """What the sender returned from `start`, or gave to `broadcast`."""

class Mail:
    @property
    def messages(self) -> list[Message]:
        """Those that arrived since the last update.

        A sender may have none or several.
        """
    def broadcast(self, fields: ArrayLike) -> None: ...
    def charge(self, bits: int) -> None:
        """Says what each copy costs, if that is not 64 bits for each field."""
    def stay_silent(self) -> None: ...

class Step:
    def at(self, t: int) -> float: ...
    def catch_up(self, counts: range) -> Move:
        """The aggressive step: the sum of ρ(t) over `counts`."""

class PushSumOptions: ...
class PublicCopyOptions: ...

class PushSum:
    """Tracks the mean of a vector that every player keeps changing.

    Call `read` and then `send` in every update.
    """

    def __init__(
        self, me: Player, contribution: ArrayLike, options: PushSumOptions | None = None
    ) -> None: ...
    def read(self, mail: Mail, /) -> None: ...
    def send(self, contribution: ArrayLike, mail: Mail, /) -> None: ...
    @property
    def estimate(self) -> _Vector: ...
    @property
    def weight(self) -> float: ...
    @property
    def catch_up(self) -> range:
        """The counts that the player is behind by. Ask between `read` and `send`."""

class PublicCopies:
    """The copies that a player and its neighbours keep of each other's vectors.

    Call `read` and then `send`.
    """

    def __init__(
        self, me: Player, vector: ArrayLike, options: PublicCopyOptions, /
    ) -> None: ...
    def read(self, mail: Mail, /) -> None: ...
    def send(self, vector: ArrayLike, mail: Mail, /) -> None: ...
    @property
    def own(self) -> _Vector: ...
    @property
    def heard(self) -> list[_Vector]:
        """Each sender's copy, followed by its other fields."""

class Registry:
    def __init__(self, plug_ins: Sequence[object], workers: object) -> None: ...

class Experiment:
    @staticmethod
    def from_file(
        path: _Path, overrides: list[str], only_the_game: bool, registry: Registry
    ) -> Experiment: ...
    @staticmethod
    def from_json(
        written: tuple[str, str, dict[str, bytes]],
        overrides: list[str],
        only_the_game: bool,
        registry: Registry,
    ) -> Experiment: ...
    def name(self) -> str: ...
    def warnings(self) -> list[str]: ...
    def run(
        self, jobs: int, store: _Path | None, show: Callable[[float, int], None]
    ) -> Results: ...
    def solve(
        self, cell: int, time: float
    ) -> tuple[_Vector, _Vector, float, str, list[str]]: ...
    def steps(self, cell: int, run: int) -> Steps: ...
    def audit(self, cell: int, run: int) -> list[tuple[str, str, str]]: ...
    def trace(self, cell: int, run: int, path: _Path) -> None: ...

class Steps(Iterator[tuple[Any, ...]]):
    def __next__(self) -> tuple[Any, ...]: ...
    def nodes(self) -> list[str]: ...

class Worker:
    def __init__(self, packed: bytes, registry: Registry) -> None: ...
    def answer(self, order: bytes) -> bytes: ...

class Results:
    @staticmethod
    def open(folder: _Path) -> Results: ...
    def table(self, name: str) -> list[tuple[str, str, Any]]: ...
    def numeric_axes(self) -> dict[str, dict[str, float]]: ...
    def figures(self) -> list[str]: ...
    def save(self, folder: _Path) -> None: ...
    def warnings(self) -> list[str]: ...
    def counts(self) -> tuple[int, int]: ...
    def text(self) -> str: ...

def main(arguments: list[str], launcher: list[str], registry: Registry) -> int: ...
def built_in_quantities() -> list[str]: ...
def set_library(path: _Path) -> None: ...
def verify(
    folder: _Path, registry: Registry, jobs: int, strict: bool, figures: _Path | None
) -> tuple[str, dict[str, list[str]]]: ...
def cite(folder: _Path, registry: Registry) -> str: ...
def replay(trace: _Path, registry: Registry) -> int: ...
def faults(registry: Registry) -> list[str]: ...

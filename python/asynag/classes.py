"""The classes that a variant and a game derive from."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import Mail, Move, Player

Vector = NDArray[np.float64]


class Variant:
    """One player's state machine.

    The docstring's first line is what `asynag list` shows.

    An instance may set `estimate` (of the mean; by default its PushSum's) and
    `multipliers`, for plots.
    """

    name: ClassVar[str]
    """Its `kind` in experiments. By default `HeavyBall` is `heavy-ball`."""
    lock_step: ClassVar[bool] = False
    undirected: ClassVar[bool] = False
    pairwise: ClassVar[bool] = False
    """Players meet in pairs, as in `gossip`."""
    centralised: ClassVar[bool] = False
    """It reads `me.true_mean`."""
    shared_constraints: ClassVar[bool] = False
    equalities: ClassVar[bool] = False
    silent: ClassVar[bool] = False
    """It may call `mail.stay_silent()`."""
    quantities: ClassVar[Sequence[str]] = ()
    """Attributes that plots can show.

    They draw the largest magnitude among the players.
    """
    step_rule: ClassVar[
        Literal["catch-up", "own-count", "weighted", "reported"] | None
    ] = None
    """If it is push-sum plus a projected gradient step: lets the audit recompute it in
    matrix form.
    """
    citation: ClassVar[str] = ""

    def start(self, me: Player) -> ArrayLike | None:
        """Sets the player up.

        Returns the fields of its own in the opening broadcast, if it has any.
        """
        raise NotImplementedError

    def update(self, me: Player, mail: Mail) -> Move | float | None:
        """Reads the mail, changes the action and broadcasts. Returns the step taken."""
        raise NotImplementedError


class Game:
    """A game in which a player's cost depends on its own action and on the mean of all
    contributions.

    `players`, `dimension`, `lower`, `upper` and `budget` are defaults, which an
    experiment can replace.
    """

    name: ClassVar[str]
    players: int = 20
    dimension: int = 1
    lower: ClassVar[Any] = -math.inf
    upper: ClassVar[Any] = math.inf
    budget: ClassVar[Any] = None
    strictly_monotone: ClassVar[bool] = False
    """Set it only if that is proved.

    The solver then spends less on looking for a second equilibrium.
    """

    def setup(self) -> None:
        """Called once the settings are in place."""

    def gradient(self, player: int, x: Vector, mean: Vector) -> ArrayLike:
        """Of the cost in the own action, counting its effect on the mean, which is only
        an estimate.
        """
        raise NotImplementedError

    def project(self, player: int, x: Vector) -> ArrayLike:
        """Optional: the nearest point of a set that is no box.

        It replaces `lower`, `upper` and `budget`.
        """
        raise NotImplementedError

    def contribute(self, player: int, x: Vector) -> ArrayLike:
        """Optional: what the player adds to the mean, if that is not its action."""
        raise NotImplementedError

    def cost(self, player: int, x: Vector, mean: Vector) -> float:
        """Optional: lets the solver check that no player gains by a large deviation."""
        raise NotImplementedError

    def respond(self, player: int, mean: Vector, price: Vector) -> ArrayLike:
        """Optional, for speed: the action that solves the own problem for gradient +
        price, with the mean fixed.
        """
        raise NotImplementedError

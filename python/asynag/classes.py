"""The classes that a variant and a game derive from."""

import math
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import Mail, Player

Vector = NDArray[np.float64]


class Variant:
    """One player's state machine.

    The docstring's first line is what `asynag list` shows. The attributes below may be
    set in the class or in `__init__`.

    - `name`: its `kind` in experiments. By default `HeavyBall` is `heavy-ball`.
    - `lock_step`: a player waits for a message from each of its senders.
    - `needs_dt`: it takes Euler steps of `me.dt`, so it runs only in rounds.
    - `undirected`: it needs every link to go both ways.
    - `pairwise`: players meet in pairs, as in `gossip`.
    - `centralised`: it reads `me.true_mean`.
    - `shared_constraints`: it can meet shared limits.
    - `equalities`: it can meet shared equalities too.
    - `silent`: it may call `mail.stay_silent()`.
    - `mixes_by`: what it needs of the weights in `me.weights`.
    - `quantities`: attributes that plots can show. They draw the largest magnitude
      among the players.
    - `step_rule`: if it is push-sum plus a projected gradient step, this lets the audit
      recompute it in matrix form.
    - `citation`: the paper that `cite` names for it.

    An instance may set `estimate` (of the mean; by default its PushSum's) and
    `multipliers`, for plots. One that calls `mail.charge` needs `message_bits` to run
    under `timing.bandwidth`: the bits of each broadcast, or a list that repeats.
    """

    name: str
    lock_step: bool = False
    needs_dt: bool = False
    undirected: bool = False
    pairwise: bool = False
    centralised: bool = False
    shared_constraints: bool = False
    equalities: bool = False
    silent: bool = False
    mixes_by: (
        Literal["row-stochastic", "column-stochastic", "doubly-stochastic", "symmetric"]
        | None
    ) = None
    quantities: Sequence[str] = ()
    step_rule: Literal["catch-up", "own-count", "weighted", "reported"] | None = None
    citation: str = ""

    def start(self, me: Player) -> ArrayLike | None:
        """Sets the player up.

        Returns the fields of its own in the opening broadcast, if it has any.
        """
        raise NotImplementedError

    def update(self, me: Player, mail: Mail) -> float | None:
        """Reads the mail, changes the action and broadcasts. Returns the step taken."""
        raise NotImplementedError


class Game:
    """A game in which a player's cost depends on its own action and on the mean of all
    contributions.

    The attributes below may be set in the class or in `__init__`. All but `name` and
    `strictly_monotone` are defaults, which an experiment can replace.

    - `name`: its `kind` in experiments. By default `EnergyMarket` is `energy-market`.
    - `players`: the number of players.
    - `dimension`: the length of an action.
    - `lower` and `upper`: the bounds of an action. `setup` may set them too.
    - `budget`: what an action's coordinates must sum to. `setup` may set it too.
    - `strictly_monotone`: set it only if that is proved. The solver then spends less on
      looking for a second equilibrium.

    A game moves if its `gradient` takes the time as a further argument, named `t`. Its
    `cost` and `respond` must then take it too.
    """

    name: str
    players: int = 20
    dimension: int = 1
    lower: Any = -math.inf
    upper: Any = math.inf
    budget: Any = None
    strictly_monotone: bool = False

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
        """Optional: the player's cost, which variants get from `me.cost`.

        It also lets the solver check that no player gains by a large deviation.
        """
        raise NotImplementedError

    def respond(self, player: int, mean: Vector, price: Vector) -> ArrayLike:
        """Optional, for speed: the action that solves the own problem for gradient +
        price, with the mean fixed.
        """
        raise NotImplementedError

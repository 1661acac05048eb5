"""A plug-in as the compiled part sees it. `python/src/plug_in/` calls these methods."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..classes import Game, Variant
from .description import FLAGS, describe, describe_built_game, has_method, takes_time
from .fingerprint import Fingerprint
from .names import slips
from .outside import Watch
from .recipe import Recipe, class_of, place
from .snapshot import Snapshot
from .sources import Sources


class Order(NamedTuple):
    """What a game was built from."""

    values: Mapping[str, Any]
    given: list[str]


def shaped_like(written: Any, table: Any) -> Any:
    """A bound of players × dimension, in the shape that the game's own code expects."""
    rank = np.ndim(written)
    if rank == 0 and (table == table.flat[0]).all():
        return float(table.flat[0])
    if rank < 2 and table.shape[1] == 1:
        return table[:, 0]
    if rank < 2 and (table == table[0]).all():
        return table[0]
    return table


def gradients_at_ones(game: Game) -> bytes:
    """Some numbers that tell two games apart."""
    x = np.ones(game.dimension)
    mean = np.atleast_1d(game.contribute(0, x)) if has_method(game, "contribute") else x
    time = [0.0] if takes_time(game, "gradient") else []
    with np.errstate(all="ignore"):
        gradients = [
            np.ravel(game.gradient(player, x.copy(), mean.copy(), *time))
            for player in range(game.players)
        ]
    return np.concatenate(gradients).tobytes()


class Plugin:
    """A variant or a game, given as a class or as an instance."""

    def __init__(self, given: Any, module: str | None = None) -> None:
        """`module` is that of the plug-in file in which it was found, if it was."""
        self.given = given
        self.fingerprint = Fingerprint(given)
        self._watch = Watch(self.fingerprint.code)
        self._snapshot = Snapshot(self.fingerprint)
        # This tries `__init__` out, which must leave no trace.
        self._recipe = Recipe(given)
        self._snapshot.restore()
        self._about = describe(self._recipe) | {"key": self.fingerprint.key}
        self._last_order: Order | None = None
        for slip in slips(self._recipe, self.fingerprint.read_names):
            self._recipe.warn(slip)
        self.sources = Sources(self.fingerprint, module or class_of(given).__module__)
        for file in self.sources.outdated:
            self._recipe.warn(
                f"{file} was edited after Python imported it, so saved results would "
                "hold other code than ran; reload that module, or restart Python"
            )

    def citation(self) -> str:
        written = self._recipe.written("citation")
        return written if isinstance(written, str) else ""

    def description(self) -> str:
        return json.dumps(self._about)

    def make_player(self, values: Mapping[str, Any], given: list[str]) -> Any:
        return self._recipe.make(values, given)

    def check_flags(self, started: Variant) -> None:
        """Warns of a flag that `start` has set, when the run is laid out already."""
        for flag in FLAGS:
            if getattr(started, flag) is (not self._about[flag]):
                self._recipe.warn(
                    f"`start` sets `{flag}`, which is too late to count; "
                    "set it in the class or in `__init__`, or rename your attribute"
                )

    def build_game(
        self, values: Mapping[str, Any], given: list[str], bounds: Mapping[str, Any]
    ) -> tuple[Game, str]:
        """A game that is set up, and its description. `bounds` are the experiment's."""
        shaped = {
            name: shaped_like(self._recipe.written(name), table)
            for name, table in bounds.items()
        }
        self._last_order = Order({**values, **shaped}, [*given, *bounds])
        game = self._set_up(self._last_order)
        place(game, shaped)
        if "budget" not in bounds:
            self._check_budget(game)
        return game, json.dumps(describe_built_game(self._recipe, game))

    def _check_budget(self, game: Game) -> None:
        """`budget` is also a natural name for a number in a cost."""
        is_on_self = game.budget is not None and self._recipe.cls.budget is None
        is_read = "budget" in self.fingerprint.read_names
        if is_on_self and is_read and not has_method(game, "project"):
            self._recipe.warn(
                "`self.budget` makes each action's coordinates sum to it; "
                "if it is only a number in your cost, rename it"
            )

    def _set_up(self, order: Order) -> Game:
        # The game may change its arrays, and the order may be used again.
        values = {
            name: value.copy() if isinstance(value, np.ndarray) else value
            for name, value in order.values.items()
        }
        game: Game = self._recipe.make(values, order.given)
        game.setup()
        for name in ("players", "dimension"):
            if getattr(game, name) != values[name]:
                raise ValueError(
                    f"`setup` changes `{name}`, when the parameters are drawn already; "
                    "set it in the class or in `__init__`"
                )
        return game

    def doubt(self) -> str | None:
        """Why the key may not cover all that its numbers have depended on so far."""
        return self.fingerprint.doubt or self._watch.seen or None

    def note_state(self) -> None:
        self._snapshot = Snapshot(Fingerprint(self.given))

    def rewind(self) -> list[str]:
        """Puts back the state that was noted, and names what had changed."""
        return self._snapshot.restore()

    def builds_alike(self) -> bool:
        """Whether the same settings give the same game twice. True of a variant."""
        if self._last_order is None:
            return True
        try:
            first, second = (
                gradients_at_ones(self._set_up(self._last_order)) for _ in range(2)
            )
        except Exception:
            # The point may lie outside the game's domain.
            return True
        return first == second

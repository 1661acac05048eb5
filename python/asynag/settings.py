"""How a class declares its settings.

Each instance gets their values as plain attributes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from ._core import PublicCopyOptions, PushSumOptions, Step

T = TypeVar("T", bool, int, float, str)
Within = Literal["any", "positive", "non-negative", "fraction"]


@dataclass(frozen=True)
class Declared:
    """Stands for a setting until an experiment gives it a value."""

    kind: str
    default: Any = None
    doc: str = ""
    within: str = "any"
    choices: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.within not in ("any", "positive", "non-negative", "fraction"):
            raise ValueError(
                f"within={self.within!r} is none of any, positive, "
                "non-negative and fraction"
            )

    def with_default(self, default: Any) -> "Declared":
        return replace(self, default=default)


def setting(
    default: T, doc: str, *, within: Within = "any", choices: Sequence[str] = ()
) -> T:
    """A float, an int that is not negative, a bool or a str.

    The annotation tells which, or else the default.
    """
    kinds = [
        kind.__name__ for kind in (bool, int, float, str) if isinstance(default, kind)
    ]
    if not kinds:
        raise TypeError(f"the default {default!r} is no float, int, bool or str")
    return cast(T, Declared(kinds[0], default, doc, within, tuple(choices)))


def step(
    default: float | dict[str, float],
    doc: str = "The step: a constant, or {initial, scale, power}.",
) -> Step:
    """A step sequence, constant or vanishing."""
    return cast(Step, Declared("step", default, doc))


def push_sum_options() -> PushSumOptions:
    """The keys `robust`, `weight_floor` and `compression`, for `PushSum`."""
    return cast(PushSumOptions, Declared("push-sum"))


def public_copy_options() -> PublicCopyOptions:
    """The keys `compression`, `trigger` and `privacy`, for `PublicCopies`."""
    return cast(PublicCopyOptions, Declared("public-copies"))


def parameter(
    default: Any,
    doc: str,
    *,
    per: Literal["player", "coordinate", "entry"] = "player",
    within: Within = "any",
) -> NDArray[np.float64]:
    """A game's numbers, in any form that parameters take: a number, a distribution, a
    list or a file.
    """
    if per not in ("player", "coordinate", "entry"):
        raise ValueError(f"per={per!r} is none of player, coordinate and entry")
    return cast(NDArray[np.float64], Declared(f"per-{per}", default, doc, within))

"""Makes the objects of a plug-in, so that what its author wrote is what runs.

A value can be written in three places. From the weakest to the strongest, they are the
class, `self`, and the experiment.
"""

import copy
import inspect
import re
import warnings
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..classes import Game, Variant
from ..errors import ResultWarning
from ..settings import Declared

BOUNDS = ("lower", "upper", "budget")
# The kinds of setting whose default can stand for its value.
PLAIN_KINDS = ("bool", "int", "float", "str")


def class_of(plugin: Any) -> type:
    return plugin if isinstance(plugin, type) else type(plugin)


def is_plugin(value: object) -> bool:
    """Whether it is a variant or a game, as a class or as an instance."""
    cls = class_of(value)
    return issubclass(cls, (Variant, Game)) and cls not in (Variant, Game)


def name_of(plugin: Any) -> str:
    """Its `kind` in experiments: its own `name`, or else `heavy-ball` for `HeavyBall`.

    A subclass does not inherit its parent's name, as it is another method.
    """
    cls = class_of(plugin)
    written = vars(cls).get("name")
    if plugin is not cls:
        written = attributes_of(plugin).get("name") or written
    if isinstance(written, str) and written:
        return written
    hyphenated = re.sub(r"(?<=[a-z0-9])(?=[A-Z])|_", "-", cls.__name__)
    return hyphenated.lower().strip("-")


def needs_arguments(cls: type) -> bool:
    try:
        inspect.signature(cls).bind()
    except TypeError:
        return True
    return False


def attributes_of(made: object) -> dict[str, Any]:
    """All that is set on `self`, in slots too."""
    slots = inspect.getmembers(type(made), inspect.ismemberdescriptor)
    filled = {name: getattr(made, name) for name, _ in slots if hasattr(made, name)}
    return filled | vars(made)


def place(made: object, values: Mapping[str, Any]) -> None:
    for name, value in values.items():
        # This also works on a frozen dataclass.
        object.__setattr__(made, name, value)


def same(one: Any, other: Any) -> bool:
    try:
        return one is other or bool(np.array_equal(one, other))
    except (TypeError, ValueError):
        return False


def differing(written: Mapping[str, Any], values: Mapping[str, Any]) -> list[str]:
    """The names for which the author has written something else than its value."""
    names = []
    for name, value in values.items():
        own = written.get(name)
        is_placeholder = own is None or isinstance(own, Declared)
        if not is_placeholder and not same(own, value):
            names.append(name)
    return names


def declared_in(layers: Sequence[Mapping[str, Any]]) -> dict[str, Declared]:
    """The settings in some namespaces. A later plain value is a new default."""
    found: dict[str, Declared] = {}
    for layer in layers:
        for name, value in layer.items():
            if isinstance(value, Declared):
                found[name] = value
            elif name in found:
                found[name] = found[name].with_default(value)
    return found


class Recipe:
    """How to make the objects of a class, or the copies of an instance."""

    def __init__(self, plugin: Any) -> None:
        self.cls: Any = class_of(plugin)
        self.name = name_of(plugin)
        self.instance = None if plugin is self.cls else plugin
        self.is_game = issubclass(self.cls, Game)
        self._warned: set[str] = set()

        in_classes = [vars(parent) for parent in reversed(self.cls.__mro__)]
        placed = {
            name: setting.default
            for name, setting in declared_in(in_classes).items()
            if setting.kind in PLAIN_KINDS and self.instance is None
        }
        # An object to read attributes from. It never plays.
        self.sample = self._try_out(placed) if self.instance is None else plugin
        # What the author set on `self`. None only keeps a place.
        self.on_self = {
            name: value
            for name, value in attributes_of(self.sample).items()
            if value is not None and value is not placed.get(name)
        }
        self.settings = declared_in([*in_classes, self.on_self])

    def _try_out(self, defaults: Mapping[str, Any]) -> Any:
        """An object as `__init__` leaves it, to see what that sets."""
        sample = self.cls.__new__(self.cls)
        place(sample, defaults)
        # It may need a parameter that is not drawn yet. A true fault shows in `make`.
        with suppress(Exception):
            sample.__init__()
        return sample

    def written(self, name: str) -> Any:
        """The value that the author gave an attribute, on `self` or in the class."""
        value = self.on_self.get(name, getattr(self.cls, name, None))
        return getattr(self.sample, name) if isinstance(value, property) else value

    def make(self, values: Mapping[str, Any], given: Collection[str]) -> Any:
        """A new object with these `values`. The experiment itself has `given` some."""
        if self.instance is None:
            made = self.cls.__new__(self.cls)
            # `__init__` may read them.
            place(made, values)
            made.__init__()
            overwritten = self._overwritten_by_init(made, values)
        else:
            made = copy.deepcopy(self.instance)
            overwritten = differing(self.on_self, values)
        place(made, values)
        for name in overwritten:
            if name in given:
                self._warn_of_stale_attributes(name, values)
        return made

    def _overwritten_by_init(
        self, made: object, values: Mapping[str, Any]
    ) -> list[str]:
        """The names of the `values` that `__init__` has replaced.

        It may only put a setting's default back. If it worked out another value, the
        results would not record the one that the author meant.
        """
        after_init = {name: getattr(made, name) for name in values}
        overwritten = differing(after_init, values)
        for name in overwritten:
            is_default = same(after_init[name], getattr(self.sample, name, None))
            if not is_default and name not in BOUNDS:
                raise ValueError(
                    f"`__init__` computes the setting `{name}` from other settings, or "
                    "at random; give it a fixed default, and keep the result under "
                    "another name"
                )
        return overwritten

    def _warn_of_stale_attributes(self, name: str, values: Mapping[str, Any]) -> None:
        """`__init__` may have computed something from the old value of `name`."""
        # Settings get their own values, and a flag follows from nothing.
        others = [
            other
            for other, value in self.on_self.items()
            if other not in (*values, "name") and not isinstance(value, bool)
        ]
        if others:
            later = "setup" if self.is_game else "start"
            self.warn(
                f"the experiment replaces `{name}` after `__init__` has set it. "
                f"If `{others[0]}` or another attribute follows from it, "
                f"compute that in `{later}`"
            )

    def warn(self, message: str) -> None:
        """Warns once of each thing."""
        if message not in self._warned:
            self._warned.add(message)
            text = f"the plug-in `{self.name}`: {message}"
            warnings.warn(text, ResultWarning, stacklevel=2)

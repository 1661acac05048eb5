"""The state that a plug-in can keep between runs, noted so that it can be put back.

A rehearsal then leaves no trace in the user's lists, counters and generators. What had
to be put back also tells the user why two plays of one run differed.
"""

import collections
import pickle
import random
import types
from contextlib import suppress
from typing import Any, Protocol

import numpy as np

from .fingerprint import IGNORED, Fingerprint, module_of
from .recipe import class_of

# Stands for a variable that does not exist.
UNSET = object()


class Saved(Protocol):
    def restore(self) -> list[str]:
        """Puts the state back, and returns the names of what had changed."""


class Variable:
    """A global variable."""

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        self._name = name
        self._namespace = namespace
        self._value = namespace.get(name, UNSET)

    def restore(self) -> list[str]:
        if self._namespace.get(self._name, UNSET) is self._value:
            return []
        if self._value is UNSET:
            del self._namespace[self._name]
        else:
            self._namespace[self._name] = self._value
        return [self._name]


class Attributes:
    """The attributes of a class, a module, a function or an object."""

    def __init__(self, name: str, owner: Any) -> None:
        self._name = name
        self._owner = owner
        self._values = dict(vars(owner))

    def restore(self) -> list[str]:
        now = vars(self._owner)
        changed = [
            name
            for name in sorted((now.keys() | self._values.keys()) - IGNORED)
            if now.get(name, UNSET) is not self._values.get(name, UNSET)
            # A module is imported only once, so its package must keep it.
            and not isinstance(now.get(name), types.ModuleType)
        ]
        base: Any = type if isinstance(self._owner, type) else object
        for name in changed:
            if name in self._values:
                base.__setattr__(self._owner, name, self._values[name])
            else:
                base.__delattr__(self._owner, name)
        return [f"{self._name}.{name}" for name in changed]


class Cell:
    """A variable that a function shares with the one that made it."""

    def __init__(self, name: str, cell: types.CellType) -> None:
        self._name = name
        self._cell = cell
        self._value = self._value_now()

    def _value_now(self) -> Any:
        try:
            return self._cell.cell_contents
        except ValueError:
            return UNSET

    def restore(self) -> list[str]:
        if self._value is UNSET or self._value_now() is self._value:
            return []
        self._cell.cell_contents = self._value
        return [self._name]


class Items:
    """The items of a list, a deque, a set or a dict."""

    def __init__(self, name: str, container: Any) -> None:
        self._name = name
        self._container = container
        self._items = list(container)
        self._values = list(container.values()) if isinstance(container, dict) else []

    def restore(self) -> list[str]:
        container = self._container
        is_dict = isinstance(container, dict)
        now = [*container, *(container.values() if is_dict else [])]
        if list(map(id, now)) == list(map(id, self._items + self._values)):
            return []
        container.clear()
        if is_dict:
            for key, value in zip(self._items, self._values, strict=True):
                container[key] = value
        elif isinstance(container, set):
            container.update(self._items)
        else:
            container.extend(self._items)
        return [self._name]


class Entries:
    """The numbers in an array."""

    def __init__(self, name: str, array: Any) -> None:
        self._name = name
        self._array = array
        self._copy = array.copy()

    def restore(self) -> list[str]:
        if self._array.tobytes() == self._copy.tobytes():
            return []
        self._array[...] = self._copy
        return [self._name]


class Generator:
    """A source of random numbers, of numpy's or of Python's."""

    def __init__(self, name: str, source: Any) -> None:
        self._name = name
        self._source = source
        self._state = self._state_now()

    def _state_now(self) -> Any:
        if isinstance(self._source, np.random.BitGenerator):
            return self._source.state
        if hasattr(self._source, "get_state"):
            return self._source.get_state(legacy=False)
        return self._source.getstate()

    def restore(self) -> list[str]:
        if pickle.dumps(self._state_now()) == pickle.dumps(self._state):
            return []
        if isinstance(self._source, np.random.BitGenerator):
            self._source.state = self._state
        elif hasattr(self._source, "set_state"):
            self._source.set_state(self._state)
        else:
            self._source.setstate(self._state)
        return [self._name]


def save(name: str, value: Any, seen: Fingerprint) -> Saved | None:
    """The state of one object, if it is of a kind that can change."""
    if isinstance(value, (list, collections.deque, set, dict)):
        return Items(name, value)
    if type(value) is np.ndarray and value.flags.writeable:
        return Entries(name, value)
    if isinstance(value, np.random.Generator):
        return Generator(name, value.bit_generator)
    if type(value) in (np.random.RandomState, random.Random):
        return Generator(name, value)
    if isinstance(value, types.CellType):
        return Cell(name, value)
    if isinstance(value, types.ModuleType):
        is_own = seen.is_own(value.__name__)
    else:
        is_own = seen.is_own(module_of(class_of(value)))
    if hasattr(value, "__dict__") and (is_own or type(value) is types.SimpleNamespace):
        return Attributes(name, value)
    return None


class Snapshot:
    """The state of all that a fingerprint has met, and of the global generators."""

    def __init__(self, seen: Fingerprint) -> None:
        self._saved: list[Saved] = [
            Generator("numpy.random", np.random),
            Generator("random", random),
        ]
        self._saved += [Variable(*variable) for variable in seen.variables]
        for name, value in seen.objects:
            # An object that cannot be inspected is left as the rehearsal leaves it.
            with suppress(Exception):
                if saved := save(name, value, seen):
                    self._saved.append(saved)

    def restore(self) -> list[str]:
        """Puts all state back, and returns the names of what had changed."""
        changed = [name for saved in self._saved for name in saved.restore()]
        return list(dict.fromkeys(changed))

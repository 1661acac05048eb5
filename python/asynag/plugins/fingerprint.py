"""A digest of a plug-in's code as loaded, and of every value that the code names.

The user's own code counts in full, and a library by its name and version. No attempt
is made to foresee what the code does: playing runs again takes care of that.
"""

import collections
import dis
import enum
import functools
import hashlib
import importlib.util
import pickle
import sys
import sysconfig
import types
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .recipe import class_of, is_plugin

# Bookkeeping that Python adds to a class or a module.
IGNORED = frozenset(
    """
    __annotate__ __annotate_func__ __annotations__ __annotations_cache__ __builtins__
    __cached__ __dataclass_fields__ __dataclass_params__ __dict__ __file__
    __firstlineno__ __loader__ __module__ __orig_bases__ __path__ __slotnames__ __spec__
    __warningregistry__ __weakref__ _abc_impl
    """.split()
)
ATOMS = (type(None), type(...), bool, int, float, complex, str, bytes, range)
COLLECTIONS = (list, tuple, set, frozenset, collections.deque)
STANDARD_LIBRARY = [
    Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "platstdlib")
]


class Named(NamedTuple):
    """An object, and the name by which the code reaches it."""

    name: str
    value: Any


def package_of(module: str) -> str:
    return module.partition(".")[0]


def module_of(definition: Any) -> str:
    """The module of a class or a function. Some compiled classes do not say."""
    module = definition.__module__ or ""
    return module if isinstance(module, str) else "builtins"


def is_installed(file: str) -> bool:
    path = Path(file).resolve()
    if {"site-packages", "dist-packages"} & set(path.parts):
        return True
    return any(path.is_relative_to(root) for root in STANDARD_LIBRARY)


def version_of(module: str) -> str:
    package = sys.modules.get(package_of(module))
    return str(getattr(package, "__dict__", {}).get("__version__", ""))


class Fingerprint:
    """Walks over all that a plug-in refers to."""

    def __init__(self, plugin: Any) -> None:
        # Why the digest may miss something, if it may.
        self.doubt = ""
        # The user's own modules and code that were met.
        self.modules: set[str] = set()
        self.code: list[types.CodeType] = []
        # The attributes that this code reads.
        self.read_names: set[str] = set()
        # Every object that was met, and every global variable with its namespace.
        self.objects: list[Named] = []
        self.variables: list[Named] = []

        # A package that defines the plug-in is the user's own, even if it is installed.
        parents = filter(is_plugin, class_of(plugin).__mro__)
        self._own_packages = {package_of(parent.__module__) for parent in parents}
        self._digest = hashlib.sha256()
        self._positions: dict[int, int] = {}
        self._note(sys.version, version_of("asynag"), version_of("numpy"))
        try:
            self._add(plugin, class_of(plugin).__name__)
        except RecursionError:
            self.doubt = "it uses data that is nested too deeply"
        except Exception as error:
            # An odd object must not keep the code from running.
            self.doubt = f"it uses an object that cannot be inspected: {error!r}"
        self.key = self._digest.hexdigest()

    def is_own(self, module: str) -> bool:
        """Whether a module is the user's, and not a library."""
        package = package_of(module)
        if module == "__main__" or package in self._own_packages:
            return True
        if package in (*sys.builtin_module_names, "asynag"):
            return False
        loaded = sys.modules.get(module) or sys.modules.get(package)
        file = getattr(loaded, "__file__", None)
        if file is None:
            # A module in which no Python code has run belongs to a compiled library.
            is_compiled = loaded is not None and "__builtins__" not in vars(loaded)
            return not is_compiled and package not in sys.stdlib_module_names
        return not is_installed(file)

    def _note(self, *facts: object) -> None:
        """Adds facts to the digest."""
        self._digest.update(repr(facts).encode())

    def _add(self, value: Any, name: str) -> None:
        """Adds any value, and all that it refers to."""
        if type(value) in ATOMS:
            self._note(value)
            return
        # Equal tuples may or may not be one object, which must not matter.
        if not isinstance(value, (tuple, frozenset)):
            if id(value) in self._positions:
                self._note("again", self._positions[id(value)])
                return
            self._positions[id(value)] = len(self.objects)
            self.objects.append(Named(name, value))
        self._note(type(value).__name__)
        if type(value) in (dict, types.MappingProxyType):
            self._add(tuple(value.items()), name)
        elif type(value) in COLLECTIONS:
            self._collection(value, name)
        elif type(value) is np.ndarray and not value.dtype.hasobject:
            contents = hashlib.sha256(value.tobytes()).hexdigest()
            self._note(value.dtype.descr, value.shape, contents)
        elif isinstance(value, (types.ModuleType, types.FunctionType, type)):
            self._definition(value)
        else:
            self._instance(value, name)

    def _collection(self, items: Any, name: str) -> None:
        self._note(len(items))
        is_unordered = isinstance(items, (set, frozenset))
        for item in sorted(items, key=repr) if is_unordered else items:
            self._add(item, name)

    def _members(self, members: Mapping[str, Any], prefix: str) -> None:
        for name in sorted(members.keys() - IGNORED):
            self._note(name)
            self._add(members[name], prefix + name)

    def _definition(self, value: Any) -> None:
        """Adds a module, a function or a class."""
        is_module = isinstance(value, types.ModuleType)
        is_function = isinstance(value, types.FunctionType)
        module = value.__name__ if is_module else module_of(value)
        if is_function:
            # A decorator gives its wrapper the module of what it wraps.
            module = value.__globals__.get("__name__", module)
            self._closure(value)
        if not self.is_own(module):
            self._note(module, value.__name__, version_of(module))
            return
        self.modules.add(module)
        if is_function:
            self._function(value)
        else:
            self._add(getattr(value, "__bases__", ()), value.__name__)
            self._members(dict(vars(value)), f"{value.__name__}.")

    def _closure(self, function: types.FunctionType) -> None:
        """Adds the variables that a function shares with the one that made it."""
        names = function.__code__.co_freevars
        for name, cell in zip(names, function.__closure__ or (), strict=True):
            self._add(cell, name)

    def _function(self, function: types.FunctionType) -> None:
        namespace = function.__globals__
        names = self._code(function.__code__, namespace.get("__package__"))
        self.variables += [Named(name, namespace) for name in names]
        self._members({name: namespace[name] for name in names & namespace.keys()}, "")
        defaults = (function.__defaults__, function.__kwdefaults__, vars(function))
        self._add(defaults, function.__qualname__)

    def _code(self, code: types.CodeType, package: str | None) -> set[str]:
        """Adds compiled code, and returns the global variables that it names."""
        self.code.append(code)
        self._note(code.co_code, code.co_names, code.co_varnames, code.co_argcount)
        self._note(getattr(code, "co_exceptiontable", ""))
        names: set[str] = set()
        instructions = list(dis.get_instructions(code))
        for position, instruction in enumerate(instructions):
            if instruction.opname.endswith(("_GLOBAL", "_NAME", "_GLOBALS")):
                names.add(instruction.argval)
            if instruction.opname in ("LOAD_ATTR", "LOAD_METHOD"):
                self.read_names.add(instruction.argval)
            if instruction.opname == "IMPORT_NAME":
                self._import(instructions[: position + 1], package)
        for constant in code.co_consts:
            if isinstance(constant, types.CodeType):
                names |= self._code(constant, package)
            else:
                self._add(constant, code.co_name)
        return names

    def _import(self, instructions: list[dis.Instruction], package: str | None) -> None:
        """Adds the module that the last instruction imports, if it is the user's."""
        # The two instructions before it give the dots, and the names after `import`.
        real = [one for one in instructions if one.opname != "EXTENDED_ARG"]
        dots, members, module = (one.argval for one in real[-3:])
        # If the import fails, the code itself will say so.
        with suppress(Exception):
            name = importlib.util.resolve_name("." * dots + module, package)
            if package_of(name) not in sys.modules:
                spec = importlib.util.find_spec(package_of(name))
                if spec is None or is_installed(spec.origin or "."):
                    return
            if self.is_own(package_of(name)):
                self._add(__import__(name, fromlist=members), name)

    def _instance(self, value: Any, name: str) -> None:
        """Adds any other object."""
        if isinstance(value, types.CellType):
            with suppress(ValueError):
                self._add(value.cell_contents, name)
        elif isinstance(value, (staticmethod, classmethod)):
            self._add(value.__func__, name)
        elif isinstance(value, property):
            self._add((value.fget, value.fset), name)
        elif isinstance(value, functools.cached_property):
            self._add(value.func, name)
        elif isinstance(value, types.MethodType):
            self._add((value.__func__, value.__self__), name)
        elif isinstance(value, enum.Enum):
            self._add((type(value), value.value), name)
        elif module_of(type(value)) == "typing":
            self._note(repr(value))
        else:
            if self.is_own(module_of(type(value))):
                self._add(type(value), name)
                self._members(dict(getattr(value, "__dict__", {})), f"{name}.")
            self._state(value, name)

    def _state(self, value: Any, name: str) -> None:
        """Adds what pickle would keep of an object, or doubts one that it cannot."""
        try:
            parts = value.__reduce_ex__(4)
            if isinstance(parts, str):
                # It is kept by its name, which must lead to it or to what it wraps.
                parts = (getattr(value, "__wrapped__", None) or pickle.dumps(value),)
            # The parts are a function that makes the object, its arguments, the state,
            # and two iterators over the items. The last three may be missing.
            state = [without_caches(part, type(value)) for part in parts[2:3]]
            items = [tuple(iterator or ()) for iterator in parts[3:5]]
            parts = (*parts[:2], *state, *items)
        except Exception:
            what = f"`{name}`, a `{type(value).__name__}` that cannot be compared"
            self.doubt = self.doubt or f"it uses {what}"
            return
        self._add(parts, name)


def without_caches(state: Any, cls: type) -> Any:
    """An object's state, less what a cached property has added since it was made."""
    if type(state) is not dict:
        return state
    cached = functools.cached_property
    return {
        name: value
        for name, value in state.items()
        if not isinstance(getattr(cls, str(name), None), cached)
    }

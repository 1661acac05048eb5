"""A digest of all that a plug-in's numbers can depend on: its code as loaded, and every
value that the code names.

Whatever might reach outside the process is a doubt, and runs in doubt are never stored.
"""

import dis
import enum
import functools
import hashlib
import sys
import sysconfig
import types
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

# What these compute follows from their arguments and their version.
PURE = frozenset(
    """
    __future__ _abc _bisect _collections _functools _heapq _operator abc asynag bisect
    builtins cmath collections copy dataclasses enum fractions functools heapq itertools
    math numbers numpy operator scipy statistics typing warnings
    """.split()
)
# These read files, or reach values without naming them.
IMPURE = frozenset(
    """
    __builtins__ __globals__ __import__ DataSource eval exec fromfile fromregex
    genfromtxt globals input io load load_npz loadmat loadtxt memmap open open_memmap
    """.split()
)
# Bookkeeping that Python adds to a class or a module.
IGNORED = frozenset(
    """
    __annotate__ __annotate_func__ __annotations__ __annotations_cache__ __builtins__
    __cached__ __dataclass_fields__ __dataclass_params__ __dict__ __file__
    __firstlineno__ __loader__ __module__ __orig_bases__ __path__ __slotnames__ __spec__
    __warningregistry__ __weakref__ _abc_impl
    """.split()
)
LIBRARIES = [
    Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "platstdlib")
]


def is_users(module: str) -> bool:
    """Whether a module is a script, a notebook or a file of the user's, and not an
    installed library.
    """
    if module.partition(".")[0] in (*sys.builtin_module_names, "asynag"):
        return False
    file = getattr(sys.modules.get(module), "__file__", None)
    if module == "__main__" or file is None:
        return module.partition(".")[0] not in sys.stdlib_module_names | PURE
    path = Path(file).resolve()
    return not (
        {"site-packages", "dist-packages"} & set(path.parts)
        or any(path.is_relative_to(root) for root in LIBRARIES)
    )


@functools.cache
def version_of(package: str) -> str:
    return metadata.version(package) if package in ("asynag", "numpy", "scipy") else ""


class Fingerprint:
    """`key` is the digest, `doubt` says why it cannot be trusted, and `modules` are the
    user's that it met.
    """

    def __init__(self, cls: type) -> None:
        self.doubt = ""
        self.modules: set[str] = set()
        self._digest = hashlib.sha256()
        self._seen: dict[int, tuple[int, Any]] = {}
        self._note(sys.version, version_of("asynag"), version_of("numpy"))
        try:
            self._add(cls)
        except RecursionError:
            self._suspect("data that is nested too deeply")
        self.key = self._digest.hexdigest()

    def _note(self, *facts: object) -> None:
        """Adds facts to the digest."""
        self._digest.update(repr(facts).encode())

    def _suspect(self, what: str) -> None:
        """Notes a doubt. Only the first is reported."""
        self.doubt = self.doubt or f"it uses {what}"

    def _library(self, module: str, name: str = "") -> None:
        """Adds a library's name and version, in place of its code."""
        package = module.partition(".")[0]
        if package not in PURE:
            self._suspect(f"the module `{package}`")
        if name in IMPURE or module.startswith("scipy.io"):
            self._suspect(f"`{name or module}`")
        self._note(module, name, version_of(package))

    def _members(self, members: Any) -> None:
        for name in sorted(members.keys() - IGNORED):
            self._note(name)
            self._add(members[name])

    def _code(self, code: types.CodeType) -> set[str]:
        """Returns the globals that it names."""
        names: set[str] = set()
        # The local variable whose attribute the next instruction may load.
        owner = None
        self._note(
            code.co_code,
            code.co_names,
            code.co_varnames,
            code.co_argcount,
            getattr(code, "co_exceptiontable", ""),
        )
        for instruction in dis.get_instructions(code):
            name = instruction.argval
            if instruction.opname == "IMPORT_NAME":
                self._library(name)
            elif (
                instruction.opcode in dis.hasname and name in IMPURE and owner != "self"
            ):
                self._suspect(f"`{name}`")
            if instruction.opname.endswith(("_GLOBAL", "_NAME", "_GLOBALS")):
                names.add(name)
            owner = name if instruction.opname.startswith("LOAD_FAST") else None
        for constant in code.co_consts:
            if isinstance(constant, types.CodeType):
                names |= self._code(constant)
            else:
                self._add(constant)
        return names

    def _function(self, function: types.FunctionType) -> None:
        names = self._code(function.__code__)
        self._members(
            {
                name: value
                for name, value in function.__globals__.items()
                if name in names
            }
        )
        self._add((function.__defaults__, function.__kwdefaults__, vars(function)))
        for cell in function.__closure__ or ():
            try:
                self._add(cell.cell_contents)
            except ValueError:
                self._note("an empty cell")

    def _add(self, value: Any) -> None:
        """Adds any value, and all that it refers to."""
        if (
            value is None
            or value is ...
            or type(value) in (bool, int, float, complex, str, bytes, range)
        ):
            self._note(value)
        elif id(value) in self._seen and not isinstance(value, (tuple, frozenset)):
            self._note("again", self._seen[id(value)][0])
        else:
            # The value is kept, so that its id is not used again.
            self._seen[id(value)] = (len(self._seen), value)
            self._note(type(value).__name__)
            self._container(value) or self._definition(value) or self._instance(value)

    def _container(self, value: Any) -> bool:
        """Adds an array or a collection. False if the value is neither."""
        if (
            isinstance(value, (np.ndarray, np.generic))
            and not value.dtype.hasobject
            and type(value).__module__ == "numpy"
        ):
            self._note(
                value.dtype.descr,
                value.shape,
                hashlib.sha256(value.tobytes()).hexdigest(),
            )
        elif type(value) in (list, tuple, dict, set, frozenset):
            items = value.items() if isinstance(value, dict) else value
            self._note(len(value))
            for item in (
                sorted(items, key=repr)
                if isinstance(value, (set, frozenset))
                else items
            ):
                self._add(item)
        else:
            return False
        return True

    def _definition(self, value: Any) -> bool:
        """Adds a module, a function or a class. False if the value is none of them."""
        if not isinstance(value, (types.ModuleType, types.FunctionType, type)):
            return False
        is_module = isinstance(value, types.ModuleType)
        module = value.__name__ if is_module else value.__module__ or ""
        if isinstance(value, types.FunctionType):
            # A decorator gives its wrapper the module of what it wraps.
            module = value.__globals__.get("__name__", module)
        if not is_users(module):
            self._library(module, "" if is_module else value.__name__)
            if isinstance(value, types.FunctionType) and value.__closure__:
                self._add(
                    [
                        cell.cell_contents
                        for cell in value.__closure__
                        if not isinstance(cell.cell_contents, set)
                    ]
                )
            return True
        self.modules.add(module)
        if isinstance(value, types.FunctionType):
            self._function(value)
        else:
            self._add(getattr(value, "__bases__", ()))
            self._members(dict(vars(value)))
        return True

    def _instance(self, value: Any) -> bool:
        """Adds any other object, or doubts it if its state cannot be seen."""
        if isinstance(value, (staticmethod, classmethod)):
            self._add(value.__func__)
        elif isinstance(value, property):
            self._add((value.fget, value.fset))
        elif isinstance(value, types.MethodType):
            self._add((value.__func__, value.__self__))
        elif isinstance(value, functools.partial):
            self._add((value.func, value.args, value.keywords))
        elif isinstance(value, enum.Enum):
            self._add((type(value), value.value))
        elif (
            isinstance(value, np.ufunc)
            or type(value).__name__ == "_ArrayFunctionDispatcher"
        ):
            self._library("numpy", value.__name__)
            if "vectorized" in value.__name__:
                self._suspect("a ufunc made by numpy.frompyfunc")
        elif isinstance(value, types.BuiltinFunctionType) and isinstance(
            value.__self__, (types.ModuleType, type(None))
        ):
            self._library(value.__module__ or "builtins", value.__name__)
        elif (
            type(value).__module__ in ("typing", "types", "__future__")
            and not hasattr(value, "__next__")
            and not isinstance(value, types.SimpleNamespace)
        ):
            self._note(repr(value))
        elif hasattr(value, "__dict__") and all(
            is_plain(parent) for parent in type(value).__mro__
        ):
            self._add(type(value))
            self._members(vars(value))
        else:
            self._suspect(f"a value of the type `{type(value).__name__}`")
        return True


def is_plain(cls: type) -> bool:
    """Whether it keeps all its state in `__dict__`."""
    known = cls in (object, types.SimpleNamespace) or cls.__module__.startswith(
        "asynag."
    )
    return known or (is_users(cls.__module__) and not getattr(cls, "__slots__", ()))

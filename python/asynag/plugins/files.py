"""Finds the variants and games in a Python file."""

import sys
import traceback
import types
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError, PluginError
from ..paths import PathLike, expanded
from .description import missing_methods
from .recipe import is_plugin, name_of, needs_arguments

# The start of the name of every module that is made from a plug-in file.
PREFIX = "asynag_plugin_"


class Found(NamedTuple):
    """A class or an instance, and the module of the plug-in file that gave it."""

    given: Any
    module: str | None = None


def is_saved_copy(path: Path) -> bool:
    """Whether a file is a results folder's copy of some code."""
    return any(folder.parts[-2:] == ("inputs", "code") for folder in path.parents)


def run_file(file: PathLike) -> types.ModuleType:
    """Runs a Python file afresh."""
    path = Path(expanded(file)).resolve()
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(
            f"cannot read {file}: {error.strerror}; check the path"
        ) from None
    module = types.ModuleType(PREFIX + path.stem.replace(".", "_"))
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    if is_saved_copy(path):
        # Its imports must leave no `__pycache__` in the results, now or later.
        sys.dont_write_bytecode = True
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    try:
        exec(compile(source, path, "exec"), vars(module))
    except Exception as error:
        # The first frame is this function's, and of no use to the file's author.
        own = error.__traceback__.tb_next if error.__traceback__ else None
        lines = "".join(traceback.format_exception(type(error), error, own))
        raise PluginError(f"{file} cannot be loaded:\n{lines}") from error
    return module


def counts(value: Any, all_found: list[Any]) -> bool:
    """Whether a class or an instance in a file is a plug-in of its own."""
    if not isinstance(value, type):
        return needs_arguments(type(value)) or name_of(value) != name_of(type(value))
    has_instance = any(isinstance(other, value) for other in all_found)
    if needs_arguments(value) and (has_instance or value.__subclasses__()):
        return False
    # An unfinished class that others derive from is only their common part.
    return not (missing_methods(value) and value.__subclasses__())


def plugins_in(file: PathLike) -> list[Found]:
    """The variants and games that a file defines or imports."""
    module = run_file(file)
    found = [value for value in vars(module).values() if is_plugin(value)]
    if not found:
        raise InputError(
            f"{file} has no class that derives from asynag.Variant or asynag.Game; "
            "add one"
        )
    return [Found(value, module.__name__) for value in found if counts(value, found)]

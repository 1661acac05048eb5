"""From what a user gives to a registry and an experiment.

Only classes and files that the caller names are ever loaded.
"""

import json
import os
import sys
import traceback
import types
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

from . import _core
from .description import describe, is_plugin, missing_methods
from .errors import InputError, PluginError, ResultWarning
from .fingerprint import Fingerprint
from .inputs import Inputs
from .workers import Workers

PathLike = str | os.PathLike[str]
Experiment = PathLike | Mapping[str, Any]
Plugins = Iterable[type | PathLike] | type | PathLike
Overrides = Mapping[str, Any] | None


def warn(messages: Iterable[str], level: int) -> None:
    for message in messages:
        warnings.warn(message, ResultWarning, stacklevel=level + 1)


def load_file(file: PathLike) -> list[type]:
    """Runs a Python file afresh, and returns the variants and games that it defines or
    imports.
    """
    path = Path(file).resolve()
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(
            f"cannot read {file}: {error.strerror}; check the path"
        ) from None
    module = types.ModuleType(f"asynag_plugin_{path.stem.replace('.', '_')}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    try:
        exec(compile(source, path, "exec"), vars(module))
    except Exception as error:
        # The first frame is this function's, and of no use to the file's author.
        own = error.__traceback__.tb_next if error.__traceback__ else None
        lines = "".join(traceback.format_exception(type(error), error, own))
        raise PluginError(f"{file} cannot be loaded:\n{lines}") from error
    classes = [value for value in vars(module).values() if is_plugin(value)]
    if not classes:
        raise InputError(
            f"{file} has no class that derives from asynag.Variant or asynag.Game; "
            "add one"
        )
    # An unfinished class that others derive from is only their common part.
    return [
        cls for cls in classes if not (missing_methods(cls) and cls.__subclasses__())
    ]


def classes_in(plugins: Plugins) -> list[type]:
    """The classes that are given, and those in the files that are given."""
    is_single = isinstance(plugins, (type, str, os.PathLike))
    classes = []
    for plugin in [plugins] if is_single else cast(Iterable[Any], plugins):
        if isinstance(plugin, (str, os.PathLike)):
            classes += load_file(plugin)
        elif is_plugin(plugin):
            classes.append(cast(type, plugin))
        else:
            raise InputError(
                f"the plug-in {plugin!r} is neither a file nor a class that derives "
                "from asynag.Variant or asynag.Game"
            )
    return classes


@contextmanager
def registry_of(
    plugins: Plugins, found: Iterable[type] = (), in_workers: bool = False
) -> Iterator[_core.Registry]:
    """The built-in variants and games, with `plugins` and the classes `found` in a
    dict.

    With `in_workers`, their runs may go to other processes, which end with the block.
    """
    described = []
    modules: set[str] = set()
    for cls in dict.fromkeys([*found, *classes_in(plugins)]):
        about = describe(cls)
        seen = Fingerprint(cls)
        about |= {"key": seen.key, "doubt": seen.doubt}
        described.append((cls, json.dumps(Inputs(about["name"]).plain(about, ()))))
        modules |= seen.modules
    workers = (
        Workers.for_plugins(described, modules) if in_workers and described else None
    )
    try:
        yield _core.Registry(described, workers)
    finally:
        if workers:
            workers.close()


@contextmanager
def loaded(
    experiment: Experiment,
    plugins: Plugins,
    overrides: Overrides,
    name: str = "experiment",
    *,
    only_the_game: bool = False,
    in_workers: bool = False,
) -> Iterator[_core.Experiment]:
    """An experiment that is ready to run, for as long as the block lasts."""
    inputs = Inputs(name)
    sets = [
        f"{path}={inputs.to_json(value, tuple(path.split('.')))}"
        for path, value in (overrides or {}).items()
    ]
    if isinstance(experiment, Mapping):
        text = inputs.to_json(experiment)
    elif not isinstance(experiment, (str, os.PathLike)):
        raise InputError(
            f"an experiment is a path or a dict, not a {type(experiment).__name__}"
        )
    elif inputs.files:
        raise InputError(
            "a graph or a large array cannot override a file's setting; "
            "give the experiment as a dict"
        )
    with registry_of(plugins, inputs.plugins, in_workers) as registry:
        if isinstance(experiment, Mapping):
            yield _core.Experiment.from_json(
                (name, text, inputs.files), sets, only_the_game, registry
            )
        else:
            yield _core.Experiment.from_file(experiment, sets, only_the_game, registry)

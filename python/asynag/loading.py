"""From what a user gives to a registry and an experiment.

Only classes and files that the caller names are ever loaded.
"""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, cast

from . import _core
from .classes import Game, Variant
from .errors import InputError, ResultWarning
from .inputs import Inputs
from .paths import PathLike, expanded
from .plugins.files import Found, plugins_in
from .plugins.plugin import Plugin
from .plugins.recipe import is_plugin
from .plugins.travel import Parcel
from .plugins.workers import Workers

Experiment = PathLike | Mapping[str, Any]
OnePlugin = type | Game | Variant | PathLike
Plugins = Iterable[OnePlugin] | OnePlugin
Overrides = Mapping[str, Any] | None


def warn(messages: Iterable[str], level: int) -> None:
    for message in messages:
        warnings.warn(message, ResultWarning, stacklevel=level + 1)


def all_in(plugins: Plugins) -> list[Found]:
    """The classes and instances that are given, and those in the files that are."""
    is_single = isinstance(plugins, (type, Game, Variant, str, os.PathLike))
    found = []
    for plugin in [plugins] if is_single else cast(Iterable[Any], plugins):
        if isinstance(plugin, (str, os.PathLike)):
            found += plugins_in(plugin)
        elif is_plugin(plugin):
            found.append(Found(plugin))
        else:
            raise InputError(
                f"the plug-in {plugin!r} is neither a file nor a class that derives "
                "from asynag.Variant or asynag.Game"
            )
    return found


@contextmanager
def registry_of(
    plugins: Plugins, found: Iterable[Any] = (), in_workers: bool = False
) -> Iterator[_core.Registry]:
    """The built-in variants and games, with `plugins` and those `found` in a dict.

    With `in_workers`, their runs may go to other processes, which end with the block.
    """
    distinct = {id(one.given): one for one in [*map(Found, found), *all_in(plugins)]}
    ready = [Plugin(one.given, one.module) for one in distinct.values()]
    workers = Workers(Parcel.of(ready)) if in_workers and ready else None
    try:
        yield _core.Registry(ready, workers)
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
            yield _core.Experiment.from_file(
                expanded(experiment), sets, only_the_game, registry
            )

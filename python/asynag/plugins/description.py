"""What the compiled part needs to know of a plug-in, as plain data."""

import hashlib
import inspect
import sys
from pathlib import Path
from typing import Any

import numpy as np

from ..classes import Game, Variant
from ..errors import InputError
from ..inputs import Inputs
from .names import fault_of_names, quantities_of
from .recipe import BOUNDS, Recipe, class_of, needs_arguments

FLAGS = (
    "lock_step",
    "needs_dt",
    "undirected",
    "pairwise",
    "centralised",
    "shared_constraints",
    "equalities",
    "silent",
)
# The methods that a game may leave out.
METHODS = ("project", "contribute", "cost", "respond")
STEP_RULES = ("catch-up", "own-count", "weighted", "reported")
MIXINGS = ("row-stochastic", "column-stochastic", "doubly-stochastic", "symmetric")


def has_method(plugin: Any, name: str) -> bool:
    """Whether a class or an object has a method in place of that of Game or Variant."""
    method = getattr(plugin, name)
    inherited = getattr(Game if hasattr(Game, name) else Variant, name)
    return callable(method) and getattr(method, "__func__", method) is not inherited


def takes_time(game: Any, name: str) -> bool:
    """Whether a method needs an argument `t` after the player and two vectors."""
    try:
        arguments = list(inspect.signature(getattr(game, name)).parameters.values())
    except (TypeError, ValueError):
        return False
    if len(arguments) < 4:
        return False
    return arguments[3].name == "t" and arguments[3].default is inspect.Parameter.empty


def fault_of_time(game: Any) -> str | None:
    """A cost or a response of another time than the gradient's would be wrong."""
    moves = takes_time(game, "gradient")
    for name in ("cost", "respond"):
        if has_method(game, name) and takes_time(game, name) != moves:
            return (
                f"only one of `gradient` and `{name}` takes the time; "
                "give both a last argument `t`, with no default"
            )
    return None


def missing_methods(plugin: Any) -> list[str]:
    needed = ["gradient"] if issubclass(class_of(plugin), Game) else ["start", "update"]
    return [name for name in needed if not has_method(plugin, name)]


def source_of(cls: type) -> tuple[str, str]:
    """Where a class was written, and the SHA-256 of that file or, in a notebook, of its
    methods.
    """
    path = Path(getattr(sys.modules.get(cls.__module__), "__file__", None) or "")
    if path.is_file():
        return path.name, hashlib.sha256(path.read_bytes()).hexdigest()
    digest = hashlib.sha256()
    for _, method in inspect.getmembers(cls, inspect.isfunction):
        try:
            digest.update(inspect.getsource(method).encode())
        except OSError:
            digest.update(method.__code__.co_code)
    return f"the class {cls.__name__}", digest.hexdigest()


def fault_of_variant(recipe: Recipe) -> str | None:
    for name, setting in recipe.settings.items():
        if setting.kind.startswith("per-"):
            return f"`{name}` is a setting for a game; use asynag.setting"
    if recipe.written("mixes_by") not in (None, *MIXINGS):
        return f"`mixes_by` is none of {', '.join(MIXINGS)}"
    rule = recipe.written("step_rule")
    if rule not in (None, *STEP_RULES):
        return "`step_rule` is none of catch-up, own-count, weighted and reported"
    kinds = [setting.kind for setting in recipe.settings.values()]
    if rule and kinds.count("step") != 1:
        return "`step_rule` needs exactly one asynag.step among the settings"
    return None


def fault_of_game(recipe: Recipe) -> str | None:
    cls = recipe.cls
    for name, setting in recipe.settings.items():
        if setting.kind in ("push-sum", "public-copies"):
            return f"`{name}` is a setting for a variant; use asynag.setting"
    for name in ("players", "dimension"):
        if not isinstance(recipe.written(name), (int, np.integer)):
            return f"`{name}` is {recipe.written(name)!r}; give a whole number"
    for name in METHODS:
        method = getattr(cls, name)
        if method is not None and not callable(method):
            return f"`{name}` is the name of a method of every game; rename your value"
    has_bounds = any(getattr(cls, key) is not getattr(Game, key) for key in BOUNDS)
    if has_method(cls, "project") and has_bounds:
        return "`project` replaces `lower`, `upper` and `budget`; keep one or the other"
    return fault_of_time(recipe.sample)


def fault_of(recipe: Recipe) -> str | None:
    """The first thing that is wrong with a plug-in, if anything is."""
    if recipe.instance is None and needs_arguments(recipe.cls):
        return (
            "its `__init__` needs arguments; "
            f"give an instance, as in {recipe.cls.__name__}(…)"
        )
    if missing := missing_methods(recipe.sample):
        return f"it has no `{missing[0]}`; add that method"
    fault_of_kind = fault_of_game if recipe.is_game else fault_of_variant
    return fault_of_names(recipe) or fault_of_kind(recipe)


def plain_default(recipe: Recipe, name: str, value: Any) -> Any:
    section = "game" if recipe.is_game else "algorithm"
    return Inputs(recipe.name, makes_files=False).plain(value, (section, name))


def describe_settings(recipe: Recipe) -> list[dict[str, Any]]:
    annotations: dict[str, Any] = {}
    for parent in reversed(recipe.cls.__mro__):
        annotations |= inspect.get_annotations(parent)
    described = []
    for name, setting in recipe.settings.items():
        is_float = setting.kind == "int" and annotations.get(name) in (float, "float")
        described.append(
            {
                "name": name,
                "kind": "float" if is_float else setting.kind,
                "default": plain_default(recipe, name, setting.default),
                "doc": setting.doc,
                "within": setting.within,
                "choices": setting.choices,
            }
        )
    return described


def describe_game(recipe: Recipe) -> dict[str, Any]:
    about: dict[str, Any] = {"section": "game"}
    for key in ("players", "dimension"):
        about[key] = plain_default(recipe, key, recipe.written(key))
    return about


def describe_built_game(recipe: Recipe, game: Game) -> dict[str, Any]:
    """What is known only once `setup` has run."""
    about: dict[str, Any] = {name: has_method(game, name) for name in METHODS}
    about["strictly_monotone"] = bool(game.strictly_monotone)
    about["moves"] = takes_time(game, "gradient")
    if not about["project"]:
        for key in BOUNDS:
            about[key] = plain_default(recipe, key, getattr(game, key))
    return about


def describe_variant(recipe: Recipe) -> dict[str, Any]:
    about: dict[str, Any] = {"section": "algorithm"}
    for flag in FLAGS:
        about[flag] = bool(recipe.written(flag))
    about["quantities"] = quantities_of(recipe)
    about["step_rule"] = recipe.written("step_rule")
    about["mixes_by"] = recipe.written("mixes_by")
    about["citation"] = recipe.written("citation")
    return about


def describe(recipe: Recipe) -> dict[str, Any]:
    """A plug-in as plain data. One that cannot work is refused."""
    source, digest = source_of(recipe.cls)
    if fault := fault_of(recipe):
        raise InputError(f"{source}: the plug-in `{recipe.name}`: {fault}")
    doc = inspect.cleandoc(recipe.cls.__doc__ or "Written in Python.")
    about: dict[str, Any] = {
        "name": recipe.name,
        "summary": doc.partition("\n")[0],
        "source": source,
        "digest": digest,
        "settings": describe_settings(recipe),
    }
    return about | (describe_game if recipe.is_game else describe_variant)(recipe)

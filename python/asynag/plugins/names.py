"""Finds names in a plug-in that collide, or that look like a slip of the pen."""

import difflib
import re
from collections.abc import Collection, Iterable

from .. import _core
from ..classes import Game, Variant
from .recipe import Recipe

# Keys that every `algorithm:` or `game:` section has.
COMMON_KEYS = ("kind", "label", "tune", "name", "start")
GAME_KEYS = ("shared", "noise", "equilibrium")
# These kinds of setting have several keys, whatever their own name is.
KEYS_OF_KIND = {
    "push-sum": ("robust", "weight_floor"),
    "public-copies": ("compression", "trigger", "privacy"),
}
# How alike two names must be, from 0 to 1, for one to be taken for the other.
LIKENESS = 0.75


def folded(name: str) -> str:
    """A name as an experiment reads it."""
    return name.lower().replace("-", "_")


def built_in_names(recipe: Recipe) -> list[str]:
    """The attributes and methods that asynag looks for."""
    base = Game if recipe.is_game else Variant
    return [name for name in dir(base) if not name.startswith("_")]


def quantities_of(recipe: Recipe) -> list[str]:
    written = recipe.written("quantities")
    return [written] if isinstance(written, str) else list(written)


def collision(names: Iterable[str], what: str) -> str | None:
    seen: dict[str, str] = {}
    for name in names:
        if folded(name) in seen:
            return (
                f"it has the {what} `{seen[folded(name)]}` and `{name}`, which an "
                "experiment cannot tell apart, as it ignores letter case; rename one"
            )
        seen[folded(name)] = name
    return None


def fault_of_settings(recipe: Recipe) -> str | None:
    reserved = [*COMMON_KEYS, *built_in_names(recipe)]
    if recipe.is_game:
        reserved += GAME_KEYS
    keys: list[str] = []
    for name, setting in recipe.settings.items():
        if folded(name) in reserved:
            return (
                f"`{name}` has a meaning already; "
                "give it a plain value, or rename the setting"
            )
        keys += KEYS_OF_KIND.get(setting.kind, [name])
    return collision(keys, "settings")


def fault_of_quantities(recipe: Recipe) -> str | None:
    quantities = quantities_of(recipe)
    for name in quantities:
        if folded(name) in _core.built_in_quantities():
            return f"its quantity `{name}` has the name of a built-in one; rename it"
    return collision(quantities, "quantities")


def fault_of_names(recipe: Recipe) -> str | None:
    if not re.fullmatch(r"[^\W\d][\w-]*", recipe.name):
        return "its name must be letters, digits and -"
    if recipe.is_game:
        return fault_of_settings(recipe)
    return fault_of_settings(recipe) or fault_of_quantities(recipe)


def meant_by(name: str, unset: list[str], is_read: bool) -> str | None:
    """The built-in name that `name` may stand for.

    If the plug-in's own code reads it, it has a purpose, and must be much more alike.
    """
    for known in unset:
        if name.lower().replace("_", "") == known.replace("_", ""):
            return known
        if name.lower().startswith(f"{known}_") and not is_read:
            return known
    if is_read:
        return None
    alike = difflib.get_close_matches(name.lower(), unset, 1, LIKENESS)
    return alike[0] if alike else None


def slips(recipe: Recipe, read_names: Collection[str]) -> list[str]:
    """A warning for each attribute that looks like a misspelt built-in one."""
    written = dict.fromkeys(recipe.on_self)
    for parent in recipe.cls.__mro__:
        if parent not in (Game, Variant, object):
            written |= dict.fromkeys(vars(parent))
    built_in = built_in_names(recipe)
    unset = [name for name in built_in if name not in written]
    known = [*built_in, *recipe.settings]
    if not recipe.is_game:
        known += quantities_of(recipe)
    found = []
    for name in written:
        if name in known or name.startswith("_"):
            continue
        if meant := meant_by(name, unset, name in read_names):
            found.append(f"`{name}` means nothing to asynag; did you mean `{meant}`?")
    return found

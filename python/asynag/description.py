"""What the compiled part needs to know of a class."""

import hashlib
import inspect
import re
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

from .classes import Game, Variant
from .errors import InputError
from .settings import Declared

FLAGS = (
    "lock_step",
    "undirected",
    "pairwise",
    "centralised",
    "shared_constraints",
    "equalities",
    "silent",
)
# The methods that a game may leave out.
METHODS = ("project", "contribute", "cost", "respond")
BOUNDS = ("lower", "upper", "budget")
STEP_RULES = ("catch-up", "own-count", "weighted", "reported")


def is_plugin(value: object) -> bool:
    return (
        isinstance(value, type)
        and issubclass(value, (Variant, Game))
        and value not in (Variant, Game)
    )


def name_of(cls: type) -> str:
    """A class's `kind` in experiments: its own `name`, or else `heavy-ball` for
    `HeavyBall`.

    A subclass does not inherit its parent's name, as it is another method.
    """
    hyphenated = re.sub(r"(?<=[a-z0-9])(?=[A-Z])|_", "-", cls.__name__)
    return str(vars(cls).get("name") or hyphenated.lower().strip("-"))


def overrides(cls: type, attribute: str) -> bool:
    """Whether a class has its own `attribute`, in place of that of Game or Variant."""
    base = Game if issubclass(cls, Game) else Variant
    return getattr(cls, attribute) is not getattr(base, attribute)


def missing_methods(cls: type) -> list[str]:
    needed = ["gradient"] if issubclass(cls, Game) else ["start", "update"]
    return [name for name in needed if not overrides(cls, name)]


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


def settings_of(cls: type) -> list[dict[str, Any]]:
    """The settings that a class and its parents declare, the parents' first."""
    found: dict[str, dict[str, Any]] = {}
    for parent in reversed(cls.__mro__):
        annotations = inspect.get_annotations(parent)
        for name, value in vars(parent).items():
            if isinstance(value, Declared):
                found[name] = {**asdict(value), "name": name}
                if value.kind == "int" and annotations.get(name) in (float, "float"):
                    found[name]["kind"] = "float"
            elif name in found:
                # A subclass changes only the default.
                found[name]["default"] = value
    return list(found.values())


def fault_of_setting(setting: dict[str, Any], is_game: bool) -> str | None:
    name = setting["name"]
    reserved = {"kind", "label", "tune", "name", "start"}
    reserved.update({"shared", "noise", *dir(Game)} if is_game else dir(Variant))
    if name in reserved:
        return (
            f"`{name}` has a meaning already; "
            "give it a plain value, or rename the setting"
        )
    if is_game and setting["kind"] in ("push-sum", "public-copies"):
        return f"`{name}` is a setting for a variant; use asynag.setting"
    if not is_game and setting["kind"].startswith("per-"):
        return f"`{name}` is a setting for a game; use asynag.setting"
    return None


def fault_of_variant(about: dict[str, Any]) -> str | None:
    if about["step_rule"] not in (None, *STEP_RULES):
        return "`step_rule` is none of catch-up, own-count, weighted and reported"
    kinds = [setting["kind"] for setting in about["settings"]]
    if about["step_rule"] and kinds.count("step") != 1:
        return "`step_rule` needs exactly one asynag.step among the settings"
    return None


def fault_of_game(cls: type) -> str | None:
    if overrides(cls, "project") and any(overrides(cls, key) for key in BOUNDS):
        return "`project` replaces `lower`, `upper` and `budget`; keep one or the other"
    return None


def fault_of(cls: type, about: dict[str, Any]) -> str | None:
    """The first thing that is wrong with a class, if anything is."""
    is_game = issubclass(cls, Game)
    if missing := missing_methods(cls):
        return f"it has no `{missing[0]}`; add that method"
    if not re.fullmatch(r"[^\W\d][\w-]*", about["name"]):
        return "its name must be letters, digits and -"
    for setting in about["settings"]:
        if fault := fault_of_setting(setting, is_game):
            return fault
    return fault_of_game(cls) if is_game else fault_of_variant(about)


def describe_game(cls: type[Game]) -> dict[str, Any]:
    about: dict[str, Any] = {"section": "game"}
    for method in METHODS:
        about[method] = overrides(cls, method)
    for key in ("players", "dimension", *BOUNDS, "strictly_monotone"):
        about[key] = getattr(cls, key)
    return about


def describe_variant(cls: type[Variant]) -> dict[str, Any]:
    about: dict[str, Any] = {"section": "algorithm"}
    for flag in FLAGS:
        about[flag] = bool(getattr(cls, flag))
    is_one_name = isinstance(cls.quantities, str)
    about["quantities"] = [cls.quantities] if is_one_name else list(cls.quantities)
    about["step_rule"] = cls.step_rule
    about["citation"] = cls.citation
    return about


def describe(cls: Any) -> dict[str, Any]:
    """A class as plain data. A class that cannot work is refused."""
    source, digest = source_of(cls)
    summary = inspect.cleandoc(cls.__doc__ or "Written in Python.").partition("\n")[0]
    about: dict[str, Any] = {
        "name": name_of(cls),
        "summary": summary,
        "source": source,
        "digest": digest,
        "settings": settings_of(cls),
    }
    about |= describe_game(cls) if issubclass(cls, Game) else describe_variant(cls)
    if fault := fault_of(cls, about):
        raise InputError(f"{source}: the plug-in `{about['name']}`: {fault}")
    return about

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
METHODS = ("project", "contribute", "cost", "respond")


def is_plugin(value: object) -> bool:
    return (
        isinstance(value, type)
        and issubclass(value, (Variant, Game))
        and value not in (Variant, Game)
    )


def name_of(cls: type) -> str:
    """A subclass does not inherit its parent's name, as it is another method."""
    return str(
        vars(cls).get("name")
        or re.sub(r"(?<=[a-z0-9])(?=[A-Z])|_", "-", cls.__name__).lower().strip("-")
    )


def overrides(cls: type, method: str) -> bool:
    return getattr(cls, method) is not getattr(
        Game if issubclass(cls, Game) else Variant, method
    )


def missing_methods(cls: type) -> list[str]:
    return [
        name
        for name in (["gradient"] if issubclass(cls, Game) else ["start", "update"])
        if not overrides(cls, name)
    ]


def source_of(cls: type) -> tuple[str, str]:
    """Where a class was written, and the SHA-256 of that file or, in a notebook, of its methods."""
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


def fault_of(cls: Any, about: dict[str, Any]) -> str | None:
    is_game, kinds = (
        about["section"] == "game",
        [setting["kind"] for setting in about["settings"]],
    )
    reserved = {
        "kind",
        "label",
        "tune",
        "name",
        "start",
        *(("shared", "noise") if is_game else ()),
    }
    reserved.update(dir(Game if is_game else Variant))
    if missing := missing_methods(cls):
        return f"it has no `{missing[0]}`; add that method"
    if not re.fullmatch(r"[^\W\d][\w-]*", about["name"]):
        return "its name must be letters, digits and -"
    for setting in about["settings"]:
        if setting["name"] in reserved:
            return f"`{setting['name']}` has a meaning already; give it a plain value, or rename the setting"
        if (
            setting["kind"].startswith("p")
            and setting["kind"].startswith("per-") != is_game
        ):
            return f"`{setting['name']}` is a setting for a {'variant' if is_game else 'game'}; use asynag.setting"
    if not is_game and cls.step_rule not in (
        None,
        "catch-up",
        "own-count",
        "weighted",
        "reported",
    ):
        return "`step_rule` is none of catch-up, own-count, weighted and reported"
    if not is_game and cls.step_rule and kinds.count("step") != 1:
        return "`step_rule` needs exactly one asynag.step among the settings"
    if (
        is_game
        and about["project"]
        and any(
            getattr(cls, key) is not getattr(Game, key)
            for key in ("lower", "upper", "budget")
        )
    ):
        return "`project` replaces `lower`, `upper` and `budget`; keep one or the other"
    return None


def describe(cls: Any) -> dict[str, Any]:
    source, digest = source_of(cls)
    summary = inspect.cleandoc(cls.__doc__ or "Written in Python.").partition("\n")[0]
    about: dict[str, Any] = {
        "name": name_of(cls),
        "summary": summary,
        "source": source,
        "digest": digest,
        "settings": settings_of(cls),
    }
    if issubclass(cls, Game):
        about |= {
            "section": "game",
            **{method: overrides(cls, method) for method in METHODS},
        }
        about |= {
            key: getattr(cls, key)
            for key in (
                "players",
                "dimension",
                "lower",
                "upper",
                "budget",
                "strictly_monotone",
            )
        }
    else:
        quantities = (
            [cls.quantities]
            if isinstance(cls.quantities, str)
            else list(cls.quantities)
        )
        about |= {
            "section": "algorithm",
            **{flag: bool(getattr(cls, flag)) for flag in FLAGS},
        }
        about |= {
            "quantities": quantities,
            "step_rule": cls.step_rule,
            "citation": cls.citation,
        }
    if fault := fault_of(cls, about):
        raise InputError(f"{source}: the plug-in `{about['name']}`: {fault}")
    return about

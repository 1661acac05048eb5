"""An experiment given as a dict, turned into plain data. Graphs and large arrays become files that are saved with the results."""

import io
import json
import math
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .description import is_plugin, name_of
from .errors import InputError

# A game's array with more entries than this becomes a file.
LARGE = 1000
DEEPEST = 32


def is_graph(value: Any) -> bool:
    return all(hasattr(value, name) for name in ("nodes", "edges", "is_directed"))


def is_array(value: Any) -> bool:
    return hasattr(value, "toarray") or (
        hasattr(value, "__array__") and np.ndim(value) > 0
    )


def dense(value: Any) -> Any:
    return np.asarray(value.toarray() if hasattr(value, "toarray") else value)


class Inputs:
    """Collects the files and the plug-ins that `plain` meets."""

    def __init__(self, name: str = "") -> None:
        self.name = name
        self.files: dict[str, bytes] = {}
        self.plugins: list[type] = []

    def to_json(self, value: Any, path: tuple[str, ...] = ()) -> str:
        return json.dumps(self.plain(value, path), allow_nan=False)

    def plain(self, value: Any, path: tuple[str, ...], depth: int = 0) -> Any:
        """`path` is that of the setting. Under `grid` or `tune` it ends in "*", where a list of values is due."""
        if depth > DEEPEST:
            raise self._refusal(
                path[:4],
                f"is nested deeper than {DEEPEST} levels; does it contain itself?",
            )
        is_network = path[-1:] == ("network",) or path[-2:] == ("networks", "[]")
        if is_plugin(value):
            self.plugins.append(value)
            return name_of(value)
        if is_graph(value) or (is_network and is_array(value)):
            return self._network(
                {"graph" if is_graph(value) else "matrix": value}, path, depth
            )
        if isinstance(value, Mapping):
            if is_network:
                return self._network(value, path, depth)
            return {
                str(key): self.plain(inner, within(path, str(key)), depth + 1)
                for key, inner in value.items()
            }
        if is_array(value):
            array = dense(value)
            if (
                path[:1] == ("game",)
                and path[-1] != "*"
                and array.size > LARGE
                and array.ndim <= 2
            ):
                return {"file": self._array(array)}
            value = array.tolist()
        if isinstance(value, np.generic) or hasattr(value, "__array__"):
            value = np.asarray(value).item()
        if isinstance(value, float) and not math.isfinite(value):
            return str(value)
        if value is None or isinstance(value, (bool, int, float, str)):
            return value
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        if isinstance(value, Sequence) and not isinstance(value, bytes):
            inner = path[:-1] if path[-1:] == ("*",) else (*path, "[]")
            return [
                self._labelled(item, inner, depth + 1)
                if path[-1:] == ("*",)
                else self.plain(item, inner, depth + 1)
                for item in value
            ]
        remedy = (
            "give the class itself, as in {'kind': Mine, 'step': 0.1}"
            if is_plugin(type(value))
            else "use numbers, text, lists, dicts, arrays or graphs"
        )
        raise self._refusal(
            path, f"cannot use a value of the type {type(value).__name__}; {remedy}"
        )

    def _labelled(self, value: Any, path: tuple[str, ...], depth: int) -> Any:
        plain = self.plain(value, path, depth)
        if is_graph(value) and value.name:
            plain["label"] = str(value.name)
        return plain

    def _network(
        self, section: Mapping[Any, Any], path: tuple[str, ...], depth: int
    ) -> Any:
        rest, file = dict(section), {}
        if is_graph(rest.get("graph")):
            graph = rest.pop("graph")
            edges = [
                {"source": str(source), "target": str(target)}
                for source, target in graph.edges()
            ]
            data = {
                "directed": graph.is_directed(),
                "nodes": [{"id": str(node)} for node in graph.nodes],
                "edges": edges,
            }
            file = {"file": self._keep("graph", "json", json.dumps(data).encode())}
        elif is_array(rest.get("matrix")) and "kind" not in rest:
            file = {"file": self._array(dense(rest.pop("matrix"))), "format": "matrix"}
        inner = {
            str(key): self.plain(
                value, path if key == "value" else within(path, str(key)), depth + 1
            )
            for key, value in rest.items()
        }
        return {**inner, **file}

    def _array(self, array: Any) -> str:
        if array.dtype.kind not in "biuf":
            raise self._refusal(
                (), f"an array has the type {array.dtype}; give real numbers"
            )
        buffer = io.BytesIO()
        np.save(buffer, array.astype(float))
        return self._keep("array", "npy", buffer.getvalue())

    def _keep(self, kind: str, extension: str, contents: bytes) -> str:
        name = f"{kind}-{len(self.files) + 1}.{extension}"
        name = next(
            (known for known, other in self.files.items() if other == contents), name
        )
        self.files[name] = contents
        return name

    def _refusal(self, path: tuple[str, ...], message: str) -> InputError:
        key = ".".join(part for part in path if part not in ("*", "[]"))
        return InputError(": ".join(part for part in (self.name, key, message) if part))


def within(path: tuple[str, ...], key: str) -> tuple[str, ...]:
    """The path of a key's value. An axis, a case and a tuned path start again from the top."""
    parts = tuple(key.split("."))
    if path[-1:] in (("grid",), ("tune",)):
        return (*parts, "*")
    return parts if path == ("case",) else (*path, *parts)

"""An experiment given as a dict, turned into plain data.

Graphs and large arrays become files, which are saved with the results. What a value
becomes depends on where it stands, so each value comes with its path: the keys that
lead to it. Besides keys, a path may hold ITEM and CHOICES.
"""

import datetime
import io
import json
import math
import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .errors import InputError
from .labels import has_missing_values, labels_of, nodes_of
from .plugins.recipe import is_plugin, name_of

# A game's array with more entries than this becomes a file.
LARGE = 1000
# The limit on nesting in an experiment file.
DEEPEST = 32

Path = tuple[str, ...]
# An item of an ordinary list.
ITEM = "[]"
# The list of values that an axis or a tuned setting takes in turn.
CHOICES = "*"

MISSING = "has a masked or missing value; fill it in"


def is_graph(value: Any) -> bool:
    return all(hasattr(value, name) for name in ("nodes", "edges", "is_directed"))


def is_written_as_network(value: Any) -> bool:
    """Whether a value is a graph, or a network's section with a graph or a matrix."""
    if isinstance(value, Mapping):
        return is_graph(value.get("graph")) or is_array(value.get("matrix"))
    return is_graph(value)


def is_array(value: Any) -> bool:
    return hasattr(value, "toarray") or (
        hasattr(value, "__array__") and np.ndim(value) > 0
    )


def dense(value: Any) -> Any:
    return np.asarray(value.toarray() if hasattr(value, "toarray") else value)


def edges_of(graph: Any) -> list[dict[str, Any]]:
    """Each edge, with its weight if it has one. That counts under `weights: given`."""
    if hasattr(graph, "get_edge_data"):
        weighted = list(graph.edges(data="weight"))
    else:
        weighted = [(a, b, None) for a, b in graph.edges()]
    edges = []
    for a, b, weight in weighted:
        edge: dict[str, Any] = {"source": str(a), "target": str(b)}
        if isinstance(weight, numbers.Real) and math.isfinite(weight):
            edge["optional_weight"] = float(weight)
        edges.append(edge)
    return edges


def node_link(graph: Any) -> bytes:
    """A graph as node-link JSON."""
    data = {
        "directed": graph.is_directed(),
        "nodes": [{"id": str(node)} for node in graph.nodes],
        "edges": edges_of(graph),
    }
    return json.dumps(data).encode()


class Inputs:
    """Collects the files and the plug-ins that `plain` meets."""

    def __init__(self, name: str = "", makes_files: bool = True) -> None:
        self.name = name
        self._makes_files = makes_files
        self.files: dict[str, bytes] = {}
        self.plugins: list[Any] = []

    def to_json(self, value: Any, path: Path = ()) -> str:
        return json.dumps(self.plain(value, path), allow_nan=False)

    def plain(self, value: Any, path: Path, depth: int = 0) -> Any:
        """`value` as what JSON can hold."""
        if depth > DEEPEST:
            fault = f"is nested deeper than {DEEPEST} levels; does it contain itself?"
            raise self._refusal(path[:4], fault)
        is_network = path[-1:] == ("network",) or path[-2:] == ("networks", ITEM)
        if is_plugin(value):
            self.plugins.append(value)
            return name_of(value)
        if path[-2:-1] == ("tables",) and is_written_as_network(value):
            return {"network": self.plain(value, (*path, "network"), depth + 1)}
        if is_graph(value):
            return self._network({"graph": value}, path, depth)
        if is_network and is_array(value):
            return self._network({"matrix": value}, path, depth)
        if is_network and isinstance(value, Mapping):
            return self._network(value, path, depth)
        if isinstance(value, Mapping):
            self._check_distinct(value, path, "keys")
            return {
                str(key): self.plain(inner, within(path, str(key)), depth + 1)
                for key, inner in value.items()
            }
        if is_array(value):
            return self._table(value, path, depth)
        if isinstance(value, Sequence) and not isinstance(value, (str, bytes)):
            return self._rows(value, path, depth)
        return self._scalar(value, path)

    def _table(self, table: Any, path: Path, depth: int) -> Any:
        """An array, a Series or a DataFrame, with its labels where they can count."""
        array = self._complete(table, path)
        if array.dtype.kind in "mM":
            return self._list(list(array), path, depth)
        is_parameter = path[:1] == ("game",) and path[-1] != CHOICES
        if (
            is_parameter
            and self._makes_files
            and array.size > LARGE
            and array.ndim <= 2
        ):
            values: Any = {"file": self._array(array)}
        else:
            values = self._list(array.tolist(), path, depth)
        if path[-2:] == ("network", "weights") and labels_of(table):
            fault = (
                "has labels, which would be ignored; give it as the network's `matrix`"
            )
            raise self._refusal(path, f"{fault}, with `weights: given`")
        labels = labels_of(table) if takes_labels(path) else {}
        return labels | {"values": values} if labels else values

    def _rows(self, items: Sequence[Any], path: Path, depth: int) -> Any:
        """A list. If its items are Series, their labels are those of its columns."""
        values = self._list(items, path, depth)
        if not takes_labels(path):
            return values
        of_rows = [labels_of(item).get("labels") for item in items if is_array(item)]
        labelled = [labels for labels in of_rows if labels]
        if any(labels != labelled[0] for labels in labelled):
            fault = "its rows have different labels; give one DataFrame"
            raise self._refusal(path, fault)
        return {"column_labels": labelled[0], "values": values} if labelled else values

    def _complete(self, table: Any, path: Path) -> Any:
        """A table as an array, if it has every entry."""
        if has_missing_values(table):
            raise self._refusal(path, MISSING)
        return dense(table)

    def _check_distinct(self, names: Any, path: Path, what: str) -> None:
        """Refuses two names that are one as text, such as 1 and "1"."""
        seen: dict[str, Any] = {}
        for name in names:
            if str(name) in seen:
                fault = f"has the {what} {seen[str(name)]!r} and {name!r}; rename one"
                raise self._refusal(path, fault)
            seen[str(name)] = name

    def _list(self, items: Sequence[Any], path: Path, depth: int) -> list[Any]:
        if path[-1:] == (CHOICES,):
            return [self._labelled(item, path[:-1], depth + 1) for item in items]
        return [self.plain(item, (*path, ITEM), depth + 1) for item in items]

    def _scalar(self, value: Any, path: Path) -> Any:
        if np.ma.is_masked(value) or type(value).__name__ == "NAType":
            raise self._refusal(path, MISSING)
        if isinstance(value, datetime.timedelta):
            return f"{value / datetime.timedelta(milliseconds=1)} ms"
        if isinstance(value, np.generic) or hasattr(value, "__array__"):
            if np.asarray(value).dtype.kind in "mM":
                return self._duration(np.asarray(value), path)
            value = np.asarray(value).item()
        if isinstance(value, float) and not math.isfinite(value):
            # JSON has no infinity, but an experiment reads the word.
            return str(value)
        if value is None or isinstance(value, (bool, int, float, str)):
            return value
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        remedy = "use numbers, text, lists, dicts, arrays or graphs"
        fault = f"cannot use a value of the type {type(value).__name__}; {remedy}"
        raise self._refusal(path, fault)

    def _duration(self, value: Any, path: Path) -> str:
        """One of numpy's times, with its unit. `item` would give bare nanoseconds."""
        unit, _ = np.datetime_data(value.dtype)
        if value.dtype.kind == "M" or unit in ("Y", "M", "generic"):
            fault = 'is no fixed length of time; give a number, or text such as "2 ms"'
            raise self._refusal(path, fault)
        return f"{float(value / np.timedelta64(1, 'ms'))} ms"

    def _labelled(self, value: Any, path: Path, depth: int) -> Any:
        """One value of an axis. A graph's name becomes its label."""
        plain = self.plain(value, path, depth)
        if is_graph(value) and value.name:
            plain["label"] = str(value.name)
        return plain

    def _network(self, section: Mapping[Any, Any], path: Path, depth: int) -> Any:
        """A network's section, with a file in place of its graph or its matrix."""
        rest = dict(section)
        file: dict[str, Any] = {}
        if is_graph(rest.get("graph")):
            self._check_distinct(rest["graph"].nodes, path, "nodes")
            file = {"file": self._keep("graph", "json", node_link(rest.pop("graph")))}
        elif is_array(rest.get("matrix")) and "kind" not in rest:
            file = self._adjacency(rest.pop("matrix"), path)
        inner = {}
        for key, value in rest.items():
            # In {label: …, value: …} on an axis, the value is itself a network.
            own_path = path if key == "value" else within(path, str(key))
            inner[str(key)] = self.plain(value, own_path, depth + 1)
        if "names" in inner:
            file.pop("names", None)
        return inner | file

    def _adjacency(self, matrix: Any, path: Path) -> dict[str, Any]:
        """The keys for a network's matrix. A DataFrame's labels name the nodes."""
        array = self._complete(matrix, path)
        nodes = nodes_of(matrix)
        if nodes is None:
            fault = "its rows and its columns have different labels; make them agree"
            raise self._refusal(path, fault)
        if not nodes.names:
            return {"file": self._array(array), "format": "matrix"}
        file = self._array(np.ascontiguousarray(array[:, nodes.columns]))
        return {"file": file, "format": "matrix", "names": nodes.names}

    def _array(self, array: Any) -> str:
        if array.dtype.kind not in "biuf":
            raise self._refusal(
                (), f"an array has the type {array.dtype}; give real numbers"
            )
        buffer = io.BytesIO()
        np.save(buffer, array.astype(float))
        return self._keep("array", "npy", buffer.getvalue())

    def _keep(self, kind: str, extension: str, contents: bytes) -> str:
        """Returns the name of a file with these contents. Equal contents share one."""
        for name, known in self.files.items():
            if known == contents:
                return name
        name = f"{kind}-{len(self.files) + 1}.{extension}"
        self.files[name] = contents
        return name

    def _refusal(self, path: Path, message: str) -> InputError:
        key = ".".join(part for part in path if part not in (CHOICES, ITEM))
        return InputError(": ".join(part for part in (self.name, key, message) if part))


def takes_labels(path: Path) -> bool:
    """Whether a list at this path can run over the players."""
    if path[:1] == ("game",):
        # These two keys take the ends of a range.
        return path[-1] not in (CHOICES, ITEM, "uniform", "spread")
    return path == ("timing", "pace")


def within(path: Path, key: str) -> Path:
    """The path of a key's value.

    An axis, a case and a tuned path start again from the top.
    """
    parts = tuple(key.split("."))
    if path[-1:] in (("grid",), ("tune",)):
        return (*parts, CHOICES)
    return parts if path == ("case",) else (*path, *parts)

"""The labels and the missing values of tables, such as those of pandas.

No library is imported here: a table is known by what it can do.
"""

from typing import Any, NamedTuple

import numpy as np


def has_missing_values(table: Any) -> bool:
    """Whether an entry is masked or missing. numpy would read a number in its place."""
    if np.ma.is_masked(table):
        return True
    if hasattr(table, "isna"):
        return bool(np.any(np.asarray(table.isna())))
    if hasattr(table, "toarray"):
        return False
    values = np.asarray(table)
    return values.dtype.kind == "f" and bool(np.isnan(values).any())


def words_of(index: Any) -> list[str]:
    """An index as text. One that only counts from 0 gives no labels."""
    if index is None or callable(index):
        return []
    if getattr(index, "start", None) == 0 and getattr(index, "step", None) == 1:
        return []
    return [str(label) for label in index]


def labels_of(table: Any) -> dict[str, list[str]]:
    """The keys `labels` and `column_labels` of a table, as far as it has any."""
    if hasattr(table, "coords") and table.ndim <= 2:
        # An array of xarray's.
        table = table.to_pandas()
    sides = {
        "labels": words_of(getattr(table, "index", None)),
        "column_labels": words_of(getattr(table, "columns", None)),
    }
    if np.ndim(table) < 2:
        del sides["column_labels"]
    return {key: labels for key, labels in sides.items() if labels}


class Nodes(NamedTuple):
    """How the labels of a square table name a network's nodes."""

    names: list[str]
    # For each row, the column of the same node.
    columns: list[int]


def nodes_of(table: Any) -> Nodes | None:
    """None if the rows and the columns share some labels, but not all."""
    labels = labels_of(table)
    rows = labels.get("labels", [])
    columns = labels.get("column_labels", [])
    if set(rows).isdisjoint(columns):
        # One side may only count the other's nodes.
        rows_only_count = all(label.isdigit() for label in rows)
        names = columns if columns and rows_only_count else rows
        return Nodes(names, list(range(np.shape(table)[-1])))
    if sorted(rows) != sorted(columns):
        return None
    positions = {label: position for position, label in enumerate(columns)}
    return Nodes(rows, [positions[label] for label in rows])

"""The compiled part's columns as polars frames.

Only Series are made here, and no query is run. polars' own threads do not survive a
fork, and a query would wait for them for ever.
"""

from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from polars import DataFrame


class Column(NamedTuple):
    name: str
    # The name of its type in polars.
    kind: str
    values: Any


def frame_of(columns: list[Column]) -> "DataFrame":
    # It is slow to import, and the command line never needs it.
    import polars

    return polars.DataFrame(
        [
            polars.Series(name, values, getattr(polars, kind))
            for name, kind, values in columns
        ]
    )


def with_axis_values(
    columns: list[Column], numeric_axes: dict[str, dict[str, float]]
) -> list[Column]:
    """Adds `AXIS.value` for each axis of numbers, after all other columns."""
    numbers = [
        Column(f"{name}.value", "Float64", list(map(numeric_axes[name].get, labels)))
        for name, _, labels in columns
        if name in numeric_axes
    ]
    return columns + numbers

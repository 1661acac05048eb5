"""Python's own values mean what the same values mean in a file."""

import datetime

import asynag
import networkx as nx
import numpy as np
import pandas as pd
import pytest

ROW_SUMS = "sum(T[i,j] for j in players)"


def wanting(wanted, table, players=3):
    """Each player's equilibrium action is the value of `wanted`."""
    game = {
        "kind": "formula",
        "players": players,
        "tables": {"T": table},
        "cost": f"(x - {wanted})^2",
    }
    return asynag.solve({"game": game}).x.ravel()


def stopped_after(time):
    experiment = {"runs": 1, "game": {"players": 3}, "stop": {"time": time}}
    return asynag.run(experiment).runs["stopped_ms"][0]


@pytest.mark.parametrize(
    "duration",
    [
        np.timedelta64(2_000_000, "ns"),
        np.timedelta64(2, "ms"),
        datetime.timedelta(milliseconds=2),
        pd.Timedelta("2 ms"),
    ],
)
def test_a_duration_keeps_its_unit(duration):
    assert stopped_after(duration) == 2


def test_a_date_is_no_number():
    dates = np.array(["2026-01-01"] * 3, dtype="datetime64[ns]")
    with pytest.raises(asynag.InputError, match="no fixed length of time"):
        wanting("T[i]", dates)


@pytest.mark.parametrize("rows", [1000, 1001])
def test_a_column_has_two_indices_whatever_its_length(rows):
    column = np.arange(rows, dtype=float).reshape(rows, 1)
    assert wanting("T[i + 5, 0]", column) == pytest.approx([5, 6, 7])
    assert wanting("T[0, i + 5]", column.T) == pytest.approx([5, 6, 7])
    frame = pd.DataFrame(column, columns=["load"])
    assert wanting("T[i + 5, 0]", frame) == pytest.approx([5, 6, 7])


def test_a_table_can_be_a_graph_with_its_weights():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, 2), (1, 2, 3), (2, 2, 4)])
    sums = wanting(ROW_SUMS, {"graph": graph, "weights": "given"})
    assert sums == pytest.approx(nx.to_numpy_array(graph).sum(axis=1))


def test_parallel_edges_with_different_weights_are_refused():
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from([(0, 1, 1), (0, 1, 2), (1, 2, 5)])
    with pytest.raises(asynag.InputError, match="has the weights 1 and 2"):
        wanting(ROW_SUMS, {"graph": graph, "weights": "given"})

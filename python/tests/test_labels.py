"""Labelled data goes to the player whose node has that label."""

import asynag
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import SMALL, digests

pytestmark = pytest.mark.filterwarnings("error::asynag.ResultWarning")
TOWNS = nx.cycle_graph(["north", "south", "east"])
WANTED = {"east": 30.0, "north": 10.0, "south": 20.0}


def by_node(network, wanted, per="per_player", **keys):
    """The equilibrium of a game in which each player gets what it wants."""
    cost = "(x - r)^2" if per == "per_player" else "sum((x - r)^2)"
    game = {"kind": "formula", per: {"r": wanted}, "cost": cost, **keys}
    found = asynag.solve({"network": network, "game": game})
    return dict(zip(found.nodes, found.x.round(6).squeeze().tolist(), strict=True))


@pytest.mark.parametrize(
    "wanted", [WANTED, pd.Series(WANTED), pd.DataFrame({"load": WANTED})]
)
def test_values_go_by_label(wanted):
    assert by_node(TOWNS, wanted) == WANTED


def test_rows_go_by_label():
    table = pd.DataFrame({"day": WANTED, "night": {town: 1.0 for town in WANTED}})
    found = by_node(TOWNS, table, "per_entry", dimension=2)
    assert found == {town: [load, 1] for town, load in WANTED.items()}


def test_series_that_are_no_parameter_keep_their_order():
    rows = [pd.Series({"day": load, "night": 1}) for load in (10, 20, 30)]
    assert by_node(TOWNS, rows, "per_entry", dimension=2)["south"] == [20, 1]
    with pytest.raises(asynag.InputError, match="different labels"):
        by_node(TOWNS, [*rows[:2], rows[2][::-1]], "per_entry", dimension=2)
    ends = pd.Series({"min": 1, "max": 3})
    assert by_node(TOWNS, {"spread": ends})["south"] == 2


def test_a_large_series_goes_by_label():
    wanted = pd.Series({node: node / 2 for node in reversed(range(1200))})
    found = by_node(nx.star_graph(1199), wanted)
    assert found == {str(node): node / 2 for node in range(1200)}


def test_the_default_of_a_class_goes_by_label():
    class Towns(asynag.Game):
        upper = pd.Series({"south": 15, "east": 99, "north": 99})
        wanted = asynag.parameter(pd.Series(WANTED), "Its load.")

        def gradient(self, player, x, mean):
            return x - self.wanted[player]

    found = asynag.solve({"network": TOWNS, "game": Towns})
    assert found.x.ravel() == pytest.approx([10, 15, 30])


def test_paces_go_by_label():
    study = SMALL | {"network": TOWNS, "game": "quadratic", "samples": 200}
    labelled, listed = (
        digests(asynag.run(study | {"timing": {"pace": pace}}))
        for pace in (pd.Series(WANTED) / 10, [1, 2, 3])
    )
    assert labelled == listed


def test_a_table_of_links_names_the_nodes():
    links = nx.to_pandas_adjacency(nx.star_graph(["south", "north", "east"]))
    shuffled = links[["east", "south", "north"]]
    assert by_node(shuffled, WANTED) == WANTED
    assert by_node(links.set_axis([1, 2, 3]), WANTED) == WANTED
    with pytest.raises(asynag.InputError, match="different labels"):
        by_node(links.rename(columns={"east": "west"}), WANTED)
    study = {"network": shuffled, "game": "quadratic", "stop": {"time": 200}}
    heard = {
        sender for u in asynag.steps(study) if u.player == 2 for sender, _ in u.read
    }
    assert asynag.history(study).nodes[0] == "south" and heard - {2} == {0}


def test_results_say_which_node_is_which_player():
    study = SMALL | {"network": TOWNS, "game": "quadratic", "samples": 200}
    results = asynag.run(study)
    results.save("paper")
    for players in (results.players, asynag.open("paper").players):
        assert players.rows() == [(0, "north"), (1, "south"), (2, "east")]


def test_a_list_beside_nodes_out_of_order_gets_a_warning():
    backwards = nx.Graph([(2, 0), (2, 1)])
    with pytest.raises(asynag.ResultWarning, match="another order"):
        by_node(backwards, [100, 1, 1])
    assert by_node(backwards, {2: 100, 0: 1, 1: 1}) == {"0": 1, "1": 1, "2": 100}


@pytest.mark.parametrize(
    ("wanted", "words"),
    [
        (
            pd.Series({"east": 1, "west": 2, "north": 3}),
            "no value for the node `south`",
        ),
        (pd.Series([1, 2, 3], ["east", "east", "north"]), "`east` twice"),
        (pd.Series(WANTED | {"east": np.nan}), "missing"),
        (pd.Series(WANTED | {"east": None}, dtype="Float64"), "missing"),
        (np.ma.masked_equal([1, 9, 3], 9), "masked"),
        ([1, np.ma.masked, 3], "masked"),
        ({1: 1, "1": 2, "east": 3}, "1 and '1'"),
    ],
)
def test_what_does_not_match_is_refused(wanted, words):
    with pytest.raises(asynag.InputError, match=words):
        by_node(TOWNS, wanted)

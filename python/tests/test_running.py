"""Built-in variants and games, from Python."""

import signal
import subprocess
import sys
import threading
from pathlib import Path

import asynag
import networkx as nx
import numpy as np
import pytest
from conftest import BINARY, SMALL, command, digests, write

pytestmark = pytest.mark.filterwarnings("ignore::asynag.ResultWarning")


def test_it_writes_the_bytes_of_the_binary_and_only_when_asked():
    study = SMALL | {
        "grid": {"algorithm.kind": ["aggressive", "newton"]},
        "claims": [{"reaches": "all"}],
    }
    results = asynag.run(study, name="e")
    assert not list(Path().iterdir())
    results.save("paper")
    write(study)
    command("run e.yaml", program=BINARY)
    for name in ("runs.csv", "summary.csv", "curves.csv", "claims.csv"):
        assert Path("paper", name).read_bytes() == Path("results/e", name).read_bytes()
    assert (
        Path("paper/figures/e.png").read_bytes() == Path("figures/e.png").read_bytes()
    )
    again = asynag.open("paper")
    assert all(
        getattr(again, table).equals(getattr(results, table))
        for table in ("runs", "summary", "curves", "claims")
    )
    assert again._repr_html_().count("<img") == 1


def test_graphs_and_arrays_are_saved_with_the_results():
    game = {
        "kind": "quadratic",
        "dimension": 400,
        "linear": -np.arange(1200.0).reshape(3, 400),
        "upper": np.inf,
    }
    ring = np.roll(np.eye(3), 1, axis=1)
    networks = [
        nx.cycle_graph(3, nx.DiGraph),
        {"matrix": ring, "rows": "senders"},
        "cycle",
        ring + ring.T,
    ]
    results = asynag.run(
        SMALL
        | {
            "runs": 1,
            "game": game | {"players": np.int64(3)},
            "grid": {"network": networks, "algorithm.step": np.array([0.01])},
        }
    )
    assert [digest == digests(results)[0] for digest in digests(results)] == [
        True,
        True,
        True,
        False,
    ]
    results.save("paper")
    assert "ok: 4 runs" in command("verify paper", program=BINARY)


def test_one_run_ends_at_the_solution():
    game = {
        "kind": "formula",
        "per_player": {"r": np.array([10, 20, 30, 40])},
        "cost": "(x - r)^2 + (0.04 * S + 5) * x",
    }
    study = {"game": game, "algorithm": "newton", "stop": {"time": 2000}}
    expected = (2 * np.array([[10], [20], [30], [40]]) - 5 - 0.04 * 180 / 2.2) / 2.04
    assert np.allclose(asynag.solve(study).x, expected, rtol=1e-12)
    history = asynag.history(study)
    assert np.allclose(history.actions_at(2000), expected, rtol=1e-9)
    assert np.array_equal(history.actions_at(0)[0], next(asynag.steps(study)).x)


def test_bad_input_has_the_message_of_the_command_line():
    write({"algorithm": {"stepp": 1}})
    with pytest.raises(asynag.InputError) as raised:
        asynag.run("e.yaml")
    assert f"error: {raised.value}\n" == command("run e.yaml", 2)
    for study, words in [
        ({"runs": {1, 2}}, "runs: cannot use"),
        ({"network": np.triu(np.ones((3, 3)))}, "rows: senders"),
        ({"target": np.nan}, "target"),
    ]:
        with pytest.raises(asynag.InputError, match=words):
            asynag.run(study)


def test_other_threads_run_meanwhile():
    worker = threading.Thread(
        target=asynag.run, args=({"runs": 100},), kwargs={"store": "store"}
    )
    worker.start()
    sizes = set()
    while worker.is_alive():
        sizes.update(log.stat().st_size for log in Path("store").rglob("*.log"))
    assert len(sizes) > 2


@pytest.mark.parametrize(
    "arguments", ["{}", "{'algorithm': Mine}", "{'algorithm': Mine}, jobs=2"]
)
def test_ctrl_c_stops_a_study_and_the_next_one_runs(arguments):
    script = f"""
import os, signal, threading
from conftest import *
import asynag
Mine = define()
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(1.5, os.kill, (os.getpid(), {int(signal.SIGINT)})).start()
try:
    asynag.run({{'stop': {{'time': 1e9}}}} | {arguments})
except KeyboardInterrupt:
    print(len(asynag.run(SMALL).runs))
"""
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=Path(__file__).parent,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.stdout == "2\n", done.stderr

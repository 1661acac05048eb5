"""The package behaves as other Python code does."""

import bdb
import cProfile
import pickle
import pstats
import subprocess
import sys
import threading
from pathlib import Path

import asynag
import numpy as np
import pytest
from conftest import MINE, SMALL, define

pytestmark = pytest.mark.filterwarnings("ignore::asynag.ResultWarning")
TABLES = ("summary", "runs", "curves", "gaps", "claims", "tuning", "players")


def in_new_interpreter(script):
    done = subprocess.run(
        [sys.executable, "-c", f"import asynag\nSMALL = {SMALL}\n{script}"],
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    "call",
    [
        lambda study: asynag.run(study, jobs=1),
        lambda study: asynag.run(study, store="store").save("paper"),
        asynag.history,
        asynag.audit,
        lambda study: asynag.conformance(study["game"], study["algorithm"]),
    ],
)
def test_user_code_runs_on_the_calling_thread(call):
    seen = set()

    def note():
        seen.add((threading.get_ident(), np.geterr()["divide"]))

    class Game(asynag.Game):
        players = 3

        def setup(self):
            note()

        def gradient(self, player, x, mean):
            note()
            return x - 1

    class Noting(define()):
        def update(self, me, mail):
            note()
            return super().update(me, mail)

    with np.errstate(divide="raise"):
        call(SMALL | {"game": Game, "algorithm": Noting})
    assert seen == {(threading.get_ident(), "raise")}


def test_a_profiler_sees_it_and_a_debugger_can_quit():
    with cProfile.Profile() as profile:
        asynag.run(SMALL | {"algorithm": define()})
    assert any(name == "update" for _, _, name in pstats.Stats(profile).stats)
    quitting = define("import bdb" + MINE.replace("return alpha", "raise bdb.BdbQuit"))
    with pytest.raises(bdb.BdbQuit):
        asynag.run(SMALL | {"algorithm": quitting})
    assert asynag.run(SMALL).runs.height == 2


def test_two_iterators_can_take_turns():
    study = SMALL | {"algorithm": define()}
    pairs = list(zip(asynag.steps(study), asynag.steps(study), strict=True))
    assert len(pairs) > 100 and all(np.array_equal(a.x, b.x) for a, b in pairs)


def test_a_forked_child_can_do_everything():
    script = """
import multiprocessing
def work(folder):
    results = asynag.run(SMALL | {"grid": {"algorithm.step": [0.001, 0.002]}})
    results.save(folder)
    again = asynag.open(folder)
    assert asynag.verify(folder) and again.summary.height == 2
    assert again.gaps.height == results.gaps.height
    return results
first = work("parent")
with multiprocessing.get_context("fork").Pool(2) as pool:
    for results in pool.map_async(work, ["one", "two"]).get(300):
        print(results.runs.equals(first.runs))
"""
    assert in_new_interpreter(script) == "True\nTrue\n"


@pytest.mark.skipif(sys.platform != "linux", reason="free memory is known on Linux")
@pytest.mark.parametrize(
    "call",
    [
        "solve({'game': {'kind': 'quadratic', 'players': 200_000, 'dimension': 100}})",
        "solve({'game': {'kind': 'quadratic', 'players': 6000}, 'network': 'complete'})",
        "run(SMALL | {'runs': 400, 'samples': 100_000, 'curves': False}, jobs=2)",
    ],
)
def test_work_that_does_not_fit_raises(call):
    script = f"""
import os, re, resource
asynag.run(SMALL, jobs=2)
used = 1024 * int(re.search(r"VmData:\\s*(\\d+)", open("/proc/self/status").read())[1])
# The stacks of its threads count too.
room = 300_000_000 + 9_000_000 * os.cpu_count()
resource.setrlimit(resource.RLIMIT_DATA, (used + room, used + room))
try:
    asynag.{call}
except asynag.Error as error:
    print(error)
"""
    assert "of memory" in in_new_interpreter(script)


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    home = tmp_path / "home"
    home.mkdir()
    monkeypatch.setenv("HOME", str(home))
    (home / "mine.py").write_text(MINE)
    (home / "ring.txt").write_text("0 1\n1 2\n2 3\n3 0\n")
    study = SMALL | {"algorithm": "mine", "network": {"file": "~/ring.txt"}}
    asynag.run(study, plugins="~/mine.py", store="~/store").save("~/paper")
    assert asynag.verify("~/paper", plugins="~/mine.py")
    assert asynag.open("~/paper").runs.height == 2
    assert list(Path().iterdir()) == [Path("home")] and (home / "store").is_dir()


def test_a_pickled_copy_has_everything():
    results = asynag.run(SMALL | {"grid": {"seed": [1, 2]}})
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(results))))
    for table in TABLES:
        assert getattr(copy, table).equals(getattr(results, table))
    assert (copy.figures, repr(copy)) == (results.figures, repr(results))
    copy.save("paper")
    assert asynag.verify("paper")
    with pytest.raises(asynag.InputError, match="not empty"):
        copy.save("paper")
    assert pickle.loads(pickle.dumps(asynag.open("paper"))).gaps.equals(results.gaps)


def test_an_axis_of_numbers_has_a_column_of_numbers():
    grid = {
        "game.players": [5, 10, {"label": "many", "value": 20}],
        "stop.time": ["0.5 s", 600],
        "network": ["cycle"],
    }
    results = asynag.run({"runs": 1, "samples": 5, "plot": [], "grid": grid})
    results.save("paper")
    for source in (results, asynag.open("paper")):
        for frame in (source.summary, source.runs, source.curves, source.gaps):
            assert set(frame["game.players.value"]) == {5, 10, 20}
            assert set(frame["stop.time.value"]) == {500, 600}
            assert "many" in frame["game.players"] and "network.value" not in frame


def test_gaps_are_the_curves_of_the_runs():
    results = asynag.run(SMALL | {"runs": 3, "grid": {"seed": [1, 2]}})
    gaps = results.gaps["gap"].to_numpy().reshape(2, 3, 21)
    assert gaps[:, :, -1].ravel().tolist() == results.runs["final_gap"].to_list()
    assert np.allclose(np.median(gaps, axis=1).ravel(), results.curves["median"])
    results.save("paper")
    Path("paper/curves.parquet").unlink()
    with pytest.raises(asynag.InputError, match="curves.parquet"):
        print(asynag.open("paper").gaps)


def test_a_game_with_several_equilibria():
    # Any two actions that sum to 1 are an equilibrium.
    game = {"kind": "formula", "players": 2, "cost": "(S - 1)^2", "lower": 0}
    with pytest.raises(asynag.InputError, match="equilibri"):
        asynag.solve({"game": game})
    for way in ("near", "at"):
        chosen = game | {"equilibrium": {way: np.array([0.25, 0.75])}}
        assert asynag.solve({"game": chosen}).x.ravel() == pytest.approx([0.25, 0.75])
    study = SMALL | {"game": game | {"equilibrium": "none"}}
    assert "residual" in asynag.run(study).summary["gap_kind"][0]
    with pytest.raises(ValueError, match="equilibrium: none"):
        asynag.solve(study)

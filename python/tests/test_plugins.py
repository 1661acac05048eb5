"""Variants and games that are written in Python."""

import os
from pathlib import Path

import asynag
import numpy as np
import pytest
from conftest import MINE, SMALL, define, digests

pytestmark = pytest.mark.filterwarnings("ignore::asynag.ResultWarning")


@pytest.mark.parametrize(
    ("settings", "options"),
    [
        ({}, {}),
        ({"timing": {"loss": 0.2}}, {"robust": True}),
        ({"network": {"up": 0.7, "period": 30}}, {"step": {"initial": 0.004}}),
    ],
)
def test_algorithm_1_matches_the_rust_one(settings, options):
    study = {
        "stop": {"time": 2000},
        **settings,
        "grid": {
            "algorithm": [
                {"kind": kind, **options} for kind in (define(), "aggressive")
            ]
        },
    }
    ours, theirs = (asynag.history(study, cell=cell) for cell in (0, 1))
    assert (
        np.array_equal(ours.start, theirs.start)
        and np.abs(ours.x - theirs.x).max() < 1e-9
    )


class Mixing(asynag.Variant):
    """`consensus` with an edge weight, on fields of its own."""

    lock_step = undirected = True
    step = asynag.step(0.02)
    weight: float = asynag.setting(1, "w in W = I − wL.", within="positive")

    def start(self, me):
        self.v = me.tracked
        return self.v

    def update(self, me, mail):
        self.estimate = self.v + self.weight * sum(
            message.fields - self.v for message in mail.messages
        )
        before = me.tracked
        me.descend(self.step.at(me.updates), self.estimate)
        self.v = self.estimate + me.tracked - before
        mail.broadcast(self.v)


def test_fields_of_its_own():
    kinds = [
        {"kind": Mixing, "weight": 0.2},
        {"kind": "consensus", "step": 0.02, "edge_weight": 0.2},
    ]
    ours, theirs = (
        asynag.history(SMALL | {"network": "grid", "algorithm": kind}) for kind in kinds
    )
    assert np.allclose(ours.x, theirs.x, atol=1e-9) and np.allclose(
        ours.estimate[4:], theirs.estimate[4:], atol=1e-9
    )


class Thrifty(Mixing):
    copy_options = asynag.public_copy_options()

    def start(self, me):
        self.v = me.tracked
        self.copies = asynag.PublicCopies(me, self.v, self.copy_options)

    def update(self, me, mail):
        self.copies.read(mail)
        mixed = self.v + self.weight * sum(
            heard - self.copies.own for heard in self.copies.heard
        )
        before = me.tracked
        me.descend(self.step.at(me.updates), mixed)
        self.v = mixed + me.tracked - before
        self.copies.send(self.v, mail)


def test_public_copies_stay_silent_as_those_of_consensus_do():
    kinds = [
        {"kind": Thrifty, "weight": 0.2},
        {"kind": "consensus", "step": 0.02, "edge_weight": 0.2},
    ]
    runs = asynag.run(
        SMALL
        | {
            "network": "grid",
            "grid": {"algorithm": kinds, "algorithm.trigger.threshold": [0.5]},
        }
    ).runs
    assert runs["messages"][0] == runs["messages"][2] < runs["updates"][0]
    assert np.isclose(runs["final_gap"][0], runs["final_gap"][2])


class Energy(asynag.Game):
    players = 4
    lower = 0
    usual = asynag.parameter(
        [10, 20, 30, 40], "The load that it would choose for free."
    )

    def gradient(self, player, x, mean):
        return 2 * (x - self.usual[player]) + 0.04 * (self.players * mean + x) + 5


class Disc(asynag.Game):
    players, dimension = 3, 2

    def gradient(self, player, x, mean):
        return x + 0.1 * mean - [3, 4]

    def project(self, player, x):
        return x / max(1, np.linalg.norm(x))


def test_games_have_their_closed_forms():
    assert np.allclose(
        asynag.solve({"game": Energy}).x.ravel(),
        (2 * np.array([10, 20, 30, 40]) - 5 - 0.04 * 180 / 2.2) / 2.04,
    )
    assert np.allclose(asynag.solve({"game": Disc}).x, [[0.6, 0.8]] * 3)
    assert asynag.conformance(Energy, Disc, define()) == []


def test_they_mix_with_built_in_ones_in_this_process_or_in_others():
    mine = define()
    study = SMALL | {
        "runs": 6,
        "grid": {
            "game": [Energy, {"kind": "quadratic", "players": 4}],
            "algorithm.kind": [mine, "aggressive"],
        },
        "tune": {"runs": 2, "algorithm.step": [0.001, 0.01]},
        "claims": [{"reaches": "mine"}],
    }
    results = asynag.run(study)
    assert digests(results) == digests(asynag.run(study, jobs=2))
    assert results.summary["algorithm.step"].to_list() == ["0.01"] * 4 and set(
        results.claims["verdict"]
    ) == {"holds"}
    assert {finding.name: finding.status for finding in asynag.audit(study)}[
        "augmented system"
    ] == "ok"
    asynag.trace(study, "run.jsonl")
    assert asynag.replay("run.jsonl", plugins=[mine, Energy]) > 100
    with pytest.raises(asynag.Error, match="differs"):
        asynag.replay("run.jsonl", plugins=[define(MINE.replace("1.0", "1.1")), Energy])


def test_two_jobs_are_two_processes():
    source = MINE.replace(
        "def start(self, me):",
        "def start(self, me):\n        import os; open(f'{os.getpid()}.pid', 'w').close()",
    )
    asynag.run(SMALL | {"runs": 8, "algorithm": define(source)}, jobs=2)
    assert len({int(path.stem) for path in Path().glob("*.pid")} - {os.getpid()}) == 2


@pytest.mark.parametrize(
    "odd",
    [
        "import threading; ODD = threading.Lock()",
        "class Odd:\n    def __reduce__(self): return int, ('x',)\nODD = Odd()",
    ],
)
def test_code_that_cannot_travel_runs_here(odd):
    mine = define(odd + MINE.replace("return alpha", "return ODD and alpha"))
    with pytest.warns(asynag.ResultWarning, match="on one core"):
        assert digests(asynag.run(SMALL | {"algorithm": mine}, jobs=2)) == digests(
            asynag.run(SMALL | {"algorithm": define()})
        )


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_exception_has_its_traceback_cell_and_run(jobs):
    class Broken(Mixing):
        def update(self, me, mail):
            return 1 / 0

    with pytest.raises(
        asynag.PluginError,
        match=r"(?s)run \d.*in update.*1 / 0.*ZeroDivisionError.*cell 1",
    ) as raised:
        asynag.run(
            SMALL | {"network": "grid", "grid": {"algorithm": ["weighted", Broken]}},
            jobs=jobs,
        )
    assert isinstance(raised.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("self.sum.send(me.tracked, mail)", "", "must call `read` and then `send`"),
        ("self.sum.read(mail)", "", "must call `read` and then `send`"),
        ("send(me.tracked", "send(me.action", "has 4 entries, but must have 2"),
        ("return alpha", "me.action[0] = 1", "read-only"),
        ("return alpha", "mail.stay_silent()", "silent = True"),
        ("step(0.003)", "step(-1)", "default of `step`"),
        ("step_rule", "name = 'newton'; step_rule", "name is taken"),
        ("def update", "def updat", "no `update`"),
    ],
)
def test_mistakes_are_errors(old, new, words):
    with pytest.raises(asynag.Error, match=words):
        asynag.run(SMALL | {"algorithm": define(MINE.replace(old, new))})


def test_a_games_mistake_is_an_error():
    class Forgetful(Energy):
        def gradient(self, player, x, mean):
            pass

    with pytest.raises(asynag.PluginError, match="is None"):
        asynag.solve({"game": Forgetful})


def test_nothing_that_is_kept_dangles():
    kept = []

    class Hoarder(Mixing):
        def update(self, me, mail):
            kept.extend(
                (me, array, array.copy())
                for array in (me.action, mail.messages[0].fields)
            )
            super().update(me, mail)

    asynag.run(
        SMALL | {"network": "grid", "algorithm": {"kind": Hoarder, "weight": 0.2}}
    )
    assert kept and all(np.array_equal(array, copy) for _, array, copy in kept)
    with pytest.raises(RuntimeError, match="only while"):
        kept[0][0].descend(1, [0, 0])

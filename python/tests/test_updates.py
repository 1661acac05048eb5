"""What a variant's `update` can count on."""

import math
import pickle

import asynag
import numpy as np
import pytest

MARKET = {"kind": "formula", "per_player": {"c": [10, 20, 30]}}
LOG = []


class Logging(asynag.Variant):
    """Algorithm 1, which notes each of its updates."""

    step = asynag.step(0.01)

    def start(self, me):
        self.sum = asynag.PushSum(me, me.tracked)

    def update(self, me, mail):
        self.sum.read(mail)
        alpha = self.step.catch_up(self.sum.catch_up)
        me.descend(alpha, self.sum.estimate)
        self.sum.send(me.tracked, mail)
        LOG.append(alpha)
        return alpha


@pytest.mark.parametrize("stop", [{"time": "1 s"}, {"time": "9 s", "gap": 0.01}])
def test_history_and_steps_play_a_run_once(stop):
    game = {"players": 4, "markets": 2}
    experiment = {"runs": 1, "game": game, "stop": stop, "algorithm": Logging}
    experiment |= {"target": 0.01}
    updates = asynag.run(experiment, jobs=1).runs["updates"].item()

    LOG.clear()
    played = (asynag.history(experiment).number > 0).sum()
    logged = len(LOG)
    # A few updates try the variant out, and the last ones end after the run does.
    assert updates <= played <= updates + 4
    assert played <= logged < 1.2 * played

    LOG.clear()
    assert sum(update.number > 0 for update in asynag.steps(experiment)) == played
    assert len(LOG) == logged


def test_the_aggressive_step_is_a_number_that_knows_its_terms():
    experiment = {"runs": 1, "game": {"players": 4}, "stop": {"time": 200}}
    LOG.clear()
    own = asynag.history(experiment | {"algorithm": Logging})
    built_in = asynag.history(experiment | {"algorithm": {"step": 0.01}})
    assert np.array_equal(own.step, built_in.step)

    alpha = max(LOG)
    assert isinstance(alpha, asynag.Move)
    assert alpha.catch_up > 1
    assert alpha == alpha.step == pytest.approx(0.01 * alpha.catch_up)
    assert min(alpha, 0.001) == 0.001
    assert (np.ones(2) * alpha).tolist() == [alpha, alpha]
    assert (alpha * np.ones(2)).dtype == float
    assert math.sqrt(alpha) == alpha**0.5
    assert f"{alpha:.2f}" == f"{0.01 * alpha.catch_up:.2f}"
    assert pickle.loads(pickle.dumps(alpha)).catch_up == alpha.catch_up


class TwoPoint(asynag.Variant):
    """Payoff-based play, with the exact mean."""

    centralised = True
    own_effect = asynag.setting(True, "Whether a cost includes the own effect.")

    def start(self, me):
        return [0]

    def update(self, me, mail):
        above, below = (
            me.cost(me.true_mean, me.action + shift, own_effect=self.own_effect)
            for shift in (1e-3, -1e-3)
        )
        me.action = me.project(me.action - 0.1 * (above - below) / 2e-3)
        mail.broadcast([0])


@pytest.mark.parametrize(
    ("total", "own_effect", "limit"),
    [
        ("S", True, [30, 20, 10]),
        ("sum(x[j] for j in players)", True, [30, 20, 10]),
        # Firms that take the price as given sell until it is the least unit cost.
        ("S", False, [90, 0, 0]),
    ],
)
def test_a_cost_can_include_the_own_effect_on_the_mean(total, own_effect, limit):
    history = asynag.history(
        {
            "game": MARKET | {"cost": f"c * x - (100 - {total}) * x"},
            "algorithm": {"kind": TwoPoint, "own_effect": own_effect},
            "timing": "rounds",
            "stop": {"rounds": 1000},
        }
    )
    assert history.actions_at(1000).ravel() == pytest.approx(limit, abs=1e-6)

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

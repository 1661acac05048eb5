"""Games that move, and rules in continuous time."""

import asynag
import numpy as np
import pytest


class Drifting(asynag.Game):
    """Each player wants to be at 10 + t."""

    players = 2

    def gradient(self, player, x, mean, t):
        return x - (10 + t)

    def cost(self, player, x, mean, t):
        return (x[0] - (10 + t)) ** 2 / 2


class Flow(asynag.Variant):
    """dx/dt = −2 F."""

    needs_dt = True

    def start(self, me):
        return [0.0]

    def update(self, me, mail):
        assert me.time == pytest.approx(me.updates * me.dt)
        me.descend(2 * me.dt, me.tracked)
        mail.broadcast([0.0])


def test_a_flow_lags_behind_a_ramp_by_its_speed_over_the_gain():
    assert asynag.solve({"game": Drifting}, time=2.5).x == pytest.approx(12.5)
    study = {
        "game": Drifting,
        "algorithm": Flow,
        "runs": 1,
        "samples": 20,
        "timing": {"rounds": True, "dt": 0.05},
        "stop": {"time": "20 s"},
        "measures": {"lag": "x_star[0] - x[0]", "lost": "regret"},
    }
    results = asynag.run(study)
    assert results.runs["final_lag"].item() == pytest.approx(0.5)
    expected = np.mean(0.5 / (10 + np.arange(11, 21)))
    assert results.summary["tracking_error"].item() == pytest.approx(expected)
    assert np.diff(results.curves["lost"])[-1] == pytest.approx(0.5**2 / 2)


def test_dt_needs_rounds():
    with pytest.raises(asynag.InputError, match="dt: 0.01"):
        asynag.run({"algorithm": Flow})

    class Undeclared(Flow):
        needs_dt = False

    with pytest.raises(asynag.PluginError, match="length of a round"):
        asynag.run({"algorithm": Undeclared})


def test_a_cost_of_another_time_than_the_gradient_is_refused():
    class Stale(Drifting):
        def cost(self, player, x, mean):
            return 0.0

    with pytest.raises(asynag.InputError, match="takes the time"):
        asynag.solve({"game": Stale})


def test_an_argument_t_with_a_default_is_not_the_time():
    class Taxed(asynag.Game):
        players = 2

        def gradient(self, player, x, mean, t=3):
            return x - t

    assert asynag.solve({"game": Taxed}, time=9).x == pytest.approx(3)


def test_a_variant_keeps_a_quantity_named_tracking_error():
    class Tracker(Flow):
        quantities = ["tracking_error"]
        tracking_error = 7.0

    study = {"algorithm": Tracker, "runs": 1, "timing": {"rounds": True, "dt": 0.01}}
    study |= {"stop": {"rounds": 3}, "plot": {"y": "tracking_error"}}
    assert asynag.run(study).runs["final_tracking_error"].item() == 7

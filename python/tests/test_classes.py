"""What a class says is what runs, and names that collide are refused."""

import dataclasses
import inspect
from pathlib import Path

import asynag
import numpy as np
import pytest
from conftest import MINE, SMALL, command, define, digests, write

pytestmark = pytest.mark.filterwarnings("error::asynag.ResultWarning")
QUIET = SMALL | {"samples": 200}


class Pull(asynag.Game):
    """Each player wants x = goal, within its bounds."""

    players = 3
    goal = asynag.setting(10.0, "Where it is pulled to.")

    def gradient(self, player, x, mean):
        return x - self.goal


def solved(game):
    return asynag.solve({"game": game}).x.ravel().round(9).tolist()


def test_what_init_sets_is_a_default():
    class Capped(Pull):
        def __init__(self):
            self.players, self.goal, self.upper = 2, 7.0, [4, 8]

    assert solved(Capped) == [4, 7]
    assert solved({"kind": Capped, "upper": 5}) == [5, 5]
    assert asynag.solve({"game": Capped}).game["goal"] == 7


def test_init_may_repeat_the_default():
    class Repeated(Pull):
        count = asynag.setting(2, "Of pulls.")

        def __init__(self):
            self.count = 2

        def gradient(self, player, x, mean):
            return x - self.count

    class Stale(Repeated):
        def __init__(self):
            super().__init__()
            self.twice = 2 * self.count

    assert solved({"kind": Repeated, "count": 3}) == [3, 3, 3]
    with pytest.raises(asynag.ResultWarning, match="replaces `count`.*`twice`"):
        solved({"kind": Stale, "count": 3})


def test_init_and_setup_see_the_settings_of_the_experiment():
    class Early(Pull):
        def __init__(self):
            self.upper = self.goal / 2

    class Late(Pull):
        share = asynag.parameter([0.1, 0.2, 0.3], "Of the goal.")

        def setup(self):
            self.upper = self.goal * self.share

    assert solved({"kind": Early, "goal": 6}) == [3, 3, 3]
    assert solved({"kind": Late, "goal": 20}) == [2, 4, 6]


def test_the_code_sees_the_bound_of_the_experiment():
    class Halfway(Pull):
        upper = 4

        def gradient(self, player, x, mean):
            return x - self.upper / 2

    assert solved({"kind": Halfway, "upper": 8}) == [4, 4, 4]


@pytest.mark.parametrize("options", [{}, {"frozen": True}, {"slots": True}])
def test_a_game_as_an_instance(options):
    @dataclasses.dataclass(**options)
    class Capped(Pull):
        upper: float
        name: str = "capped"

    low, high = Capped(4, "low"), Capped(6, "high")
    study = {"grid": {"game": [low, high]}}
    assert [asynag.solve(study, cell=cell).x[0, 0] for cell in (0, 1)] == [4, 6]
    with pytest.raises(asynag.InputError, match="taken by another plug-in"):
        asynag.solve({"grid": {"game": [Capped(4), Capped(6)]}})


def test_a_class_that_needs_arguments_is_refused():
    class Aim(Pull):
        def __init__(self, goal):
            self.goal = goal

    assert solved(Aim(2.5)) == [2.5] * 3
    with pytest.raises(asynag.InputError, match="give an instance"):
        solved(Aim)


def test_an_instance_in_a_file_is_run_and_verified():
    Path("mine.py").write_text(
        "import asynag\n"
        "class Aim(asynag.Game):\n"
        "    def __init__(self, goal): self.goal = goal\n"
        "    def gradient(self, player, x, mean): return x - self.goal\n"
        "aim = Aim(3)\n"
    )
    write(SMALL | {"game": {"kind": "aim", "players": 4}})
    command("run e.yaml --plugin mine.py")
    assert "ok: 2 runs" in command("verify results/e --plugin mine.py")
    assert asynag.solve("e.yaml", plugins="mine.py").x[0, 0] == pytest.approx(3)


def test_a_variants_step_and_flags_on_self_count():
    class OnSelf(define()):
        def __init__(self):
            self.step = 0.002
            self.lock_step = True

    class InClass(define()):
        step = 0.002
        lock_step = True

    plain, *others = (
        digests(asynag.run(QUIET | {"algorithm": kind}))
        for kind in (define(), OnSelf, OnSelf(), InClass)
    )
    assert others[0] == others[1] == others[2] != plain


def test_what_cannot_count_is_pointed_out():
    class Stale(Pull):
        def __init__(self):
            self.goal = 2.0
            self.twice = 2 * self.goal

    class Computed(Pull):
        half = asynag.setting(1.0, "Of the goal.")

        def __init__(self):
            self.goal = 2 * self.half

    class Grown(Pull):
        def setup(self):
            self.players = 5

    class Spender(Pull):
        def setup(self):
            self.budget = 7

        def gradient(self, player, x, mean):
            return x - self.budget / 2

    class Late(define()):
        def start(self, me):
            self.lock_step = True
            super().start(me)

    with pytest.raises(asynag.ResultWarning, match="replaces `goal`.*`twice`"):
        solved({"kind": Stale, "goal": 3})
    with pytest.raises(asynag.PluginError, match="computes the setting `goal`"):
        solved({"kind": Computed, "half": 3})
    with pytest.raises(asynag.PluginError, match="`setup` changes `players`"):
        solved(Grown)
    with pytest.raises(asynag.ResultWarning, match="`self.budget` makes"):
        solved(Spender)
    with pytest.raises(asynag.ResultWarning, match="`lock_step`, which is too late"):
        asynag.run(QUIET | {"algorithm": Late})


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("a = asynag.setting(1, ''); A = asynag.setting(2, '')", "`a` and `A`"),
        ("Robust = asynag.setting(True, '')", "`robust` and `Robust`"),
        ("Kind = asynag.setting(1, '')", "has a meaning already"),
        ("quantities = ['residual']", "`residual` has the name of a built-in"),
        ("quantities = ['Gap']", "`Gap` has the name of a built-in"),
        ("quantities = ['v', 'V']", "`v` and `V`"),
    ],
)
def test_names_that_collide_are_refused(line, words):
    with pytest.raises(asynag.InputError, match=words):
        asynag.run(SMALL | {"algorithm": define(f"{MINE}\n    {line}")})


@pytest.mark.parametrize(
    ("slip", "meant"),
    [
        ("lockstep", "lock_step"),
        ("centralized", "centralised"),
        ("shared_constraint", "shared_constraints"),
        ("quantites", "quantities"),
    ],
)
def test_a_misspelt_flag_gets_a_warning(slip, meant):
    with pytest.raises(asynag.ResultWarning, match=f"`{slip}`.*`{meant}`"):
        asynag.run(SMALL | {"algorithm": define(f"{MINE}\n    {slip} = True")})


def test_a_name_that_the_code_reads_is_no_slip():
    class Market(Pull):
        power, costs = 1, 2

        def gradient(self, player, x, mean):
            return self.power * x - self.costs

    class Typo(Pull):
        upper_bound = 4

    assert solved(Market) == [2, 2, 2]
    with pytest.raises(asynag.ResultWarning, match="`upper_bound`.*`upper`"):
        solved(Typo)


def test_a_player_knows_its_cost_where_the_game_has_one():
    seen = []

    class Asking(define()):
        def start(self, me):
            seen.append((me.action[0], me.cost([2]), me.cost(2, x=1)))
            super().start(me)

    study = {"algorithm": Asking, "stop": {"time": 10}}
    game = {"kind": "formula", "players": 3, "cost": "(x - 5)^2 + mean * x"}
    asynag.history(study | {"game": game})
    for x, at_its_action, at_one in seen:
        assert (at_its_action, at_one) == pytest.approx(((x - 5) ** 2 + 2 * x, 18))
    assert seen
    with pytest.raises(asynag.PluginError, match="only a gradient"):
        asynag.history(study | {"game": Pull})


def test_a_masked_gradient_is_refused():
    class Masked(Pull):
        def gradient(self, player, x, mean):
            return np.ma.masked_greater(x - 1, -1e99)

    with pytest.raises(asynag.PluginError, match="masked"):
        solved(Masked)


@pytest.mark.parametrize("name", asynag.__all__)
def test_help_explains_every_public_name(name):
    public = getattr(asynag, name)
    assert public.__doc__
    if inspect.isclass(public):
        fields = inspect.get_annotations(public)
        for member in {*vars(public), *fields}:
            if not member.startswith("_"):
                has_own = member not in fields and getattr(public, member).__doc__
                in_class = f"`{member}`" in public.__doc__
                assert has_own or in_class or name == "History", member

"""Short messages and bandwidth, for variants in Python."""

import asynag
import pytest

SMALL = {"runs": 2, "game": {"players": 4, "markets": 2}, "stop": {"time": 400}}
SLOW = {"timing": {"bandwidth": "100 kbit/s"}}


class Mine(asynag.Variant):
    """The built-in `weighted`."""

    step: asynag.Step = asynag.step(0.01)
    options = asynag.push_sum_options()

    def start(self, me):
        self.sum = asynag.PushSum(me, me.tracked, self.options)

    def update(self, me, mail):
        self.sum.read(mail)
        me.descend(self.step.at(me.updates) * self.sum.weight, self.sum.estimate)
        self.sum.send(me.tracked, mail)


@pytest.mark.parametrize("compression", ["auto", {"bits": 6}])
def test_a_class_is_compressed_like_a_built_in_variant(compression):
    grid = {"algorithm.kind": [Mine, "weighted"]}
    study = SMALL | SLOW | {"algorithm": {"compression": compression}, "grid": grid}
    rows = asynag.run(study).runs.select("digest", "bits").rows()
    assert rows[:2] == rows[2:]
    with pytest.raises(asynag.InputError, match="cannot lose"):
        asynag.run(study | {"timing": {"loss": 0.1}})


def test_a_setting_of_its_own_keeps_the_name_compression():
    class Own(Mine):
        compression: float = asynag.setting(0.5, "It means something else.")

    own = {"algorithm": {"kind": Own, "compression": 0.25}}
    digests = asynag.run(SMALL | own).runs["digest"].to_list()
    assert digests == asynag.run(SMALL | {"algorithm": Mine}).runs["digest"].to_list()


class Charging(Mine):
    def update(self, me, mail):
        super().update(me, mail)
        mail.charge(10 + 5 * (me.updates % 2))


def test_under_a_bandwidth_charges_must_be_declared():
    with pytest.raises(asynag.Error, match="message_bits"):
        asynag.run(SMALL | SLOW | {"algorithm": Charging})

    class Declared(Charging):
        message_bits = [10, 15]

    quick = asynag.run(SMALL | SLOW | {"algorithm": Declared}).runs["updates"]
    full = asynag.run(SMALL | SLOW | {"algorithm": Mine}).runs["updates"]
    assert quick.sum() > full.sum()

"""Code that cannot repeat itself is pointed out, and all other code uses every core."""

import importlib
import os
import sys
import warnings
from pathlib import Path

import asynag
import numpy as np
import pytest
from conftest import MINE, SMALL, command, define, digests, write

pytestmark = pytest.mark.filterwarnings("error::asynag.ResultWarning")
STUDY = SMALL | {"runs": 4, "samples": 200}


def with_factor(definitions, factor="factor()"):
    """Algorithm 1, with its step times an expression."""
    return MINE.replace("FACTOR = 1.0", definitions).replace("FACTOR", factor)


COUNTER = (
    "class Count:\n    calls = 0\ndef factor():\n    Count.calls += 1\n    return "
)


@pytest.mark.parametrize(
    ("definitions", "suspect"),
    [
        (COUNTER + "1 / (1 + Count.calls / 500)", "`Count.calls`"),
        ("n = 0\ndef factor():\n    global n\n    n += 1\n    return n % 7 / 7", "`n`"),
        ("import numpy\nfactor = lambda: numpy.random.rand()", "`numpy.random`"),
        ("import random\nfactor = lambda: random.random()", "`random`"),
        ("import numpy\nrng = numpy.random.default_rng(1)\nfactor = rng.random", ""),
        ("import numpy\nfactor = lambda: numpy.random.default_rng().random()", ""),
        ("import time\nfactor = lambda: time.perf_counter() % 1", ""),
    ],
)
@pytest.mark.parametrize("jobs", [1, 2])
def test_state_and_unseeded_numbers_are_pointed_out(definitions, suspect, jobs):
    study = STUDY | {"algorithm": define(with_factor(definitions))}
    for _ in range(2):
        with pytest.warns(asynag.ResultWarning, match=f"cannot be repeated.*{suspect}"):
            assert asynag.run(study, jobs=jobs, store="store").cached == 0


@pytest.mark.parametrize("factor", ["1 / Count.calls", "1 + (Count.calls > 2000)"])
def test_jobs_do_not_change_what_code_with_state_gives(factor):
    found = []
    for jobs in (1, None, 2):
        mine = define(with_factor(COUNTER + factor))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            study = STUDY | {"algorithm": mine, "stop": {"time": 2000}}
            found.append(digests(asynag.run(study, jobs=jobs)))
    assert found[0] == found[1] == found[2]


def test_noise_in_any_cell_is_found():
    source = with_factor("import numpy", "(1 + self.noise * numpy.random.rand())")
    mine = define(f"{source}\n    noise = asynag.setting(0.0, '')")
    with pytest.raises(asynag.ResultWarning, match="random"):
        asynag.run(STUDY | {"algorithm": mine, "grid": {"algorithm.noise": [1, 0]}})


def test_a_game_that_is_drawn_without_a_seed_is_pointed_out():
    class Drawn(asynag.Game):
        def setup(self):
            self.goal = np.random.default_rng().random(self.players)

        def gradient(self, player, x, mean):
            return x - self.goal[player]

    with pytest.raises(asynag.ResultWarning, match="two different games"):
        asynag.run(STUDY | {"game": Drawn})


def test_a_rehearsal_leaves_no_trace():
    steps = []

    class Logging(define()):
        def update(self, me, mail):
            steps.append(me.id)
            return super().update(me, mail)

    results = asynag.run(STUDY | {"algorithm": Logging})
    assert len(steps) == results.runs["updates"].sum()


@pytest.mark.parametrize(
    "definitions",
    [
        "load = 1.0\ndef factor(): return load",
        "import dataclasses\n@dataclasses.dataclass(slots=True)\nclass Box:\n    v: float = 1.0\ndef factor(): return Box().v",
        "import functools\n@functools.cache\ndef factor(n=3): return factor(n - 1) if n else 1.0",
        "import logging\nlog = logging.getLogger('mine')\ndef factor(): return log.debug('asked') or 1.0",
        "import pandas\ntable = pandas.DataFrame({'v': [1.0]})\ndef factor(): return table.at[0, 'v']",
        "import networkx\npath = networkx.path_graph(2)\ndef factor(): return path.degree[0]",
        "def factor():\n    import colorsys\n    return colorsys.ONE_THIRD * 3",
    ],
)
def test_harmless_code_is_stored_and_uses_two_jobs(definitions):
    first, again = (
        asynag.run(
            STUDY | {"algorithm": define(with_factor(definitions))},
            store="store",
            jobs=jobs,
        )
        for jobs in (2, 1)
    )
    assert (first.cached, again.cached) == (0, 4)
    assert digests(again) == digests(asynag.run(STUDY | {"algorithm": define()}))


@pytest.mark.parametrize(
    "hidden", ["float(os.environ['GAIN'])", "eval('float(os.environ[\"GAIN\"])')"]
)
def test_an_edit_that_the_key_misses_is_seen_by_the_witness(hidden, monkeypatch):
    study = STUDY | {
        "algorithm": define(with_factor("import os", hidden)),
        "tune": {"runs": 2, "algorithm.step": [0.001, 0.002]},
    }
    warnings.filterwarnings("ignore", ".*at the edge of its candidates")
    found = []
    for gain in ("1", "1.5", "1"):
        monkeypatch.setenv("GAIN", gain)
        found.append(asynag.run(study, store="store"))
        assert digests(found[-1]) == digests(asynag.run(study))
    assert [results.simulated for results in found] == [8, 8, 0]


def test_an_object_that_cannot_be_inspected_still_runs():
    odd = (
        "class Odd:\n"
        "    @property\n"
        "    def __dict__(self): raise RuntimeError('no')\n"
        "odd = Odd()"
    )
    study = STUDY | {"algorithm": define(with_factor(odd, "bool(odd)"))}
    with pytest.warns(asynag.ResultWarning, match="cannot be inspected"):
        assert asynag.run(study, store="store").simulated == 4


def test_the_code_that_calls_asynag_is_no_plug_in():
    Path("study.py").write_text(
        with_factor("import study\nGAIN = 1.0", "study.GAIN")
        + f"def main(): return asynag.run({STUDY} | dict(algorithm=Mine), store='store')"
    )
    sys.path.insert(0, os.getcwd())
    try:
        study = importlib.import_module("study")
        assert [study.main().cached for _ in range(2)] == [0, 4]
    finally:
        del sys.modules["study"]


def test_a_file_that_only_a_worker_reads_stops_the_storing():
    Path("late").write_text("1")
    late = "(float(open('late').read()) if me.updates == 150 else 1)"
    study = STUDY | {"algorithm": define(with_factor("", late))}
    for _ in range(2):
        with pytest.warns(asynag.ResultWarning, match="reads the file `late`"):
            assert asynag.run(study, store="store", jobs=2).cached == 0


@pytest.mark.parametrize("folder", ["lab", "site-packages"])
@pytest.mark.parametrize("extra", ["", "import threading\nLOCK = threading.Lock()"])
def test_a_package_uses_two_jobs_and_its_edits_are_seen(folder, extra):
    Path(folder, "methods").mkdir(parents=True)
    Path(folder, "methods/gains.py").write_text(f"{extra}\nGAIN = 1.0")
    note = "open(f'{os.getpid()}.pid', 'w').close()"
    source = with_factor("import os\nfrom . import gains", "gains.GAIN").replace(
        "def start(self, me):", f"def start(self, me):\n        {note}"
    )
    Path(folder, "methods/__init__.py").write_text(source)
    sys.path.insert(0, str(Path(folder).resolve()))
    try:
        methods = importlib.import_module("methods")
        study = STUDY | {"runs": 8, "algorithm": methods.Mine}
        first = digests(asynag.run(study, jobs=2))
        assert {int(path.stem) for path in Path().glob("*.pid")} - {os.getpid()}
        methods.gains.GAIN = 1.5
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            edited = digests(asynag.run(study, jobs=2))
        assert first != edited == digests(asynag.run(study, jobs=1))
    finally:
        del sys.modules["methods"], sys.modules["methods.gains"]


def test_the_command_line_warns_and_refuses_to_share_out():
    Path("mine.py").write_text(with_factor("import random", "random.random()"))
    write(STUDY | {"algorithm": "mine"})
    said = command("run e.yaml --plugin mine.py")
    assert "warning: runs of `mine` cannot be repeated" in said
    assert "cannot be shared out" in command(
        "run e.yaml --plugin mine.py --shard 1/2", 2
    )

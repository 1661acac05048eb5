"""No edit is served an old run, and no file causes code to run."""

import hashlib
from pathlib import Path

import asynag
import pytest
from conftest import BINARY, MINE, SMALL, command, define, digests, write


def run(source):
    return asynag.run(
        SMALL | {"samples": 200, "algorithm": define(source)}, store="store"
    )


@pytest.mark.parametrize(
    "factor",
    [
        "FACTOR = VALUE",
        "import numpy\nTABLE = numpy.full(5000, VALUE)\ndef factor(): return TABLE[2500]",
        "def outer(value): return lambda: value\nfactor = outer(VALUE)",
        "def factor(value={'a': [VALUE]}): return value['a'][0]",
        "import dataclasses\n@dataclasses.dataclass\nclass Box:\n    value: float\nbox = Box(VALUE)\ndef factor(): return box.value",
        "import functools\nfactor = functools.partial(min, VALUE, 9)",
    ],
)
def test_every_edit_in_a_notebook_gets_new_runs(factor):
    source = MINE.replace("FACTOR = 1.0", factor).replace(
        "FACTOR *", "factor() *" if "factor" in factor else "FACTOR *"
    )
    first, again, edited = (
        run(source.replace("VALUE", value)) for value in ("1.0", "1.0", "1.5")
    )
    assert [results.simulated for results in (first, again, edited)] == [2, 0, 2]
    assert digests(first) == digests(again) != digests(edited)


@pytest.mark.parametrize(
    "reading",
    [
        "float(open('factor').read())",
        "numpy.loadtxt('factor')",
        "float(pathlib.Path('factor').read_text())",
    ],
)
def test_code_that_reads_a_file_is_not_stored(reading):
    source = MINE.replace("FACTOR = 1.0", "import numpy, pathlib").replace(
        "FACTOR", reading
    )
    found = []
    for value in ("1", "1.5"):
        Path("factor").write_text(value)
        with pytest.warns(asynag.ResultWarning, match="not stored"):
            found.append(digests(run(source)))
    assert found[0] != found[1]


def test_a_plugin_on_the_command_line():
    Path("helper.py").write_text("FACTOR = 1.0")
    Path("mine.py").write_text(
        MINE.replace("FACTOR = 1.0", "import helper").replace("FACTOR", "helper.FACTOR")
    )
    write(SMALL | {"algorithm": "mine"})
    assert "unknown name `mine`" in command("run e.yaml", 2)
    assert "cannot run Python" in command("run e.yaml --plugin mine.py", 2, BINARY)
    for share in ("1/2", "2/2"):
        assert "1 runs simulated" in command(
            f"run e.yaml --plugin mine.py --shard {share}"
        )
    assert "0 runs simulated" in command("--plugin=mine.py run e.yaml")
    assert f"--plugin={Path('mine.py').resolve()}" in command(
        "submit e.yaml --plugin mine.py --tasks 2 --dry-run"
    )
    assert hashlib.sha256(Path("mine.py").read_bytes()).hexdigest() in command(
        "verify results/e", 2
    )
    assert "ok: 2 runs" in command("verify results/e --plugin mine.py")
    Path("helper.py").write_text("FACTOR = 1.25")
    assert "DIFFERS" in command("verify results/e --plugin mine.py", 1)
    assert "2 runs simulated" in command("run e.yaml --plugin mine.py")

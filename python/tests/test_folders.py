"""A results folder holds its plug-ins' code, and never runs it unasked."""

import json
import linecache
import platform
import shutil
import sys
from pathlib import Path

import asynag
import numpy as np
import pytest
from conftest import BINARY, MINE, SMALL, command, digests, write

PLUGIN = (
    MINE.replace("FACTOR = 1.0", "from tools.factors import FACTOR\nimport unused")
    + '    citation = "A note on steps, unpublished"\n'
)


@pytest.fixture
def study():
    """Results of a plug-in and of a built-in variant. The code is then moved away."""
    Path("code/tools").mkdir(parents=True)
    Path("code/mine.py").write_text(PLUGIN)
    Path("code/unused.py").write_text("import networkx")
    Path("code/unrelated.py").write_text("")
    Path("code/tools/__init__.py").write_text("")
    Path("code/tools/factors.py").write_text("from .base import ONE as FACTOR")
    Path("code/tools/base.py").write_text("ONE = 1.0")
    write(
        SMALL
        | {
            "grid": {"algorithm.kind": ["mine", "weighted"]},
            "claims": [{"reaches": "all"}],
        }
    )
    command("run e.yaml --plugin code/mine.py")
    shutil.move("code", "elsewhere")
    return Path("results/e")


def test_the_folder_holds_all_imported_modules_and_the_versions(study):
    code = study / "inputs/code"
    copies = sorted(path.relative_to(code).as_posix() for path in code.rglob("*.py"))
    assert copies == [
        "mine.py",
        "tools/__init__.py",
        "tools/base.py",
        "tools/factors.py",
        "unused.py",
    ]
    (entry,) = json.loads((study / "manifest.json").read_text())["plugins"]
    assert entry["packages"]["Python"] == platform.python_version()
    assert entry["packages"]["numpy"] == np.__version__
    assert "networkx" in entry["packages"]


def test_the_printed_command_confirms_everything_and_leaves_no_trace(study):
    verdict = command("verify results/e", program=BINARY)
    printed = next(line for line in verdict.splitlines() if "--plugin" in line)
    arguments = printed.strip().removeprefix("asynag ")
    assert "files match" in command(f"{arguments} --strict")
    assert not list(study.rglob("__pycache__"))


def test_without_the_plugin_the_other_cells_are_checked(study):
    assert "ok in part: 2 of 4 runs recomputed" in command("verify results/e")
    assert "NOT CONFIRMED" in command("verify results/e --strict", 1)
    assert asynag.verify(study) and not asynag.verify(study, strict=True)

    runs = (study / "runs.csv").read_text().splitlines()
    runs[-1] += "0"
    (study / "runs.csv").write_text("\n".join(runs) + "\n")
    assert "run 1: bits_to_target is" in command("verify results/e", 1)


def test_a_changed_module_is_named(study):
    Path("elsewhere/tools/base.py").write_text("ONE = 1.25")
    verdict = command("verify results/e --plugin elsewhere/mine.py", 1)
    assert "DIFFERS" in verdict and "tools/base.py has changed" in verdict

    Path("elsewhere/tools/base.py").write_text("ONE = 1.0  # as before")
    verdict = command("verify results/e --plugin elsewhere/mine.py")
    assert "no run changed" in verdict and "tools/base.py has changed" in verdict
    command("verify results/e --plugin elsewhere/mine.py --strict", 1)


def test_the_citation_needs_no_plugin(study):
    assert "A note on steps, unpublished" in command("cite results/e", program=BINARY)


def test_a_folder_runs_only_with_the_code_that_the_user_names(study):
    assert "--plugin results/e/inputs/code/mine.py" in command("check results/e", 2)
    command("run results/e --plugin results/e/inputs/code/mine.py --out again")
    assert Path("again/e/manifest.json").read_text() == (
        (study / "manifest.json").read_text()
    )


def test_every_function_takes_a_folder_for_an_experiment():
    cycle = {"matrix": np.roll(np.eye(4), 1, axis=1), "rows": "senders"}
    experiment = SMALL | {"network": cycle}
    results = asynag.run(experiment)
    results.save("paper")
    assert digests(asynag.run("paper")) == digests(results)
    assert (asynag.solve("paper").x == asynag.solve(experiment).x).all()
    assert (asynag.history("paper").x == asynag.history(experiment).x).all()
    assert asynag.audit("paper") == asynag.audit(experiment)
    assert asynag.verify("paper", strict=True).absent == []


def test_a_module_that_was_edited_after_its_import_gets_a_warning():
    Path("edited.py").write_text(MINE)
    sys.path.append(str(Path.cwd()))
    mine = __import__("edited").Mine
    Path("edited.py").write_text(MINE.replace("me.action - ", "me.action - 2 * "))
    with pytest.warns(asynag.ResultWarning, match="edited.py was edited after"):
        asynag.run(SMALL | {"samples": 200, "algorithm": mine})


def test_a_notebooks_cell_is_kept_for_reading(monkeypatch):
    lines = MINE.splitlines(keepends=True)
    monkeypatch.setitem(linecache.cache, "<cell>", (len(MINE), None, lines, "<cell>"))
    notebook = {"__name__": "notebook"}
    exec(compile(MINE, "<cell>", "exec"), notebook)
    asynag.run(SMALL | {"samples": 200, "algorithm": notebook["Mine"]}).save("paper")

    assert Path("paper/inputs/code/notebook-cell-1.py").read_text() == MINE
    assert asynag.verify("paper", plugins=notebook["Mine"], strict=True)
    with pytest.raises(asynag.InputError, match="holds no file to load"):
        asynag.verify("paper")

"""The examples of the manual run, as a script and in a notebook."""

import re
import subprocess
import sys

import nbformat
import pytest
from conftest import ROOT
from nbclient import NotebookClient


def examples(page, language="python"):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.mark.parametrize(
    "page",
    [page for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")] if examples(page)],
    ids=lambda page: page.name,
)
def test_the_examples_print_what_the_page_shows(page, tmp_path):
    (tmp_path / "page.py").write_text("\n".join(examples(page)))
    printed = subprocess.check_output([sys.executable, "page.py"], encoding="utf-8")
    for shown in examples(page, "text"):
        assert shown in printed


def execute(notebook):
    # Over local sockets, so that the kernel opens no port.
    client = NotebookClient(notebook, kernel_name="python3")
    client.km = client.create_kernel_manager()
    client.km.transport = "ipc"
    client.execute(cleanup_kc=True)


def test_the_notebook_makes_its_figure_without_a_warning(tmp_path):
    notebook = nbformat.read(ROOT / "docs/from-cost-to-figure.ipynb", as_version=4)
    execute(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert "ResultWarning" not in str(outputs)
    assert outputs[-1].data["text/plain"].startswith("ok: 60 runs")
    assert (tmp_path / "households.pdf").is_file()


def test_a_notebook_stores_by_code_and_shows_figures(tmp_path):
    from conftest import MINE

    study = "asynag.run({'runs': 2, 'algorithm': Mine}, store='store', jobs=2)"
    cells = [
        MINE,
        study,
        MINE,
        f"{study}.simulated",
        "FACTOR = 1.5",
        f"{study}.simulated",
    ]
    notebook = nbformat.v4.new_notebook(
        cells=list(map(nbformat.v4.new_code_cell, cells))
    )
    execute(notebook)
    shown = [cell.outputs[-1].data for cell in notebook.cells[1::2]]
    assert "<img" in shown[0]["text/html"] and [
        data["text/plain"] for data in shown[1:]
    ] == ["0", "2"]

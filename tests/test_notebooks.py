"""The notebooks run as they are committed, and draw their plots."""

import os
import shutil
import sys
from pathlib import Path

import pytest

from tests.conftest import ROOT

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
SHOWN = {"1": "http://www.wikidata.org/entity/Q4985", "2": "Wrote model.json", "3": "precision"}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_plots(path, examples, monkeypatch, tmp_path):
    if "learning" in path.name:
        pytest.importorskip("dedupe")
    notebook = nbformat.read(path, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in code), "Clear the outputs before committing"
    shutil.copytree(examples, "examples")
    Path("notebooks").mkdir()
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))

    nbclient.NotebookClient(notebook, startup_timeout=600, resources={"metadata": {"path": "notebooks"}}).execute()

    outputs = [output for cell in code for output in cell.outputs]
    text = "".join(output.get("text") or output.get("data", {}).get("text/plain", "") for output in outputs)
    assert "Error" not in text
    assert SHOWN[path.name[0]] in text
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert not list(Path("notebooks").iterdir())

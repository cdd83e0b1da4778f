import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from traitlets.config import Config

import sdpd

NOTEBOOK = Path(__file__).parents[3] / "docs/python.ipynb"


def test_the_notebook_finds_the_wavelength_and_the_diffusivity(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", sdpd.__path__[0] + "/..")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    no_ports = Config({"KernelManager": {"transport": "ipc", "ip": str(tmp_path / "kernel")}})
    NotebookClient(notebook, timeout=300, config=no_ports).execute(cwd=tmp_path)
    nbformat.write(notebook, tmp_path / NOTEBOOK.name)  # to look at after a failure

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    text = "".join(output.get("text", "") for output in outputs)
    assert "Warning" not in text
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3
    measured, theory = map(float, re.search(r"wavelength is ([\d.]+), and linear theory gives ([\d.]+)", text).groups())
    assert measured == pytest.approx(theory, rel=0.05)
    assert float(re.search(r"D = ([\d.]+)", text)[1]) == pytest.approx(0.7, rel=0.02)

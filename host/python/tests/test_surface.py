import numpy as np
import pytest
from numpy.testing import assert_allclose

import sdpd

CASE = """
domain = { size = [4, 2], spacing = 0.25 }
species = { A = { diffusivity = 1 }, S = { on = "y_min", initial = "x" } }
reactions = [{ equation = "S -> A", k = 1 }]
boundary = { y_min.type = "wall", y_max.type = "wall" }
time.end = 1
"""


@pytest.fixture
def case(tmp_path):
    (tmp_path / "case.toml").write_text(CASE)
    return tmp_path / "case.toml"


def test_a_surface_species_is_read_and_set_by_patch(case):
    with sdpd.Simulation(case, backend="cpu") as sim:
        assert list(sim.surface) == ["x", "y", "area", "S"]
        assert_allclose(sim["S"], sim.surface["x"])
        sim["S"] = 2
        with pytest.raises(sdpd.InputError, match="not a grid"):
            sim["S"] = sim.grid("S")
        sim.run(progress=False)
        assert_allclose(sim.grid("S")[0], 2 / np.e, rtol=1e-5)
        assert_allclose(sim["A"].sum() * 0.25**2 + sim["S"] @ sim.surface["area"], 8, rtol=1e-12)


@pytest.mark.parametrize("form", ["vtk", "grid"])
def test_a_saved_frame_has_its_surface(case, command, tmp_path, form):
    done = command("run", case, "--backend", "cpu", "--out", tmp_path / "run", "--set", f"output.formats=[{form}]")
    assert done.returncode == 0, done.stderr
    frame = sdpd.open(tmp_path / "run").frames[-1]
    assert_allclose(frame["S"], frame.surface["x"] / np.e, rtol=1e-5)


def test_a_case_with_none_has_no_columns(sim):
    assert sim.surface == {}


def test_a_fluid_species_may_be_called_area(case):
    case.write_text(CASE.replace("A", "area"))
    with sdpd.Simulation(case, backend="cpu") as sim:
        sim["area"] = 3
        assert_allclose(sim["area"], np.full(128, 3))

import io
import warnings

import numpy as np
import pandas
import pytest
from matplotlib.image import imread
from numpy.testing import assert_allclose, assert_array_equal

import sdpd
from sdpd import _toml


@pytest.mark.parametrize("backend", ["cpu", "gpu"])
def test_a_wave_from_an_array_decays_as_in_theory(decay, backend):
    q = 2 * np.pi / 8
    with sdpd.Simulation(decay, set={"parameters.k": np.float32(0.5)}, backend=backend) as sim:
        assert backend.upper() in sim.engine
        sim["A"] = 2 + np.cos(q * sim["x"])
        sim.run()
        sim.parameters["k"] = 2
        sim.run(until=1.5)
        wave = 2 + np.cos(q * sim["x"]) * np.exp(-0.5 * q**2 * 1.5)
        assert_allclose(sim["A"], wave * np.exp(-0.5 - 2 * 0.5), rtol=0.01)
        assert (sim.time, dict(sim.parameters)) == (1.5, {"D": 0.5, "k": 2})
        series = pandas.DataFrame(sim.series)
        t = series["time"]
        assert_allclose(series["mean_A"], 2 * np.exp(-0.5 * t - 1.5 * np.maximum(t - 1, 0)), rtol=0.002)
        assert series["step"].dtype == np.int64 and series["step"].iloc[-1] == sim.steps > 0


def test_a_grid_is_indexed_y_x(sim):
    y, x = 1.125 + 0.25 * np.arange(16), -1.875 + 0.25 * np.arange(32)
    assert list(sim.axes) == ["y", "x"] and sim.fields == ["x", "y", "vx", "vy", "density", "A"]
    assert_allclose(sim.axes["x"], x)
    assert_allclose(sim.axes["y"], y)
    assert_allclose(sim.grid("A"), x + 10 * y[:, None])
    assert "A" in sim and "B" not in sim


def test_a_grid_goes_in_and_comes_out_in_3d_around_a_solid(decay):
    settings = {"domain": {"size": [4, 3, 2.5], "origin": [0, 0, 0]}, "solids": [{"distance": "hypot(x - 2, y - 1.5) - 0.8"}]}
    with sdpd.Simulation(decay, set=settings, backend="cpu") as sim:
        z, y, x = np.meshgrid(*sim.axes.values(), indexing="ij")
        sim["A"] = x + 10 * y + 100 * z
        assert_allclose(sim["A"], sim["x"] + 10 * sim["y"] + 100 * sim["z"])
        assert_allclose(sim.grid("A"), np.where(np.hypot(x - 2, y - 1.5) < 0.8, np.nan, x + 10 * y + 100 * z))


@pytest.mark.parametrize("values", [3, True, [1, 2] * 256, np.arange(1024, dtype=">i2")[::-2], np.ones(512, "f4") / 4])
def test_any_real_array_can_be_set(sim, values):
    sim["A"] = values
    sim["A"] += 1
    assert_array_equal(sim["A"], np.zeros(512) + values + 1)


@pytest.mark.parametrize("name, values, words", [
    ("A", np.ones(3), "3 values, and the fluid has 512"),
    ("A", [], "0 values"),
    ("A", np.ones((32, 16)), r"\(32, 16\), and a grid \[y, x\] has \(16, 32\)"),
    ("A", np.nan, "not a finite number"),
    ("A", np.ma.masked_less(np.arange(512), 3), "not a finite number"),
    ("A", 1j, "real numbers"),
    ("A", "x", "real numbers"),
    ("density", 1, "the choices are vx, vy, A"),
])
def test_a_refused_field_changes_nothing(sim, name, values, words):
    before = sim["A"]
    with pytest.raises(sdpd.InputError, match=words):
        sim[name] = values
    assert_array_equal(sim["A"], before)


def test_other_refusals_leave_it_usable(sim):
    with pytest.raises(KeyError, match='^there is no field "a"; did you mean A'):
        sim["a"]
    assert sim.parameters.get("K") is None
    for value, words in [(np.inf, "not a finite number"), ([1, 2], "one number"), (-1, "^with D = -1: species.A.diffusivity")]:
        with pytest.raises(sdpd.InputError, match=words):
            sim.parameters["D"] = value
    for until in [-1, np.nan, np.inf]:
        with pytest.raises(sdpd.InputError, match="cannot advance"):
            sim.run(until)
    sim.run(0)
    sim.run(0.5)
    assert sim.time == 0.5


@pytest.mark.parametrize("case, key, value", [("turing", "fluid.kt", 1), ("turing", "fluid.kT", -1), ("turin", "title", "a")])
def test_bad_input_has_the_message_of_the_command(command, case, key, value):
    with pytest.raises(ValueError) as raised:
        sdpd.Simulation(case, set={key: value}, backend="cpu")
    assert f"sdpd: {raised.value}\n" == command("check", case, "--set", f"{key}={value}", "--backend", "cpu").stderr


@pytest.mark.parametrize("fluid, words", [({"kT": -1}, "^fluid.kT: "), ({"kT": None}, "^fluid.kT: .* not None")])
def test_a_dict_is_refused_by_key(decay, fluid, words):
    with pytest.raises(sdpd.InputError, match=words) as raised:
        sdpd.Simulation({**decay, "fluid": fluid}, backend="cpu")
    assert raised.value.key == "fluid.kT"


def test_a_dict_is_the_file_that_it_is_shaped_like(tmp_path):
    tomllib = pytest.importorskip("tomllib")
    case = {"title": 'a "b" \\ \n α 🙂', "domain": {"size": [4, 4], "spacing": 0.25}, "fluid": {"osmotic": False},
            "species": {"α": {"initial": 1}, "B": {}}, "reactions": [{"equation": "α -> B", "k": 1e-1}], "time": {"end": 1}}
    assert tomllib.loads(_toml.document(case)) == case
    (tmp_path / "c.toml").write_text(_toml.document({**case, "title": "a"}))
    for source in [{**case, "title": "a"}, tmp_path / "c.toml"]:
        with sdpd.Simulation(source, backend="cpu") as sim:
            sim.run()
            assert_allclose(sim["B"], 1 - np.exp(-0.1), rtol=1e-3)


def test_a_warning_comes_once_at_the_line_of_the_caller(command):
    settings = {"domain.size": [4, 4], "fluid.velocity": [40, 0], "fluid.acceleration": [1, 0]}
    with pytest.warns(sdpd.SimulationWarning) as caught, sdpd.Simulation("turing", set=settings, backend="cpu") as sim:
        sim.run(until=0.002)
    printed = command("check", "turing", "--backend", "cpu", *(f"--set={each}" for each in _toml.overrides(settings))).stderr
    texts = [str(each.message) for each in caught]
    assert f"warning: {texts[0]}\n" in printed and len(set(texts)) == len(texts)
    assert {each.filename for each in caught} == {__file__}


def test_a_checkpoint_revives_a_run_that_blew_up(decay, tmp_path, monkeypatch):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sdpd.SimulationWarning)
        with sdpd.Simulation(decay, set={"species.A": {"initial": 1, "source": "A^2"}, "time.end": 0.5}, backend="cpu") as sim:
            monkeypatch.chdir(tmp_path)
            sim.save("state")
            with pytest.raises(sdpd.RunError, match="at t = "):
                sim.run(until=2)
            sim.restore(tmp_path / "state")
            sim.run()
            assert_allclose(sim["A"], 2, rtol=0.01)


def test_a_picture_shows_itself(sim, tmp_path):
    picture = sim.picture(bare=True, colormap="gray", size=[64, 32])
    grey = imread(io.BytesIO(picture._repr_png_()))[..., 0]
    assert grey.shape == (32, 64) and grey[2, -3] > 0.8 and grey[-3, 2] < 0.2  # A = x + 10 y
    picture.save(tmp_path / "a.png")
    assert (tmp_path / "a.png").read_bytes() == picture.png
    with pytest.raises(sdpd.InputError, match="did you mean colormap"):
        sim.picture(colourmap="gray")


def test_bodies_are_read_as_they_move(sim):
    assert sim.bodies == {}
    bead = {"name": "bead", "distance": "hypot(x, y) - 1", "positions": [[2, 2], [5, 6]], "velocity": [0.5, 0]}
    case = {"domain": {"size": [8, 8], "spacing": 0.25}, "bodies": [bead], "time": {"end": 0.02}}
    with sdpd.Simulation(case, backend="cpu") as moving:
        moving.run(progress=False)
        assert list(moving.bodies["name"]) == ["bead", "bead"] and list(moving.bodies["id"]) == [0, 1]
        assert_allclose(moving.bodies["x"], [2.01, 5.01])

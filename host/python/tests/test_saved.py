import json
import os
import pickle
import shutil
import signal
from pathlib import Path

import numpy as np
import pandas
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sdpd

STORED = Path(__file__).parents[3] / "cmd/sdpd/testdata"
CASE = """
[domain]
size = [8, 4]
spacing = 0.25
origin = [-2, 1]
[fluid]
velocity = [0.3, -0.4]
[species]
A = { initial = "2", source = "-A" }
B = { initial = "y" }
[measure]
total = { integral = "A" }
u = { profile = "vx", along = "y", bins = 4 }
[time]
end = 0.1
[output]
every = 0.05
series_every = 0.025
"""


@pytest.fixture(scope="module")
def folders(tmp_path_factory, command):
    root = tmp_path_factory.mktemp("runs")
    (root / "case.toml").write_text(CASE)
    for format in ["vtk", "csv", "grid", "png"]:
        done = command("run", root / "case.toml", "--out", root / format, "--backend=cpu", f"--set=output.formats=[{format}]")
        assert done.returncode == 0, done.stderr
    return root


def read_csv(path):
    return pandas.read_csv(path, float_precision="round_trip")


def test_series_and_profiles_are_those_of_the_files_and_of_a_simulation(folders):
    run = sdpd.open(folders / "vtk")
    series = pandas.DataFrame(run.series)
    pandas.testing.assert_frame_equal(series, read_csv(run.path / "series.csv"), check_dtype=False, check_exact=True)
    assert_allclose(series["total"], 64 * np.exp(-series["time"]), rtol=1e-3)
    assert_allclose(pandas.DataFrame(run.profiles["u"])[["y", "u"]], [[y, 0.3] for y in (1.5, 2.5, 3.5, 4.5)])
    with sdpd.Simulation(folders / "case.toml", backend="cpu") as sim:
        sim.run()
        assert series.equals(pandas.DataFrame(sim.series))
        assert_array_equal(sim.profiles["u"]["u"], run.profiles["u"]["u"])
        assert_array_equal(sim["x"], run.frames[-1]["x"])
    assert run.bodies == {}


@pytest.mark.parametrize("format", ["vtk", "csv", "grid"])
def test_fields_over_time(folders, format):
    run = sdpd.open(folders / format)
    a = run.to_xarray("A")
    assert a.dims == ("time", "y", "x") and a.shape == (3, 16, 32) and a.name == "A"
    assert abs(a - 2 * np.exp(-a.time)).max() < 1e-3
    data = run.frames[::2].to_xarray()
    assert list(data) == ["vx", "vy", "density", "A", "B"] and list(data.time) == [0, 0.1]
    assert abs(data.B[0] - data.y).max() < 1e-12 and data.x[0] == -1.875
    for name, value in [("vy", -0.4), ("speed", 0.5), ("y", data.B[0])]:
        assert_allclose(run.frames[-1].grid(name), value)
    with pytest.raises(sdpd.UnknownName, match="did you mean A"):
        run.frames[0].grid("a")


def test_what_was_not_saved_is_named(folders):
    frame, pictures = sdpd.open(folders / "grid").frames[0], sdpd.open(folders / "png")
    for ask in [lambda: frame["A"], frame.picture]:
        with pytest.raises(sdpd.InputError, match="only as a grid"):
            ask()
    assert list(pictures.frames) == [] and pictures.series["time"][-1] == 0.1
    with pytest.raises(IndexError, match="output.formats"):
        pictures.frames[-1]
    with pytest.raises(sdpd.InputError, match="holds no run"):
        sdpd.open(folders / "nowhere")


@pytest.mark.parametrize("name", ["version1", "version1-flow", "version2"])
def test_stored_versions(name):
    run = sdpd.open(STORED / name, backend="cpu")
    assert run.summary == json.loads((run.path / "run.json").read_text())
    assert_array_equal(pandas.DataFrame(run.series), read_csv(run.path / "series.csv"))
    assert_array_equal(run.frames.times, read_csv(run.path / "frames.csv")["time"])
    last, text = run.frames[-1], read_csv(run.path / "frames/000001.csv")
    assert last.fields == list(text)[1:] and run.profiles == {}
    for field in last:
        assert_array_equal(last[field], text[field])
    assert last.picture().png.startswith(b"\x89PNG")


@pytest.mark.parametrize("format, ending", [("vtk", "vtu"), ("grid", "vti")])
def test_a_damaged_file_fails_only_when_it_is_read(folders, tmp_path, format, ending):
    folder = shutil.copytree(folders / format, tmp_path / "run")
    os.truncate(folder / f"frames/000001.{ending}", 1500)
    (folder / "series.csv").unlink()
    run = sdpd.open(folder)
    assert_allclose(run.frames[0].grid("A"), 2)
    with pytest.raises(sdpd.InputError, match=f"000001.{ending}: is cut short"):
        run.frames[1].grid("A")
    with pytest.raises(sdpd.InputError, match="series.csv"):
        run.series


@pytest.mark.parametrize("text", [
    "time,id,name,x,y,angle,vx,vy,spin\n0,0,bead,1.5,2,0,0,0,0\n0,1,rod.2,3,4,0,0,0,0\n1,0,bead,2.5,2,0,1,0,0\n",
    '\ufefftime;id;name;x;y;angle;vx;vy;spin\r\n0;0;bead;1,5;2;0;0;0;0\r\n0;1;"rod.2";3;4;0;0;0;0\r\n1;0;bead;2,5;2;0;1;0;0',
])
def test_bodies(folders, tmp_path, text):
    folder = shutil.copytree(folders / "png", tmp_path / "run")
    (folder / "bodies.csv").write_bytes(text.encode())
    bodies = pandas.DataFrame(sdpd.open(folder).bodies)
    assert bodies[["id", "name", "x"]].values.tolist() == [[0, "bead", 1.5], [1, "rod.2", 3], [0, "bead", 2.5]]
    assert bodies["id"].dtype == np.int64


def test_many_runs_share_a_reader_that_can_be_replaced(folders, monkeypatch):
    monkeypatch.chdir(folders)
    frames = [sdpd.open(format).frames[i % 3] for i, format in enumerate(["vtk", "csv"] * 5)]
    monkeypatch.chdir("/")
    reader = sdpd._saved._reader
    os.kill(reader.pid, signal.SIGKILL)
    reader._process.popen.wait()
    for frame in pickle.loads(pickle.dumps(frames)) * 2:
        assert_allclose(frame["A"], 2 * np.exp(-frame.time), rtol=1e-3)

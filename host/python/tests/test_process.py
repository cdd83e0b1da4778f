"""The child's life: interruptions, deaths and forks. These read Linux's /proc."""

import os
import pty
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import sdpd
from sdpd import _progress

THERMAL = {"domain.size": [4, 4], "fluid.kT": 0.025, "output.series_every": 1}
START = f"import os, sys, time, sdpd; sim = sdpd.Simulation('turing', set={THERMAL}, backend='cpu')\n"


def ends(pid):
    for _ in range(3000):
        try:
            if Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z":
                return True
        except (FileNotFoundError, ProcessLookupError):
            return True
        time.sleep(0.01)
    return False


def test_ctrl_c_at_a_terminal_stops_a_run_that_shows_a_bar(script):
    ours, theirs = pty.openpty()
    process = script(START + """
try:
    sim.run(until=1e6)
except KeyboardInterrupt:
    stopped = sim.time
    sim.run(until=stopped + 0.01)
    print(stopped > 0, round(sim.time - stopped, 9), sim["Ac"].size)
""", stderr=theirs)
    os.close(theirs)
    with open(ours, "rb", buffering=0) as terminal:
        shown = b""
        while b"of 1e+06" not in shown:
            shown += terminal.read(1000)
        assert shown.startswith(b"\r[")
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate(timeout=60)[0] == "True 0.01 400\n"


def test_an_interrupted_run_goes_on_to_the_same_bytes(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt
    with sdpd.Simulation("turing", set=THERMAL, backend="cpu") as sim, monkeypatch.context() as patch:
        patch.setattr(_progress.Progress, "update", interrupt)
        with pytest.raises(KeyboardInterrupt):
            sim.run(until=1000)
        sim.run(until=(end := np.ceil(sim.time)), progress=False)  # a time of the series
        broken = sim["vx"]
    with sdpd.Simulation("turing", set=THERMAL, backend="cpu") as sim:
        sim.run(until=end)
        assert_array_equal(sim["vx"], broken)


def test_an_interruption_never_cuts_a_message():
    def interrupt(*_):
        raise KeyboardInterrupt
    before = signal.signal(signal.SIGALRM, interrupt)
    try:
        with sdpd.Simulation("turing", backend="cpu") as sim:
            x, y = sim["x"], sim["y"]
            for delay in np.geomspace(1e-5, 1e-2, 30):
                with pytest.raises(KeyboardInterrupt):
                    signal.setitimer(signal.ITIMER_REAL, delay)
                    while True:
                        sim["x"]
                assert_array_equal(sim["y"], y)
            assert_array_equal(sim["x"], x)
    finally:
        signal.signal(signal.SIGALRM, before)


def test_the_child_ends_with_a_killed_parent_whose_fork_lives_on(script):
    process = script(START + """
if os.fork() == 0:
    try:
        sim.time
    except sdpd.RunError as error:
        print(sim._child.pid, error)
    sys.stdin.read()
    os._exit(0)
sim.run(until=1e6, progress=False)
""", stdin=-1)
    pid, message = process.stdout.readline().split(maxsplit=1)
    assert "forked" in message
    process.kill()
    assert ends(pid)


def test_the_child_ends_at_close_and_with_its_object(decay):
    closed, dropped = (sdpd.Simulation(decay, backend="cpu") for _ in range(2))
    pids = closed._child.pid, dropped._child.pid
    closed.close()
    closed.close()
    del dropped
    assert not any(Path(f"/proc/{pid}").exists() for pid in pids)
    with pytest.raises(sdpd.InputError, match="closed"):
        closed.run()


def test_a_dead_child_is_an_exception():
    with sdpd.Simulation("turing", set=THERMAL, backend="cpu") as sim:
        threading.Timer(0.1, os.kill, [sim._child.pid, signal.SIGKILL]).start()
        for _ in range(2):
            with pytest.raises(sdpd.RunError, match="ended by a signal: Killed"):
                sim.run(until=1e6)


@pytest.mark.parametrize("text, words", [
    (None, "cannot start"),
    ("echo no libEGL >&2; exit 127", "status 127\nno libEGL"),
    ("echo a line that is longer than a prefix; cat >/dev/null", "not the program of this version"),
])
def test_a_program_that_does_not_serve_is_an_exception(tmp_path, monkeypatch, text, words):
    monkeypatch.setenv("SDPD_PROGRAM", str(tmp_path / "sdpd"))
    if text:
        (tmp_path / "sdpd").write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / "sdpd").chmod(0o755)
    with pytest.raises(sdpd.RunError, match=words):
        sdpd.Simulation("turing")


def test_no_socket_is_open_and_no_gl_is_in_the_interpreter(decay):
    with sdpd.Simulation(decay, backend="gpu") as sim:
        files = [os.readlink(each) for each in Path(f"/proc/{sim._child.pid}/fd").iterdir()]
    assert files and not [each for each in files if each.startswith("socket")]
    assert "libEGL" not in Path("/proc/self/maps").read_text()


def test_threads_get_their_own_answers(sim):
    names = ["x", "y", "A"] * 20
    with ThreadPoolExecutor(3) as pool:
        assert_array_equal(list(pool.map(sim.__getitem__, names)), [sim[name] for name in names])


@pytest.mark.parametrize("notebook, out, err", [
    (True, f"\r[{'#' * 5:20}]  25% t = 20 of 50, 0:00:24 left\r{'':54}\r", ""),
    (False, "", " 25% t = 20 of 50, 0:00:24 left\n"),
])
def test_progress_in_a_notebook_and_in_a_log(monkeypatch, capsys, notebook, out, err):
    monkeypatch.setitem(sys.modules, "ipykernel", sys) if notebook else monkeypatch.delitem(sys.modules, "ipykernel", False)
    monkeypatch.setattr(_progress, "monotonic", iter([0, 0.5, 8]).__next__)
    bar = _progress.Progress(10, 50)
    bar.update(11)
    bar.update(20)
    bar.clear()
    assert capsys.readouterr() == (out, err)

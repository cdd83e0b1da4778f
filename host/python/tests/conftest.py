"""Small cases with known answers. The program is that of SDPD_PROGRAM, or the installed package's."""

import subprocess
import sys

import pytest

import sdpd


@pytest.fixture
def decay():
    """A box that is not square, in which a wave of A decays at D q^2 + k."""
    return {
        "parameters": {"D": 0.5, "k": 0.25},
        "domain": {"size": [8, 4], "spacing": 0.25, "origin": [-2, 1]},
        "species": {"A": {"diffusivity": "D", "initial": "x + 10*y", "source": "-k*A"}},
        "time": {"end": 1},
    }


@pytest.fixture
def sim(decay):
    with sdpd.Simulation(decay, backend="cpu") as simulation:
        yield simulation


@pytest.fixture(scope="session")
def command():
    def run(*arguments):
        return subprocess.run([sdpd._child.program(), *map(str, arguments)], capture_output=True, text=True, timeout=120)
    return run


@pytest.fixture
def script(monkeypatch):
    """Starts another interpreter, in a process group of its own as under a shell."""
    monkeypatch.setenv("PYTHONPATH", sdpd.__path__[0] + "/..")
    started = []

    def start(text, **options):
        started.append(subprocess.Popen([sys.executable, "-uc", text], stdout=subprocess.PIPE, text=True,
                                        start_new_session=True, **options))
        return started[-1]
    yield start
    for process in started:
        with process:
            process.kill()

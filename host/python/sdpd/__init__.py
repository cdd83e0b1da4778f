"""Drive a simulation of sdpd, and read saved runs, as NumPy arrays.

    with sdpd.Simulation("turing", set={"fluid.kT": 0.025}) as sim:
        sim["Ac"] = 5.0 * (sim["x"] < 10)
        sim.run(until=50)
        activator = sim.grid("Ac")

    last = sdpd.open("out/turing").frames[-1]

The physics and the readers of files are in the program sdpd, which runs as a child process.
"""

from ._errors import Error, InputError, RunError, SimulationWarning, UnknownName
from ._fields import Picture
from ._saved import Frame, Frames, Run, open
from ._simulation import Parameters, Simulation

__all__ = [
    "Error", "Frame", "Frames", "InputError", "Parameters", "Picture", "Run", "RunError", "Simulation",
    "SimulationWarning", "UnknownName", "open",
]

for _name in __all__:  # so that tracebacks and help() give the public name
    globals()[_name].__module__ = __name__

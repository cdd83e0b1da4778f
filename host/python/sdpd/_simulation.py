"""A case on an engine."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from operator import index
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _toml
from ._child import Array, Child, Reply
from ._errors import InputError, warn
from ._fields import Fields, PathLike, Table, body_table, table
from ._progress import Progress


def _real(values: ArrayLike, name: str) -> Array:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be given in real numbers, not {values!r:.60}")
    return np.where(values.mask, np.nan, array) if isinstance(values, np.ma.MaskedArray) else array


def _number(value: float, name: str) -> Array:
    array = _real(value, name)
    if array.size != 1:
        raise InputError(f"{name} must be one number, not {array.size}")
    return array


class Parameters(Mapping[str, float]):
    """The case's [parameters]. The constants of an SBML model can be read and set too, but are not listed."""

    def __init__(self, child: Child) -> None:
        self._child = child

    def __getitem__(self, name: str) -> float:
        return float(self._child.ask("parameter", name=str(name)).values[0])

    def __setitem__(self, name: str, value: float) -> None:
        """Change a parameter, and all that follows from it, from now on."""
        self._child.ask("set parameter", _number(value, name), name=str(name))

    def __iter__(self) -> Iterator[str]:
        return iter(self._child.ask("parameters").result or ())

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return repr(dict(self))


class Simulation(Fields):
    """A case at time 0, on an engine in a process of its own. Use it in `with`, or `close` it.

    `case` is the name of a built-in case, the path of a file, or a dict shaped like that file.
    `set` overrides keys, as in {"fluid.kT": 0.025}. `backend` is "auto", "gpu" or "cpu",
    and `device` is a GPU as `sdpd devices` numbers them.
    """

    def __init__(self, case: PathLike | Mapping[str, Any], set: Mapping[str, Any] | None = None,
                 backend: str = "auto", device: int = 0) -> None:
        source = {"text": _toml.document(case)} if isinstance(case, Mapping) else {"path": os.fspath(case)}
        settings = _toml.overrides({} if set is None else set)
        self._child = Child()
        try:
            self._about = self._child.ask("start", (), set=settings, backend=str(backend), device=index(device),
                                          **source).result
            if self._about["fell_back"]:
                warn(f"running on {self.engine}")
        except BaseException:
            self.close()
            raise

    def _ask(self, do: str, values: ArrayLike = (), **arguments: object) -> Reply:
        return self._child.ask(do, values, **arguments)

    @property
    def engine(self) -> str:
        """The engine and its device, in words."""
        return str(self._about["engine"])

    @property
    def time(self) -> float:
        """The present time."""
        return float(self._ask("clock").result["time"])

    @property
    def steps(self) -> int:
        """The number of steps since time 0."""
        return int(self._ask("clock").result["steps"])

    @property
    def parameters(self) -> Parameters:
        """The case's parameters, which can be set: sim.parameters["k"] = 2."""
        return Parameters(self._child)

    @property
    def series(self) -> Table:
        """The columns of series.csv so far, with the measurements. The last row is the present."""
        return table(self._ask("series"), "step")

    @property
    def profiles(self) -> dict[str, Table]:
        """The profiles of [measure] so far. Each has two columns, such as "y" and its own name."""
        return {name: table(self._ask("profile", name=name)) for name in self._about["profiles"] or ()}

    @property
    def bodies(self) -> Table:
        """The columns of bodies.csv, with a row for each body as it is now. With no bodies there are none."""
        return body_table(self._ask("bodies"))

    def __setitem__(self, name: str, values: ArrayLike) -> None:
        """Set a species, or "vx", "vy" or "vz", to a number, an array by id, or an array shaped like a grid.

        From a grid, each particle takes the value at its nearest site. A surface species
        takes a number, or an array like its column of `surface`.
        """
        array = _real(values, name)
        surface = self.surface
        on_surface = name in surface and name not in self.fields
        if on_surface and array.ndim > 1:
            raise InputError(f"{name} lives on a surface, so it takes a number or a value for each patch, not a grid")
        if array.ndim == 0:
            array = np.full_like(surface[name] if on_surface else self["x"], array)
        elif array.ndim > 1:
            array = self._sample(name, array)
        self._ask("set field", array, name=str(name))

    def _sample(self, name: str, grid: Array) -> Array:
        axes = self.axes
        shape = tuple(map(len, axes.values()))
        if grid.shape != shape:
            raise InputError(f"{name} is given the shape {grid.shape}, and a grid [{', '.join(axes)}] has {shape}")
        return grid[tuple(np.searchsorted((x[1:] + x[:-1]) / 2, self[axis]) for axis, x in axes.items())]

    def run(self, until: float | None = None, progress: bool = True) -> None:
        """Take the steps of `sdpd run` until a time, by default time.end, which it may also pass.

        Ctrl-C raises KeyboardInterrupt, and leaves the simulation whole at the time that it has come to.
        """
        end = _number(self._about["end"] if until is None else until, "until")
        bar = Progress(self.time, end.item()) if progress else None
        try:
            while not (clock := self._ask("advance", end).result)["arrived"]:
                if bar:
                    bar.update(clock["time"])
        finally:
            if bar:
                bar.clear()

    def save(self, path: PathLike) -> None:
        """Write a checkpoint, for `restore` or for a case's start.state."""
        self._ask("save", path=os.path.abspath(path))

    def restore(self, path: PathLike) -> None:
        """Go on from a checkpoint, or a run's folder, of the same case. It begins a new series."""
        self._ask("restore", path=os.path.abspath(path))

    def close(self) -> None:
        """End the engine's process. A second call does nothing."""
        self._child.close()

    def __enter__(self) -> Simulation:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<sdpd.Simulation {f'at t = {self.time:g}, on {self.engine}' if self._child.alive else 'ended'}>"

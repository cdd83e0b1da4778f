"""The folder of a run, read as it is asked for."""

from __future__ import annotations

import os
import secrets
from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import index
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from ._child import Array, Child, Reply
from ._errors import InputError
from ._fields import Fields, PathLike, Table, body_table, table

if TYPE_CHECKING:
    import xarray

_reader: Child | None = None


def _shared_reader() -> Child:
    """Give the process that reads all runs. It holds nothing of worth, so a new one can take its place."""
    global _reader
    if _reader is None or not _reader.alive:
        _reader = Child()
    return _reader


def open(path: PathLike, backend: str = "auto", device: int = 0) -> Run:
    """Open the folder of a run, which may still be going on. `backend` and `device` choose what draws pictures."""
    return Run(path, backend, device)


class Run:
    """A saved run. Each part is read at its first use, so open the folder again to see it grow."""

    def __init__(self, path: PathLike, backend: str = "auto", device: int = 0) -> None:
        self.path = Path(path).absolute()
        # The number is unique among processes too, since a run can be pickled.
        self._address = {"run": 1 + secrets.randbits(62), "path": os.fspath(self.path), "backend": str(backend),
                         "device": index(device)}
        self._contents = self._ask("contents").result

    def _ask(self, do: str, values: ArrayLike = (), **arguments: object) -> Reply:
        return _shared_reader().ask(do, values, **self._address, **arguments)

    @cached_property
    def frames(self) -> Frames:
        """The frames that were saved as vtk, csv or grid."""
        return Frames(self, [Frame(self, float(time)) for time in self._contents["times"]])

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The keys of run.json, such as "status" and "warnings"."""
        return dict(self._ask("summary").result)

    @cached_property
    def series(self) -> Table:
        """The columns of series.csv, with the measurements."""
        return table(self._ask("series"), "step")

    @cached_property
    def profiles(self) -> dict[str, Table]:
        """The profiles of [measure]. Each has two columns, such as "y" and its own name."""
        return {name: table(self._ask("profile", name=name)) for name in self._contents["profiles"] or ()}

    @cached_property
    def bodies(self) -> Table:
        """The columns of bodies.csv, which has a row a body at each time. Without that file there are none."""
        return body_table(self._ask("bodies"))

    def to_xarray(self, name: str | None = None) -> xarray.DataArray | xarray.Dataset:
        """Give `Frames.to_xarray` of all frames."""
        return self.frames.to_xarray(name)

    def __repr__(self) -> str:
        return f"<sdpd.Run {self.path}, with {len(self.frames)} frames>"


class Frame(Fields):
    """The fluid at one `time` of a saved run."""

    def __init__(self, run: Run, time: float) -> None:
        self._run, self.time = run, time

    def _ask(self, do: str, values: ArrayLike = (), **arguments: object) -> Reply:
        return self._run._ask(do, self.time, **arguments)

    def __repr__(self) -> str:
        return f"<sdpd.Frame at t = {self.time:g} of {self._run.path}>"


class Frames(Sequence[Frame]):
    """Frames in the order of time. A slice is another of these."""

    def __init__(self, run: Run, frames: Iterable[Frame]) -> None:
        self._run, self._frames = run, list(frames)

    def __len__(self) -> int:
        return len(self._frames)

    @overload
    def __getitem__(self, which: int) -> Frame: ...

    @overload
    def __getitem__(self, which: slice) -> Frames: ...

    def __getitem__(self, which: int | slice) -> Frame | Frames:
        if isinstance(which, slice):
            return Frames(self._run, self._frames[which])
        if not self._frames:
            raise IndexError(self._why_none())
        return self._frames[which]

    def _why_none(self) -> str:
        return f"there are no frames of {self._run.path} here; the output.formats that save fields are vtk, csv, grid"

    @property
    def times(self) -> Array:
        """The time of each."""
        return np.array([frame.time for frame in self._frames])

    def to_xarray(self, name: str | None = None) -> xarray.DataArray | xarray.Dataset:
        """Read a field's grids into a DataArray over time, y and x, or with no name all fields into a Dataset."""
        import xarray
        if not self._frames:
            raise InputError(self._why_none())
        axes = self[0].axes
        coordinates = {"time": self.times, **axes}
        names = [each for each in self[0].fields if each not in axes] if name is None else [name]
        grids = {each: np.empty([len(along) for along in coordinates.values()]) for each in names}
        for i, frame in enumerate(self._frames):
            for each in names:
                grids[each][i] = frame.grid(each)
        data = xarray.Dataset({each: (list(coordinates), grids[each]) for each in names}, coordinates)
        return data if name is None else data[name]

    def __repr__(self) -> str:
        return f"<sdpd.Frames: {len(self)} of {self._run.path}>"

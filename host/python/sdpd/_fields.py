"""What a simulation and a saved frame both give: fields, grids, tables and pictures."""

from __future__ import annotations

import json
import os
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Dict, Iterator, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._child import Array, Reply
from ._errors import InputError
from ._toml import overrides

PathLike = Union[str, "os.PathLike[str]"]
Table = Dict[str, NDArray[Any]]


def table(reply: Reply, whole: str = "") -> Table:
    """Give the columns by name. `whole` names one that holds integers."""
    names = reply.result or []
    columns: Table = dict(zip(names, reply.values.reshape(len(names), -1))) if names else {}
    if whole in columns:
        columns[whole] = columns[whole].astype(np.int64)
    return columns


def body_table(reply: Reply) -> Table:
    """Give the columns of bodies.csv, with the names as text."""
    columns = table(reply, "id")
    if "name" in columns:
        columns["name"] = np.array(json.loads(reply.rest) or [], str)[columns["name"].astype(int)]
    return columns


def axes_of(grid: Reply) -> dict[str, Array]:
    """Give the sites' coordinates, in the order of the grid's indices."""
    shape, first, spacing = (grid.result[key] for key in ("shape", "first", "spacing"))
    return {name: x + spacing * np.arange(n) for name, n, x in zip("zyx"[-len(shape):], shape, first)}


@dataclass(frozen=True)
class Picture:
    """A figure, which shows itself in a notebook. `png` has the bytes of its file."""

    png: bytes = field(repr=False)

    def save(self, path: PathLike) -> None:
        """Write a PNG file."""
        if Path(path).suffix.lower() not in ("", ".png"):
            raise InputError(f"{path}: a picture is saved as PNG, so its name must end in .png")
        Path(path).write_bytes(self.png)

    def _repr_png_(self) -> bytes:
        return self.png


class Fields(ABC):
    """The fluid at one time. Each array that it gives is a new copy."""

    @abstractmethod
    def _ask(self, do: str, values: ArrayLike = (), **arguments: object) -> Reply:
        """Make a request about this state."""

    @property
    def fields(self) -> list[str]:
        """The names of the position, the velocity, the density and the species."""
        return list(self._ask("fields").result)

    def __iter__(self) -> Iterator[str]:
        return iter(self.fields)

    def __getitem__(self, name: str) -> Array:
        """Give a value for each fluid particle, by id: of one of `fields`, "speed" or "pressure".

        A surface species gives its column of `surface`.
        """
        return self._ask("field", name=str(name)).values

    def grid(self, name: str) -> Array:
        """Give a field on the lattice's sites, indexed [y, x] or [z, y, x]. It is NaN in solids."""
        reply = self._ask("grid", name=str(name))
        return reply.values.reshape(reply.result["shape"])

    @property
    def surface(self) -> Table:
        """The position, "area" and surface species of each patch of the walls and solids that hold any."""
        return table(self._ask("surface"))

    @property
    def axes(self) -> dict[str, Array]:
        """The coordinates along each index of a grid, by the name of the axis."""
        return axes_of(self._ask("grid", name="x"))

    def picture(self, title: str | None = None, **render: Any) -> Picture:
        """Draw what a run would, with any keys of [render], such as fields=["speed"] or colormap="magma"."""
        settings = overrides(render, "render.") + overrides({} if title is None else {"title": title})
        return Picture(self._ask("picture", set=settings).rest)

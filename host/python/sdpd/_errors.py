"""What the package raises and warns of."""

import inspect
import warnings


class Error(Exception):
    """Any error of sdpd. Its text is that of the command line."""


class InputError(Error, ValueError):
    """A refusal of bad input. Nothing was changed, and a simulation can go on.

    `key` is the case's key at fault, such as "fluid.kT", or empty.
    """

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key


class UnknownName(InputError, KeyError):
    """There is no field or parameter of that name."""

    __str__ = InputError.__str__  # KeyError's would put the text in quotes


class RunError(Error, RuntimeError):
    """A failure of the work itself: a blow-up, a missing or lost device, or the engine's death."""


class SimulationWarning(UserWarning):
    """A warning that the command line would print."""


def warn(text: str) -> None:
    """Warn at the line that called into the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, SimulationWarning, stacklevel=level)

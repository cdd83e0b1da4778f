"""Python's values, as the text that a case file or --set would have."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ._errors import InputError


def document(case: Mapping[str, Any]) -> str:
    """Give a case file, which is never empty."""
    return "\n".join(_pairs(case, "")) + "\n"


def overrides(settings: Mapping[str, Any], prefix: str = "") -> list[str]:
    """Give the arguments of --set. A dict sets its own keys, and leaves the rest of its table."""
    if not isinstance(settings, Mapping):
        raise InputError(f'set must be a dict such as {{"fluid.kT": 0.025}}, not {settings!r:.60}')
    arguments = []
    for name, value in settings.items():
        key = f"{prefix}{name}"
        nested = isinstance(value, Mapping) and value
        arguments += overrides(value, key + ".") if nested else [f"{key}={_literal(value, key)}"]
    return arguments


def _pairs(table: Mapping[str, Any], prefix: str) -> Iterator[str]:
    for name, value in table.items():
        yield f"{_literal(str(name), '')} = {_literal(value, f'{prefix}{name}')}"


def _literal(value: object, key: str) -> str:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, (str, bool)):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, (int, float)):
        return repr(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(_pairs(value, key + ".")) + "}"
    if isinstance(value, (list, tuple)):
        if key.endswith(".initial"):
            raise InputError(f"{key}: must be a number or a formula; give an array with sim[name] = array", key)
        return "[" + ", ".join(_literal(item, key) for item in value) + "]"
    raise InputError(f"{key}: a case holds numbers, strings, booleans, lists and dicts, not {value!r:.60}", key)

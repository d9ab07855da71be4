"""Python's values as the library's requests."""

import numbers
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from ._native import Json, Matrix, Reply

_SOLVER_OPTIONS = {"method": str, "tolerance": float, "threads": int, "max_memory": int, "max_states": int, "certify": bool}
_MOST_ENTRIES = 2**31 - 1


def spell(value: Any) -> str:
    """A number as exact text: a float means the decimal that it prints as. Several become a list."""
    if isinstance(value, str):
        return value
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, (numbers.Number, Decimal)) or getattr(value, "ndim", 1) == 0:
        return str(value)
    if isinstance(value, Iterable):
        return ",".join(map(spell, value))
    raise TypeError(f"Expected a number, a text or a list of them, but got {value!r}.")


def listed(value: Any) -> list[Any]:
    """One item, several, or None for none."""
    if value is None:
        return []
    return [value] if isinstance(value, str) or not isinstance(value, Iterable) else list(value)


def request(ask: str, keywords: dict[str, Any]) -> Json:
    """Takes the precision and the solver's options out of the keywords."""
    asked: Json = {"ask": ask}
    if keywords:
        digits = keywords.pop("digits", None)
        asked["exact"] = bool(keywords.pop("exact", False))
        asked["digits"] = None if digits is None else int(digits)
        given = {name: keywords.pop(name, None) for name in _SOLVER_OPTIONS}
        asked["options"] = {name: _SOLVER_OPTIONS[name](value) for name, value in given.items() if value is not None}
    return asked


def _floats(values: Any) -> Any:
    array = np.asarray(values)
    if array.dtype.kind in "cSUMm":
        raise TypeError(f"A chain's matrix holds real numbers, not {array.dtype}.")
    if isinstance(values, np.ndarray) and values is not array and np.any(getattr(values, "mask", False)):
        raise ValueError("The matrix has masked entries. Fill them in.")
    return np.ascontiguousarray(array, dtype=np.float64)


def _size(shape: tuple[int, ...], entries: int) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"The matrix has the shape {shape}, but a chain's matrix is square.")
    if max(entries, shape[0]) >= _MOST_ENTRIES:
        raise ValueError(f"The matrix has more than {_MOST_ENTRIES:,} entries or rows, which is the limit.")
    return shape[0]


def _matrix(given: Any) -> Matrix:
    if not hasattr(given, "tocsr"):
        values = _floats(given)
        return Matrix(_size(values.shape, values.size), values)
    size = _size(given.shape, given.nnz)
    rows = given.tocsr()
    starts, columns = (np.ascontiguousarray(part, dtype=np.int32) for part in (rows.indptr, rows.indices[:rows.nnz]))
    values = _floats(rows.data[:rows.nnz])
    if len(starts) != size + 1 or len(columns) != len(values):
        raise ValueError("The sparse matrix's arrays do not fit together.")
    return Matrix(size, values, starts, columns)


def _aligned(frame: Any) -> tuple[Any, list[Hashable]]:
    """A frame's columns in the order of its rows, and their names. Rows that are only numbered take the columns' names."""
    rows, columns = list(frame.index), list(frame.columns)
    _size(frame.shape, frame.size)
    if len(set(rows)) == len(rows) and set(rows) == set(columns):
        return frame[rows].to_numpy(), rows
    if rows == list(range(len(rows))) or list(map(str, rows)) == list(map(str, columns)):
        return frame.to_numpy(), columns
    raise ValueError("The frame's rows and columns must name the same states, each once.")


class Chain(NamedTuple):
    """A chain as a request, with the caller's names for its states if it has any."""

    request: Json
    matrix: Matrix | None
    names: Sequence[Hashable] | None

    @staticmethod
    def of(ask: str, given: Any, names: Iterable[Hashable] | None, keywords: dict[str, Any]) -> "Chain":
        """Keywords that are not the solver's say how the chain is read."""
        asked = request(ask, keywords)
        if keywords:
            constants = keywords.pop("constants", None) or {}
            lists = {name: listed(keywords.pop(name)) for name in ("ignore", "keep", "where") if name in keywords}
            asked["reading"] = {name: value for name, value in keywords.items() if value is not None} | lists
            asked["reading"]["constants"] = {name: spell(value) for name, value in constants.items()}
        if isinstance(given, (str, os.PathLike)):
            if names is not None:
                raise ValueError("A file names its own states. Leave out states.")
            asked["path"] = os.fspath(given)
            return Chain(asked, None, None)
        if hasattr(given, "columns"):
            given, own = _aligned(given)
            names = own if names is None else names
        known = None if names is None else list(names)
        if known is not None:
            asked["names"] = [str(name) for name in known]
        return Chain(asked, _matrix(given), known)

    def states(self, reply: Reply) -> Sequence[Hashable]:
        return self.names or reply.json.get("states") or range(reply.json["stateCount"])

    def state(self, state: Any) -> int | str:
        """An index, or a text for the library to read. Where states have numbers as names, a number is a name."""
        if not isinstance(state, numbers.Integral) or (self.names and isinstance(self.names[0], numbers.Integral)):
            if isinstance(state, numbers.Integral) and self.names and state not in self.names:
                raise ValueError(f"There is no state {state}.")
            return str(state)
        return int(state)

    def set(self, states: Any) -> list[int | str] | None:
        """One state, several, a mask, or a text such as 'n>=5'."""
        if states is None:
            return None
        items = [states] if isinstance(states, tuple) and states in (self.names or ()) else listed(states)
        if items and all(isinstance(item, (bool, np.bool_)) for item in items):
            self._require_all(items)
            return [index for index, is_in in enumerate(items) if is_in]
        return [self.state(item) for item in items]

    def start(self, initial: Any) -> object:
        """One state, a probability for each, or a mapping of some to theirs."""
        if initial is None:
            return None
        if isinstance(initial, Mapping) or hasattr(initial, "items"):
            return [[self.state(state), spell(share)] for state, share in initial.items()]
        if isinstance(initial, (list, np.ndarray)):
            self._require_all(initial)
            return [[index, spell(share)] for index, share in enumerate(initial) if share != 0]
        return self.state(initial)

    def _require_all(self, items: Any) -> None:
        if self.matrix is not None and len(items) != self.matrix.size:
            raise ValueError(f"There are {len(items)} entries for {self.matrix.size} states.")

"""Calls the C interface of markovsolver.h."""

import ctypes
import functools
import itertools
import json
import os
import sys
import threading
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import MarkovError, exception, respell

Floats = NDArray[np.float64]
Json = dict[str, Any]

_POLL_SECONDS = 0.05

# How long an interrupted call is awaited, in polls. One that has no checkpoint meanwhile ends in the background.
_POLLS_AFTER_INTERRUPT = 20


class Matrix(NamedTuple):
    """In contiguous arrays. A dense one has no starts and no columns."""

    size: int
    values: Floats
    row_starts: NDArray[np.int32] | None = None
    columns: NDArray[np.int32] | None = None


class Reply(NamedTuple):
    json: Json
    numbers: Floats

    @property
    def notes(self) -> list[str]:
        return [respell(note) for note in self.json["notes"]]

    def array(self, place: list[int]) -> Floats:
        start, length = place
        return self.numbers[start:start + length]


class _Matrix(ctypes.Structure):
    _fields_ = [
        ("state_count", ctypes.c_int32),
        ("entry_count", ctypes.c_int32),
        ("values", ctypes.c_void_p),
        ("row_starts", ctypes.c_void_p),
        ("columns", ctypes.c_void_p),
    ]


class _Result(ctypes.Structure):
    _fields_ = [
        ("json", ctypes.c_char_p),
        ("numbers", ctypes.c_void_p),
        ("number_count", ctypes.c_int64),
        ("has_failed", ctypes.c_int32),
    ]


_tickets = itertools.count(1)


@functools.cache
def _library() -> tuple[ctypes.CDLL, int]:
    """The library, and the process that loaded it. It is loaded late, so that a program can fork before its first call."""
    suffix = {"darwin": "dylib", "win32": "dll"}.get(sys.platform, "so")
    library = ctypes.CDLL(str(Path(__file__).with_name(f"libmarkovsolver.{suffix}")))
    library.markov_call.argtypes = [ctypes.c_char_p, ctypes.POINTER(_Matrix), ctypes.c_uint64]
    library.markov_call.restype = ctypes.POINTER(_Result)
    library.markov_cancel.argtypes = [ctypes.c_uint64]
    library.markov_free.argtypes = [ctypes.POINTER(_Result)]
    library.markov_free.restype = None
    return library, os.getpid()


def _describe(matrix: Matrix) -> _Matrix:
    described = _Matrix(matrix.size, matrix.values.size, matrix.values.ctypes.data)
    if matrix.row_starts is not None and matrix.columns is not None:
        described.row_starts = matrix.row_starts.ctypes.data
        described.columns = matrix.columns.ctypes.data
    return described


def _call_here(library: ctypes.CDLL, request: bytes, matrix: Matrix | None, ticket: int) -> Reply:
    """ctypes releases the GIL for the call."""
    pointer = library.markov_call(request, None if matrix is None else _describe(matrix), ticket)
    if not pointer:
        raise MemoryError("There is no memory left for the answer.")
    try:
        result = pointer.contents
        answer = json.loads(result.json.decode())
        if result.has_failed:
            raise exception(answer["error"], answer["message"])
        numbers = np.empty(result.number_count)
        ctypes.memmove(numbers.ctypes.data, result.numbers, numbers.nbytes)
        return Reply(answer, numbers)
    finally:
        library.markov_free(pointer)


def _call_interruptibly(library: ctypes.CDLL, request: bytes, matrix: Matrix | None) -> Reply:
    """Python handles Ctrl-C only while its main thread runs Python. So that thread waits, and another makes the call."""
    ticket = next(_tickets)
    outcome: list[Reply | BaseException] = []
    done = threading.Event()

    def run() -> None:
        try:
            outcome.append(_call_here(library, request, matrix, ticket))
        except BaseException as fault:
            outcome.append(fault)
        finally:
            done.set()

    try:
        threading.Thread(target=run, daemon=True).start()
        while not done.wait(_POLL_SECONDS):
            pass
    except BaseException:
        for _ in range(_POLLS_AFTER_INTERRUPT):
            library.markov_cancel(ticket)
            if done.wait(_POLL_SECONDS):
                break
        raise
    answer = outcome.pop()
    if isinstance(answer, BaseException):
        raise answer
    return answer


def call(request: Json, matrix: Matrix | None = None, is_brief: bool = False) -> Reply:
    """A brief call is over before anyone could interrupt it, and is spared the start of a thread."""
    library, owner = _library()
    if owner != os.getpid():
        raise MarkovError(
            "markovsolver was used before this process was forked, and its threads were left behind. "
            "Start workers with multiprocessing.get_context('spawn').")
    text = json.dumps(request).encode()
    if is_brief or threading.current_thread() is not threading.main_thread():
        return _call_here(library, text, matrix, 0)
    return _call_interruptibly(library, text, matrix)

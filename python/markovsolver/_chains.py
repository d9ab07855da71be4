"""Questions about a chain.

A chain is a NumPy array, a SciPy sparse matrix, a pandas frame or a path. A generator is a CTMC, and a stochastic matrix a
DTMC. Every function also takes exact, digits, method, tolerance, threads, max_memory, max_states and certify; and kind,
transpose, normalize, constants and the options of the table reader.
"""

import os
from collections.abc import Hashable, Iterable
from typing import Any

from . import _native
from ._errors import respell
from ._inputs import Chain, listed, spell
from ._native import Json, Reply
from ._numbers import Vector, number, optional_number
from ._results import Checks, Classification, CommunicatingClass, Course, Distribution, Passage, PropertyResult

Names = Iterable[Hashable] | None

# In doubles, a chain of up to so many states is solved within milliseconds.
_BRIEF_STATES = 100


def _distribution(asked: Chain, reply: Reply, described: Json) -> Distribution:
    vector = Vector(reply, described["probabilities"], asked.request.get("exact", False))
    return Distribution(asked.states(reply), vector, described["method"], reply.notes)


def stationary(chain: Any, initial: Any = None, *, states: Names = None, **options: Any) -> Distribution:
    """The long-run distribution. A chain with several closed classes needs a start."""
    is_plain = not options
    asked = Chain.of("stationary", chain, states, options)
    if initial is not None:
        asked.request["initial"] = asked.start(initial)
    is_brief = is_plain and asked.matrix is not None and asked.matrix.size <= _BRIEF_STATES
    reply = _native.call(asked.request, asked.matrix, is_brief)
    return _distribution(asked, reply, reply.json)


def passage(
    chain: Any, target: Any, *, avoid: Any = None, initial: Any = None, times: Any = None, quantiles: Any = None,
    variance: bool = False, states: Names = None, **options: Any,
) -> Passage:
    """The passage to a set of states. With a start, also the law of its time: the tails at times, and quantiles."""
    asked = Chain.of("passage", chain, states, options)
    asked.request.update(
        target=asked.set(target), avoid=asked.set(avoid), initial=asked.start(initial), variance=bool(variance),
        times=list(map(spell, listed(times))), quantiles=list(map(spell, listed(quantiles))))
    reply = _native.call(asked.request, asked.matrix)
    answer, is_exact = reply.json, asked.request.get("exact", False)
    return Passage(
        asked.states(reply),
        Vector(reply, answer["probability"], is_exact),
        Vector(reply, answer["meanTime"], is_exact),
        Vector(reply, answer["variance"], is_exact) if variance else None,
        cdf=[number(tail["cdf"], is_exact) for tail in answer.get("tails", [])],
        survival=[number(tail["survival"], is_exact) for tail in answer.get("tails", [])],
        quantiles=[number(each["time"], is_exact) for each in answer.get("quantiles", [])],
        notes=reply.notes)


def transient(
    chain: Any, initial: Any = None, time: Any = None, *, states: Names = None, **options: Any,
) -> Distribution | Course:
    """The distribution at a time, or after so many steps. Several times give a Course."""
    times = listed(time)
    if not times:
        raise ValueError("Give time: one, or several.")
    asked = Chain.of("transient", chain, states, options)
    asked.request.update(initial=asked.start(initial), times=list(map(spell, times)))
    reply = _native.call(asked.request, asked.matrix)
    course = [_distribution(asked, reply, moment) for moment in reply.json["course"]]
    return course[0] if times[0] is time else Course(times, course, reply.notes)


def classify(chain: Any, *, states: Names = None, **options: Any) -> Classification:
    """The communicating classes, with their periods."""
    asked = Chain.of("classify", chain, states, options)
    reply = _native.call(asked.request, asked.matrix)
    answer, names = reply.json, asked.states(reply)
    classes = [
        CommunicatingClass([names[int(index)] for index in reply.array(each["states"])], each["isClosed"], each.get("period"))
        for each in answer["classes"]
    ]
    return Classification(
        answer["kind"], classes, answer["isIrreducible"], answer["isAperiodic"], answer["isReversible"], reply.notes)


def check(
    chain: Any, properties: str | Iterable[str] | None = None, *, property_file: str | os.PathLike[str] | None = None,
    initial: Any = None, states: Names = None, **options: Any,
) -> Checks:
    """Properties in PRISM's syntax. With a file of them, a property may be its name there, and None means all."""
    if properties is None and property_file is None:
        raise ValueError("There is nothing to check. Give properties, or a property_file.")
    asked = Chain.of("check", chain, states, options)
    asked.request.update(
        properties=listed(properties), initial=asked.set(initial), propertyFile=property_file and os.fspath(property_file))
    reply = _native.call(asked.request, asked.matrix)

    def result(each: Json) -> PropertyResult:
        value, least, most = (
            optional_number(each.get(name), asked.request.get("exact", False)) for name in ("value", "minimum", "maximum"))
        note = each["note"] and respell(each["note"])
        return PropertyResult(each["property"], each["name"], value, each.get("holds"), least, most, each["method"], note)

    return Checks([result(each) for each in reply.json["results"]], reply.notes)

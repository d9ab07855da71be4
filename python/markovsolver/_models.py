"""Questions about a built-in model, or a queue by its Kendall name.

Parameters are keywords, with underscores for hyphens, and lambda_ for lambda. Where a range is allowed, it is a list or a
text such as '0.5:0.1:0.9'. Every function also takes exact, digits, and the solver's options.
"""

import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from . import _native
from ._errors import respell
from ._inputs import listed, request, spell
from ._native import Json, Reply
from ._numbers import Number, number, optional_number
from ._results import Comparison, Optimum, Solution
from ._table import Row, Table, point

Texts = str | Iterable[str] | None


def _ask(question: str, model: str, keywords: dict[str, Any], **members: object) -> tuple[Reply, bool]:
    """The reply, and whether it is in fractions."""
    asked = request(question, keywords)
    asked["parameters"] = {
        name.rstrip("_").replace("_", "-"): spell(value) for name, value in keywords.items() if value is not None
    }
    return _native.call(asked | members | {"model": model}), asked.get("exact", False)


def _measures(answer: Json, is_exact: bool) -> dict[str, Number]:
    return {name: number(texts, is_exact) for name, texts in answer.get("measures", {}).items()}


def _remarks(answer: Json) -> list[str]:
    return [respell(remark) for remark in answer.get("remarks", [])]


def solve(model: str, /, *, measures: Texts = None, **parameters: Any) -> Solution:
    """The measures of a model, such as solve('M/D/10', rho=0.8); by default all."""
    reply, is_exact = _ask("solve", model, parameters, measures=listed(measures) or None)
    answer = reply.json
    notes = list(dict.fromkeys(reply.notes + _remarks(answer)))
    return Solution(answer["model"], _measures(answer, is_exact), answer["method"], notes)


def sweep(model: str, /, *, measures: Texts = None, **parameters: Any) -> Table:
    """A row for each point of a grid, solved on all cores. A point that is invalid or unstable has an 'error'."""
    reply, is_exact = _ask("sweep", model, parameters, measures=listed(measures) or None)

    def row(each: Json) -> Row:
        failure = each.get("failure")
        return {**point(each["parameters"]), **_measures(each, is_exact), "error": failure and respell(failure)}

    notes = reply.notes + [remark for each in reply.json["rows"] for remark in _remarks(each)]
    return Table([row(each) for each in reply.json["rows"]], f"{reply.json['model']}.", list(dict.fromkeys(notes)))


def optimize(
    model: str, /, *, minimize: str | None = None, maximize: str | None = None, target: Texts = None, **parameters: Any,
) -> Optimum:
    """The best values of one or two parameters that are ranges. With targets alone, the smallest that meets them."""
    if parameters.get("exact") or parameters.get("digits"):
        raise ValueError("optimize works in doubles. Solve at its optimum for more digits.")
    reply, _ = _ask("optimize", model, parameters, minimize=minimize, maximize=maximize, targets=listed(target))
    answer = reply.json
    doubts = [
        answer["refusal"],
        answer["ties"] and f"{answer['ties']} other points are as good, or could not be told from it.",
        answer["undecided"] and f"{answer['undecided']} points could not be held against a target, and were passed over.",
        *(f"{name} is at an end of its range." for name in answer["onEdge"]),
    ]
    return Optimum(
        answer["model"], _measures(answer, False), answer.get("method"), reply.notes + list(filter(None, doubts)),
        answer["isFeasible"], point(answer["parameters"]), point(answer["resolution"]),
        optional_number(answer.get("objective"), False), answer["isExhaustive"])


def compare(
    model: str, /, measure: str, *, approximation: Texts = None, formula: Mapping[str, str] | Texts = None,
    printed: str | os.PathLike[str] | None = None, **parameters: Any,
) -> Comparison:
    """The errors of named approximations and of formulas, by default of all that apply; or the verdicts on a printed table."""
    formulas = [f"{name}={text}" for name, text in formula.items()] if isinstance(formula, Mapping) else listed(formula)
    names = listed(approximation) or ([] if formulas or printed else ["all"])
    reply, is_exact = _ask(
        "compare", model, parameters,
        measure=measure, approximations=names, formulas=formulas, printed=printed and os.fspath(printed))

    def numbers(each: Json, **columns: str) -> Row:
        return {column: optional_number(each.get(name), is_exact) for column, name in columns.items()}

    def cell(each: Json) -> Row:
        if printed:
            shown = each["printed"] if "/" in each["printed"] else Decimal(each["printed"])
            found = {"printed": shown, **numbers(each, exact="exact"), "verdict": each["verdict"]}
        else:
            errors = numbers(each, exact="exact", value="value", error="error", relative_error="relativeError")
            found = {"approximation": each["approximation"], **errors}
        return {**point(each["parameters"]), **found, "note": each["note"]}

    def ranked(each: Json) -> Row:
        errors = numbers(each, worst_relative_error="worstRelativeError", mean_relative_error="meanRelativeError")
        return {"approximation": each["approximation"], **errors, "side": each["side"], "worst_at": point(each["parameters"])}

    answer = reply.json
    summary = [ranked(each) for each in answer.get("summary", [])]
    return Comparison([cell(each) for each in answer["cells"]], summary, f"{answer['model']}: {measure}.", reply.notes)

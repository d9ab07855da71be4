"""What the functions return."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from ._native import Floats
from ._numbers import Number, Vector
from ._table import Row, Shown, Table

States = Sequence[Hashable]


def _entry(vector: Vector, index: int) -> object:
    """For a display. One that is out of range is rebuilt from its logarithm, to three digits."""
    logarithm = vector.log10[index]
    if np.isfinite(logarithm) and abs(logarithm) > 300:
        return Decimal(f"{10 ** (logarithm % 1):.2f}e{int(logarithm // 1)}")
    return float(10 ** logarithm)


def _frame(states: States, vectors: dict[str, Vector]) -> Any:
    import pandas

    columns: dict[str, Floats] = {}
    for name, vector in vectors.items():
        columns[name] = vector.values
        columns[f"log10_{name}"] = vector.log10
    columns["relative_error_bound"] = np.max([vector.relative_error_bounds for vector in vectors.values()], axis=0)
    return pandas.DataFrame(columns, index=pandas.Index(states, name="state", tupleize_cols=False))


@dataclass(frozen=True, repr=False, eq=False)
class Distribution(Shown):
    """A probability for each state. A state's name gives its probability."""

    states: States
    vector: Vector
    method: str
    notes: list[str]

    @property
    def probabilities(self) -> Floats:
        """With a RangeWarning if some are below 1e-308."""
        return self.vector.values

    @property
    def log10_probabilities(self) -> Floats:
        return self.vector.log10

    @property
    def relative_error_bound(self) -> float:
        """That of every probability. Where it is large or infinite, the vector has a bound for each."""
        return self.vector.relative_error_bound

    def __getitem__(self, state: Hashable) -> float:
        if state not in self.states:
            raise KeyError(state)
        return float(self.probabilities[self.states.index(state)])

    def __iter__(self) -> Iterator[float]:
        return iter(self.probabilities)

    def to_pandas(self) -> Any:
        return _frame(self.states, {"probability": self.vector})

    def _row_count(self) -> int:
        return len(self.states)

    def _row(self, index: int) -> Row:
        return {"state": self.states[index], "probability": _entry(self.vector, index)}

    def _caption(self) -> str:
        return f"Method: {self.method}; relative error at most {self.relative_error_bound:.2g}."


@dataclass(frozen=True, repr=False, eq=False)
class Course(Shown):
    """A distribution for each time. Its arrays have a row for each."""

    times: list[Any]
    distributions: list[Distribution]
    notes: list[str]

    @property
    def states(self) -> States:
        return self.distributions[0].states

    @property
    def probabilities(self) -> Floats:
        return np.array([each.probabilities for each in self.distributions])

    @property
    def log10_probabilities(self) -> Floats:
        return np.array([each.log10_probabilities for each in self.distributions])

    @property
    def relative_error_bound(self) -> float:
        return max(each.relative_error_bound for each in self.distributions)

    def __getitem__(self, index: int) -> Distribution:
        return self.distributions[index]

    def to_pandas(self) -> Any:
        import pandas

        return pandas.concat([each.to_pandas() for each in self.distributions], keys=self.times, names=["time"])

    def _row_count(self) -> int:
        return len(self.times) * len(self.states)

    def _row(self, index: int) -> Row:
        moment, state = divmod(index, len(self.states))
        return {"time": self.times[moment]} | self.distributions[moment]._row(state)

    def _caption(self) -> str:
        return f"Relative error at most {self.relative_error_bound:.2g}."


@dataclass(frozen=True, repr=False, eq=False)
class Passage(Shown):
    """From each state, the chance of reaching the target and the mean time, which is infinite where it may be missed."""

    states: States
    probability: Vector
    mean_time: Vector
    variance: Vector | None
    cdf: list[Number]
    survival: list[Number]
    quantiles: list[Number]
    notes: list[str]

    @property
    def relative_error_bound(self) -> float:
        return max(vector.relative_error_bound for vector in self._vectors().values())

    def to_pandas(self) -> Any:
        return _frame(self.states, self._vectors())

    def _vectors(self) -> dict[str, Vector]:
        spread = {} if self.variance is None else {"variance": self.variance}
        return {"probability": self.probability, "mean_time": self.mean_time} | spread

    def _row_count(self) -> int:
        return len(self.states)

    def _row(self, index: int) -> Row:
        return {"state": self.states[index], **{name: _entry(vector, index) for name, vector in self._vectors().items()}}

    def _caption(self) -> str:
        return f"Relative error at most {self.relative_error_bound:.2g}."


@dataclass(frozen=True)
class CommunicatingClass:
    states: list[Hashable]
    is_closed: bool
    period: int | None


@dataclass(frozen=True, repr=False)
class Classification(Shown):
    kind: str
    classes: list[CommunicatingClass]
    is_irreducible: bool
    is_aperiodic: bool
    is_reversible: bool
    notes: list[str]

    def _row_count(self) -> int:
        return len(self.classes)

    def _row(self, index: int) -> Row:
        each = self.classes[index]
        return {"closed": each.is_closed, "period": each.period, "size": len(each.states), "first_states": each.states[:6]}


@dataclass(frozen=True)
class PropertyResult:
    """A property has a value, or holds or not. From several initial states it has a minimum and a maximum."""

    property: str
    name: str | None
    value: Number | None
    holds: bool | None
    minimum: Number | None
    maximum: Number | None
    method: str | None
    note: str | None


@dataclass(frozen=True, repr=False)
class Checks(Shown):
    """The properties' results, by index or by name."""

    results: list[PropertyResult]
    notes: list[str]

    def __len__(self) -> int:
        return len(self.results)

    def __getitem__(self, key: int | str) -> PropertyResult:
        if isinstance(key, str):
            return {result.name or result.property: result for result in self.results}[key]
        return self.results[key]

    def _row_count(self) -> int:
        return len(self.results)

    def _row(self, index: int) -> Row:
        return vars(self.results[index])


@dataclass(frozen=True, repr=False)
class Solution(Shown):
    """A model's measures, under the tool's names for them."""

    model: str
    measures: dict[str, Number]
    method: str | None
    notes: list[str]

    @property
    def relative_error_bound(self) -> float:
        return float(max((value.relative_error_bound for value in self.measures.values()), default=0))

    def __getitem__(self, measure: str) -> Number:
        return self.measures[measure]

    def _row_count(self) -> int:
        return len(self.measures)

    def _row(self, index: int) -> Row:
        return dict(zip(("measure", "value"), list(self.measures.items())[index]))

    def _caption(self) -> str:
        return " ".join([f"{self.model}.", *self.notes])


@dataclass(frozen=True, repr=False)
class Optimum(Solution):
    """The best point that was proved to meet the targets, with its measures. Both are empty if none was."""

    is_feasible: bool
    parameters: Row
    resolution: Row
    objective: Number | None
    is_exhaustive: bool

    def _caption(self) -> str:
        best = ", ".join(f"{name} = {value}" for name, value in self.parameters.items())
        return " ".join([f"{self.model}: the best is {best}." if self.is_feasible else "No point is feasible.", *self.notes])


class Comparison(Table):
    """A row for each approximation at each point, or for each cell of a printed table."""

    def __init__(self, cells: Sequence[Row], summary: Sequence[Row], caption: str, notes: Sequence[str]) -> None:
        super().__init__(cells, caption, notes)
        self.cells = self.rows
        self.summary = Table(summary, "Ranked by the worst relative error.")

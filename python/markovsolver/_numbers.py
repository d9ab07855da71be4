"""Numbers and vectors that carry their bounds."""

import math
import operator
import sys
import warnings
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ._errors import RangeWarning
from ._native import Floats, Json, Reply


def _mixed(name: str, operation: Callable[[float, float], float]) -> Callable[[Any, Any], Any]:
    """A Decimal refuses floats, which would make every formula of a user's start with a conversion."""
    def apply(self: Any, other: Any) -> Any:
        return operation(float(self), other) if isinstance(other, float) else getattr(Decimal, name)(self, other)
    return apply


class BoundedDecimal(Decimal):
    """A result of any size, with proven bounds on its error. Arithmetic gives a plain Decimal, or with a float a float."""

    absolute_error_bound: Decimal
    relative_error_bound: Decimal

    def __new__(cls, value: str, absolute: str = "Infinity", relative: str = "Infinity") -> "BoundedDecimal":
        number = super().__new__(cls, value)
        number.absolute_error_bound = Decimal(absolute)
        number.relative_error_bound = Decimal(relative)
        return number

    def __float__(self) -> float:
        rounded = super().__float__()
        if self and self.is_finite() and not sys.float_info.min <= abs(rounded) < math.inf:
            warnings.warn(f"{self:.6e} is outside the range of a float. Keep it as a Decimal.", RangeWarning, stacklevel=2)
        return rounded

    def __repr__(self) -> str:
        return f"{self} ± {self.absolute_error_bound:.2g}"

    def __reduce__(self) -> Any:
        return type(self), (str(self), str(self.absolute_error_bound), str(self.relative_error_bound))

    __add__ = _mixed("__add__", operator.add)
    __radd__ = _mixed("__radd__", operator.add)
    __sub__ = _mixed("__sub__", operator.sub)
    __rsub__ = _mixed("__rsub__", lambda own, other: other - own)
    __mul__ = _mixed("__mul__", operator.mul)
    __rmul__ = _mixed("__rmul__", operator.mul)
    __truediv__ = _mixed("__truediv__", operator.truediv)
    __rtruediv__ = _mixed("__rtruediv__", lambda own, other: other / own)


class ExactFraction(Fraction):
    """A result with no error at all."""

    absolute_error_bound = Decimal(0)
    relative_error_bound = Decimal(0)

    def __float__(self) -> float:
        rounded = self.numerator / self.denominator
        if self and abs(rounded) < sys.float_info.min:
            warnings.warn("The fraction is below the range of a float.", RangeWarning, stacklevel=2)
        return rounded


Number = BoundedDecimal | ExactFraction


def _fraction(text: str) -> ExactFraction:
    """By way of Decimal, as int refuses very long texts."""
    numerator, _, denominator = text.partition("/")
    return ExactFraction(int(Decimal(numerator)), int(Decimal(denominator or "1")))


def number(texts: list[str], is_exact: bool) -> Number:
    """An infinity is a Decimal even among fractions."""
    return _fraction(texts[0]) if is_exact and not texts[0].endswith("Infinity") else BoundedDecimal(*texts)


def optional_number(texts: list[str] | None, is_exact: bool) -> Number | None:
    return None if texts is None else number(texts, is_exact)


class Vector:
    """A value for each state. NumPy takes it as the array of its values."""

    def __init__(self, reply: Reply, described: Json, is_exact: bool) -> None:
        self._reply = reply
        self._described = described
        self._is_exact = is_exact

    @property
    def values(self) -> Floats:
        """As floats, with a RangeWarning if some are outside their range."""
        if lost := self._described["outOfRange"]:
            warnings.warn(
                f"{lost:,} of the values are outside the range of a float, 1e-308 to 1e308. Their logarithms have them all.",
                RangeWarning, stacklevel=3)
        return self._reply.array(self._described["values"])

    @property
    def log10(self) -> Floats:
        """Their logarithms, each within a few roundings of a float. Only an exact zero has minus infinity."""
        return self._reply.array(self._described["log10"])

    @property
    def is_in_range(self) -> bool:
        """Whether floats can hold every value."""
        return not self._described["outOfRange"]

    @property
    def relative_error_bound(self) -> float:
        """That of every value. It is infinite if some are known only to their absolute bounds."""
        return float(self._described["relative"])

    @property
    def relative_error_bounds(self) -> Floats:
        own = self._described.get("relatives")
        return np.full(len(self), self.relative_error_bound) if own is None else self._reply.array(own)

    @property
    def absolute_error_bounds(self) -> Floats:
        own = self._described.get("absolutes")
        return self.values * self.relative_error_bound if own is None else self._reply.array(own)

    @property
    def precise(self) -> list[Fraction | Decimal] | None:
        """The fractions of exact=True, or the decimals of digits=N; else None."""
        texts = self._described.get("texts")
        if texts is None:
            return None
        return [_fraction(text) if self._is_exact and text != "Infinity" else Decimal(text) for text in texts]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.array(self.values, dtype=dtype)

    def __len__(self) -> int:
        return len(self.log10)

    def __getitem__(self, index: Any) -> Any:
        return self.values[index]

    def __repr__(self) -> str:
        shown = self.values if self.is_in_range else f"10 ** {self.log10}"
        return f"Vector({shown}, relative_error_bound={self.relative_error_bound:.2g})"

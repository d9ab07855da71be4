"""Markov chains and queues, with every probability right in its leading digits and a bound that proves it."""

from ._chains import check, classify, passage, stationary, transient
from ._errors import (
    AccuracyError,
    ChainFormatError,
    InvalidChainError,
    IrrationalResultError,
    LimitExceededError,
    MarkovError,
    ModelParameterError,
    RangeWarning,
)
from ._models import compare, optimize, solve, sweep
from ._numbers import BoundedDecimal, ExactFraction, Vector
from ._results import (
    Checks,
    Classification,
    CommunicatingClass,
    Comparison,
    Course,
    Distribution,
    Optimum,
    Passage,
    PropertyResult,
    Solution,
)
from ._table import Table
from ._version import VERSION

__version__: str = VERSION

__all__ = [
    "check", "classify", "compare", "optimize", "passage", "solve", "stationary", "sweep", "transient",
    "BoundedDecimal", "ExactFraction", "Vector", "Table",
    "Checks", "Classification", "CommunicatingClass", "Comparison", "Course", "Distribution", "Optimum", "Passage",
    "PropertyResult", "Solution",
    "AccuracyError", "ChainFormatError", "InvalidChainError", "IrrationalResultError", "LimitExceededError", "MarkovError",
    "ModelParameterError", "RangeWarning",
]

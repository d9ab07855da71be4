"""The library's faults as exceptions."""

import re


class MarkovError(Exception):
    """What the library refuses, or cannot do."""


class InvalidChainError(MarkovError, ValueError):
    """The question has no answer on this chain."""


class ChainFormatError(MarkovError, ValueError):
    """A matrix, a file or a property is faulty."""


class ModelParameterError(MarkovError, ValueError):
    """A model's parameter is missing or out of range."""


class LimitExceededError(MarkovError):
    """There are too many states, or they take too much memory."""


class AccuracyError(MarkovError, ArithmeticError):
    """The accuracy that was asked for could not be proved."""


class IrrationalResultError(MarkovError, ArithmeticError):
    """A fraction was asked for, and the answer is not one."""


class RangeWarning(RuntimeWarning):
    """A number lies outside the range of a float, and became zero or infinite, or lost digits."""


_KINDS: dict[str, type[Exception]] = {
    "InvalidChain": InvalidChainError,
    "ChainFormat": ChainFormatError,
    "ModelParameter": ModelParameterError,
    "LimitExceeded": LimitExceededError,
    "Accuracy": AccuracyError,
    "IrrationalResult": IrrationalResultError,
    "FileNotFound": FileNotFoundError,
    "File": OSError,
    "Argument": ValueError,
}

_MENTION = re.compile(r"\b[A-Z][a-z]+Options\.([A-Z]\w*)(?: = ('[^']*'|\w+))?")
_SWITCHES = {"transpose", "no_transpose", "normalize", "missing_as_zero", "trust_formulas"}


def _as_keyword(mention: re.Match[str]) -> str:
    name = re.sub("(?<=[a-z])(?=[A-Z])", "_", mention[1]).lower()
    value = mention[2] or ("true" if name in _SWITCHES else None)
    if value is None:
        return name
    if value in ("true", "false"):
        return f"{name}={value.title()}"
    return f"{name}={value}" if value.startswith("'") else f"{name}='{value.lower()}'"


def respell(message: str) -> str:
    """The library's messages name its options, which here are keyword arguments."""
    return _MENTION.sub(_as_keyword, message)


def exception(kind: str, message: str) -> Exception:
    return _KINDS.get(kind, MarkovError)(respell(message))

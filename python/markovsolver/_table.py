"""Rows of results, as text, as HTML for a notebook, and as a pandas frame."""

import html
import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._numbers import BoundedDecimal

Row = dict[str, Any]

_MOST_SHOWN = 30


def _spell(value: object) -> str:
    """A bounded number shows only digits that its bound proves."""
    if isinstance(value, BoundedDecimal) and value.is_finite() and value.absolute_error_bound:
        bound = value.relative_error_bound
        digits = min(len(value.as_tuple().digits), -bound.adjusted() - 1) if bound < 1 else 0
        return f"{value:.{digits}g}" if digits > 0 else repr(value)
    return "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)


def _for_pandas(value: object) -> object:
    """A number that a float cannot hold stays as it is."""
    if isinstance(value, Decimal) and (not value or not value.is_finite() or -300 < value.adjusted() < 300):
        return float(value)
    return math.nan if value is None else value


class Shown:
    """A result that has rows."""

    def _row_count(self) -> int:
        raise NotImplementedError

    def _row(self, index: int) -> Row:
        raise NotImplementedError

    def _caption(self) -> str:
        return ""

    def to_pandas(self) -> Any:
        """A frame of floats, with each row's bound. Fractions, and numbers outside the range of floats, stay objects."""
        import pandas

        def cells(row: Row) -> Row:
            bounds = [value.relative_error_bound for value in row.values() if isinstance(value, BoundedDecimal)]
            plain = {name: _for_pandas(value) for name, value in row.items()}
            return plain | ({"relative_error_bound": float(max(bounds)) + 2.0 ** -52} if bounds else {})

        return pandas.DataFrame([cells(self._row(index)) for index in range(self._row_count())])

    def _grid(self) -> tuple[list[list[str]], str]:
        count = self._row_count()
        rows = [self._row(index) for index in range(min(count, _MOST_SHOWN))]
        columns = list(dict.fromkeys(name for row in rows for name, value in row.items() if value is not None))
        rest = f" The first {len(rows)} of {count:,} rows." if count > len(rows) else ""
        return [columns, *([_spell(row.get(name)) for name in columns] for row in rows)], (self._caption() + rest).strip()

    def __repr__(self) -> str:
        grid, caption = self._grid()
        widths = [max(map(len, column)) for column in zip(*grid)]
        lines = ["   ".join(cell.ljust(width) for cell, width in zip(line, widths)).rstrip() for line in grid]
        return "\n".join(filter(None, [caption, *lines]))

    def _repr_html_(self) -> str:
        (columns, *rows), caption = self._grid()

        def line(cells: list[str], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        body = "".join(line(row, "td") for row in rows)
        return f"<p>{html.escape(caption)}</p><table><thead>{line(columns, 'th')}</thead><tbody>{body}</tbody></table>"


class Table(Shown):
    """Rows as dictionaries. An index gives a row, and a name gives a column."""

    def __init__(self, rows: Sequence[Row], caption: str = "", notes: Sequence[str] = ()) -> None:
        self.rows = list(rows)
        self.notes = list(notes)
        self._title = caption

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __getitem__(self, key: int | str) -> Any:
        if not isinstance(key, str):
            return self.rows[key]
        if not any(key in row for row in self.rows):
            raise KeyError(key)
        return [row.get(key) for row in self.rows]

    def _row_count(self) -> int:
        return len(self.rows)

    def _row(self, index: int) -> Row:
        return self.rows[index]

    def _caption(self) -> str:
        return self._title


def point(texts: dict[str, str]) -> Row:
    """Parameters under their keywords: as ints, as floats that print the same, or else as fractions."""
    def value(text: str) -> int | float | Fraction:
        exact = Fraction(text)
        if exact.denominator == 1:
            return exact.numerator
        return float(exact) if abs(exact) < 1e300 and Fraction(repr(float(exact))) == exact else exact

    return {"lambda_" if name == "lambda" else name.replace("-", "_"): value(text) for name, text in texts.items()}

"""Lays tables out as text and as HTML."""

import abc
import html
import itertools
import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

_BRACKETS = re.compile(r"\S+ \(([<>]|\S+ to) \S+\)")
_BRACKETS_NOTE = "brackets hold a confidence interval that is longer on one side"


@dataclass(frozen=True)
class Table:
    """The first column holds names; the others hold numbers, some written `mean ± half-width`.

    `labels` says in words what each row is, in a last column.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: Sequence[str] = ()

    def as_text(self) -> str:
        names, *numbers = zip(self.header, *self.rows, strict=True)
        names = tuple(name if name.isprintable() else repr(name) for name in names)
        widest = max(map(_width, names))
        columns = [[name + " " * (widest - _width(name)) for name in names]]
        columns += [_aligned(column[0], column[1:]) for column in numbers]
        columns += [["", *self.labels]] if self.labels else []
        return "\n".join("   ".join(cells).rstrip() for cells in zip(*columns, strict=True))

    def as_html(self) -> str:
        def row(cells: Sequence[str], tag: str, label: str = "") -> str:
            name, *numbers = map(html.escape, cells)
            rest = "".join(f"<{tag}>{number}</{tag}>" for number in numbers)
            rest += f'<td style="text-align:left">{html.escape(label)}</td>' * bool(self.labels)
            return f'<tr><th style="text-align:left">{name}</th>{rest}</tr>'

        labelled = itertools.zip_longest(self.rows, self.labels, fillvalue="")
        body = "".join(row(cells, "td", label) for cells, label in labelled)
        return f"<table><thead>{row(self.header, 'th')}</thead><tbody>{body}</tbody></table>"


@dataclass(frozen=True)
class Report:
    tables: Sequence[Table]
    footer: str
    notes: Sequence[str] = ()

    def as_text(self) -> str:
        return "\n\n".join([*(table.as_text() for table in self.tables), *self._lines()])

    def as_html(self) -> str:
        tables = "".join(table.as_html() for table in self.tables)
        lines = "".join(f"<p>{html.escape(line)}</p>" for line in self._lines())
        # These classes keep a notebook from reading a name between dollar signs as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{tables}{lines}</div>'

    def _lines(self) -> list[str]:
        cells = (text for table in self.tables for row in table.rows for text in row[1:])
        brackets = [_BRACKETS_NOTE] if any(map(_BRACKETS.fullmatch, cells)) else []
        return [*self.notes, *brackets, self.footer]


class Reported(abc.ABC):
    """Prints as its report's text, and shows in a notebook as its HTML."""

    @abc.abstractmethod
    def _report(self) -> Report: ...

    def __repr__(self) -> str:
        return self._report().as_text()

    def _repr_html_(self) -> str:
        return self._report().as_html()


def cell(value: float) -> str:
    return "-" if math.isnan(value) else str(value)


def interval_note(confidence: float) -> str:
    return f"± is a {100 * confidence:g}% confidence interval"


def _aligned(heading: str, cells: Sequence[str]) -> list[str]:
    """A column of numbers with its ± signs under one another."""
    parts = [text.partition(" (" if text.endswith(")") else " ± ") for text in cells]
    left = max(len(mean) for mean, _, _ in parts)
    right = max(len(sign + rest) for _, sign, rest in parts)
    lines = [mean.rjust(left) + (sign + rest).ljust(right) for mean, sign, rest in parts]
    return [line.rjust(max(left + right, len(heading))) for line in (heading, *lines)]


def _width(text: str) -> int:
    """The columns that `text` takes in a terminal."""
    if text.isascii():
        return len(text)
    shown = (char for char in text if not unicodedata.combining(char))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in shown)

"""Splits text into rows of cells, as pandas does.

The csv module refuses long cells, and its limit can be raised only for the whole process.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple


class TextRow(NamedTuple):
    cells: list[str]
    end: int  # where the next row starts
    open_quote: bool  # the text ended inside quotation marks


def split_rows(text: bytes, separator: str, start: int = 0) -> Iterator[TextRow]:
    mark = re.escape(separator).encode()
    cell = re.compile(rb' *(?:"([^"]*(?:""[^"]*)*)("?))?([^%b\n]*)(%b?)' % (mark, mark))
    while start < len(text):
        end = text.find(b"\n", start)
        line = text[start : len(text) if end < 0 else end]
        if b'"' not in line:
            cells = line.decode().split(separator)
            start += len(line) + 1
            yield TextRow([c.lstrip(" ") for c in cells] if b" " in line else cells, start, False)
            continue
        cells = []
        for found in cell.finditer(text, start):
            quoted, closing, rest, more = found.groups()
            cells.append(((quoted or b"").replace(b'""', b'"') + rest).decode())
            if not more:
                break
        start = found.end() + 1
        yield TextRow(cells, start, closing == b"")

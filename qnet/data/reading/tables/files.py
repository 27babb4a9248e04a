"""A file's bytes: found, within the size limit, and turned into UTF-8."""

import codecs
import os
from pathlib import Path
from typing import IO, Any, Final, TypeAlias

from qnet.errors import DataError
from qnet.names import hint
from qnet.values import shown

File: TypeAlias = str | os.PathLike[str] | IO[Any]

MOST_BYTES: Final = 2 * 10**9
WESTERN: Final = "cp1252"

_MARKS = (  # UTF-32 first, since its mark begins like UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook",
    b"\x1f\x8b": "compressed",
    b"PAR1": "a Parquet file",
    b"%PDF": "a PDF",
    b"<?xml": "XML",
}


def load(file: File) -> tuple[str, bytes | str]:
    """The file's name for messages, and its contents."""
    if hasattr(file, "read"):
        name = str(getattr(file, "name", "the file"))
        contents = file.read(MOST_BYTES + 1)
        require_size(name, len(contents))
        return name, contents
    if not isinstance(file, str | os.PathLike):
        raise DataError(f"give a file's path, an open file or a DataFrame, not {shown(file)}")
    path = Path(file).expanduser()
    try:
        if path.is_dir():
            raise DataError(f"{path} is a folder, not a file; {_files_in(path, '')}")
        require_size(path.name, path.stat().st_size)
        with path.open("rb") as opened:
            # A pipe has no size to ask for.
            contents = opened.read(-1 if path.is_file() else MOST_BYTES + 1)
    except FileNotFoundError:
        folder = path.absolute().parent
        if not folder.is_dir():
            raise DataError(f"cannot read {path.name!r}: there is no folder {folder}") from None
        there = _files_in(folder, path.name)
        raise DataError(f"there is no file {path.name!r} in {folder}; {there}") from None
    except OSError as error:
        raise DataError(f"cannot read {shown(str(path))}: {error.strerror}") from None
    require_size(path.name, len(contents))
    return path.name, contents


def require_size(name: str, size: int) -> None:
    if size > MOST_BYTES:
        raise DataError(
            f"{name} holds {size:,} bytes, and the limit is {MOST_BYTES / 1e9:g} GB; "
            "split it, or read the rows you need with pandas and pass the DataFrame"
        )


def as_utf8(name: str, contents: bytes | str, encoding: str | None) -> tuple[bytes, bool]:
    """The text with Unix line ends, and whether its encoding had to be guessed."""
    guessed = False
    if isinstance(contents, bytes):
        for signature, kind in _OTHER_FORMATS.items():
            if contents.startswith(signature):
                raise DataError(f"{name} is {kind}; save it as CSV or xlsx, or pass a DataFrame")
        encoding = _marked_encoding(contents) or encoding
        if encoding is not None or not contents.isascii():
            raw = contents
            try:
                contents = _decoded(name, raw, encoding or "utf-8")
            except DataError:
                if encoding is not None or _is_mostly_utf8(raw):
                    raise
                contents, guessed = _decoded(name, raw, WESTERN), True
    if isinstance(contents, str):
        contents = contents.lstrip("\ufeff").encode(errors="replace")
    if b"\r" in contents:
        contents = contents.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if (at := contents.find(b"\0")) >= 0:
        row = contents.count(b"\n", 0, at) + 1
        raise DataError(f"{name} is not a text table or is damaged: row {row} holds a zero byte")
    return contents.removesuffix(b"\x1a"), guessed


def _marked_encoding(contents: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if contents.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each Latin character.
    even, odd = contents[0:400:2].count(0), contents[1:400:2].count(0)
    if max(even, odd) > 10 * min(even, odd) + min(len(contents), 400) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_mostly_utf8(contents: bytes) -> bool:
    """Text in a code page hardly ever forms UTF-8's sequences, so this is UTF-8 with damage."""
    text = contents.decode(errors="replace")
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    return 2 * text.count("\ufffd") <= beyond_ascii


def _decoded(name: str, contents: bytes, encoding: str) -> str:
    try:
        return contents.decode(encoding)
    except (LookupError, TypeError):
        raise DataError(f"encoding={shown(encoding)} is no encoding that Python knows") from None
    except UnicodeDecodeError as error:
        row = contents.count(b"\n", 0, error.start) + 1
        raise DataError(
            f"{name}, row {row}: the text is not in {encoding}; "
            "name its encoding, such as encoding='cp1250', or save it as UTF-8"
        ) from None


def _files_in(folder: Path, wanted: str) -> str:
    try:
        names = sorted(path.name for path in folder.iterdir() if path.is_file())
    except OSError:
        return "the folder cannot be listed"
    tables = [name for name in names if name.lower().endswith((".csv", ".tsv", ".txt", ".xlsx"))]
    return hint(wanted, tables or names) if names else "the folder holds no files"

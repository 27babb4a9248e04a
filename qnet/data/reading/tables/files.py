"""A file's bytes: found, within the size limit, and turned into UTF-8."""

import codecs
import io
import os
import re
from pathlib import Path
from typing import IO, Any, Final, TypeAlias

from qnet.errors import DataError
from qnet.names import hint
from qnet.values import shown

File: TypeAlias = str | os.PathLike[str] | IO[Any]

MOST_BYTES: Final = 2 * 10**9
WESTERN: Final = "cp1252"

_BLOCK_BYTES = 1 << 20
_CONTROL_CHARACTER = re.compile(r"[\0-\x1f]")
_BACKSLASHES = "in Python a backslash changes the next character, so write 'C:/data/log.csv'"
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
    if not isinstance(file, str | os.PathLike):
        return _load_open_file(file)
    _require_path(os.fsdecode(file))
    path = Path(os.path.expanduser(os.fsdecode(file)))
    try:
        if path.is_dir():
            raise DataError(f"{path} is a folder, not a file; {_files_in(path, '')}")
        require_size(path.name, path.stat().st_size)
        with path.open("rb") as opened:
            # A pipe has no size to ask for.
            return path.name, opened.read() if path.is_file() else _read_to_end(path.name, opened)
    except FileNotFoundError:
        raise _not_found(path) from None
    except OSError as error:
        if _CONTROL_CHARACTER.search(str(path)):
            raise _not_found(path) from None
        raise DataError(f"cannot read {shown(str(path))}: {error.strerror}") from None


def _require_path(text: str) -> None:
    if re.match(r"(https?|ftp|s3|gs)://", text):
        raise DataError(
            f"{shown(text)} is a web address, and qnet reads only files; "
            "download it, or pass pandas.read_csv(address)"
        )
    if "\0" in text:
        raise DataError(f"there is no file {shown(text)}; {_BACKSLASHES}")


def _not_found(path: Path) -> DataError:
    text, folder = str(path), path.absolute().parent
    if "\n" in text and re.search(r"[,;|]", text):
        return DataError(f"{shown(text)} is a table's text, not a path; pass io.StringIO(text)")
    if _CONTROL_CHARACTER.search(text):
        return DataError(f"there is no file {shown(text)}; {_BACKSLASHES}")
    if not folder.is_dir():
        return DataError(f"cannot read {path.name!r}: there is no folder {folder}")
    return DataError(f"there is no file {path.name!r} in {folder}; {_files_in(folder, path.name)}")


def _load_open_file(file: IO[Any]) -> tuple[str, bytes | str]:
    name = str(getattr(file, "name", "the file"))
    try:
        contents = _read_to_end(name, file)
        used_up = not contents and isinstance(file, io.IOBase) and file.seekable() and file.tell()
    except DataError:
        raise
    except UnicodeError:
        raise DataError(
            f"{name} is not text in the encoding that it was opened with; "
            "pass its path, or open it with mode 'rb'"
        ) from None
    except (OSError, ValueError) as error:
        raise DataError(
            f"cannot read {name} ({error}); pass its path, or a file that is open for reading"
        ) from None
    if used_up:
        raise DataError(f"{name} is already at its end; call .seek(0) on it, or pass its path")
    return name, contents


def _read_to_end(name: str, file: IO[Any]) -> bytes | str:
    """In blocks, since asking for the limit at once would set aside that much memory."""
    blocks, size = [], 0
    while isinstance(block := file.read(_BLOCK_BYTES), bytes | str) and block:
        blocks.append(block)
        size += len(block)
        require_size(name, size)
    if not isinstance(block, bytes | str):
        raise DataError(
            f"a {type(file).__name__} does not read as text or bytes; pass a path or one DataFrame"
        )
    return block.join(blocks)  # type: ignore[arg-type]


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
        raise DataError(
            f"encoding={shown(encoding)} is no encoding that Python knows; "
            "write one such as 'utf-8' or 'cp1250', or leave it out"
        ) from None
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

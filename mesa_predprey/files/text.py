"""The one place where a user's file becomes text."""

import codecs
import re
import stat
from pathlib import Path
from typing import NamedTuple

from mesa_predprey.errors import InputError

MEGABYTE = 10**6

_MARKS = {  # UTF-32 comes first, as its mark begins like that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Text(NamedTuple):
    """A file's content with plain line ends, and whether its code page had to be guessed."""

    content: str
    guessed: bool


def check_file(path: Path, most_megabytes: int) -> None:
    """Refuse anything but an ordinary file within the size limit."""
    try:
        status = path.stat()
        if stat.S_ISREG(status.st_mode):
            path.open("rb").close()
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise InputError(f"There is no file {path}. Check the path.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"{path} is not a file. Name a file.")
    if status.st_size > most_megabytes * MEGABYTE:
        raise InputError(
            f"{path} has {status.st_size / MEGABYTE:,.1f} MB, past the limit of "
            f"{most_megabytes} MB for a file of its kind. Use a smaller one."
        )


def read_text(path: Path, most_megabytes: int) -> Text:
    """Decode UTF-8, UTF-16 or UTF-32, or else the Western Windows code page."""
    check_file(path, most_megabytes)
    data = path.read_bytes()
    if data.startswith(_WORKBOOKS):
        raise InputError(f"{path} is a workbook or an archive, not text. Save it as CSV.")
    encoding = _evident_encoding(data)
    try:
        content, guessed = data.decode(encoding or "utf-8"), False
    except UnicodeDecodeError as error:
        if encoding:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise InputError(
                f"{path}, line {line}: the {encoding.upper()} text is damaged or cut short. "
                "Save the file again as UTF-8."
            ) from None
        # Byte by byte, so that one stray byte does not spoil the rest of a UTF-8 file.
        content, guessed = data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES), True
    if "\0" in content:
        raise InputError(f"{path} is not a text file. Save it as text in UTF-8.")
    content = content.replace("\ufeff", "").removesuffix("\x1a")  # DOS marks the end with Ctrl-Z
    return Text(re.sub(r"\r+\n|\r", "\n", content), guessed)


def plain_name(name: object) -> str:
    """A heading as an identifier: 'Prey birth ' is prey_birth."""
    return re.sub(r"[\s_-]+", "_", str(name).replace("\u200b", "").strip()).casefold()


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:400]
    for encoding, high_bytes in {"utf-16-le": start[1::2], "utf-16-be": start[::2]}.items():
        if high_bytes.count(0) > max(len(high_bytes) / 2, start.count(0) * 0.9):
            return encoding
    return None

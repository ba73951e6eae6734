"""Standard output that never stops the work: not for a letter it lacks, nor a reader that left."""

import codecs
import errno
import io
import os
import sys
import unicodedata
from typing import Any

_SPELLED = "mesa_predprey.spelled"
_SIGNS = dict(
    zip(
        "−–—×·±≤≥≠≈→√∞‘’“”′…•⁻⁄─│▌━∂∇∝",
        "- - -- x * +- <= >= != ~ -> sqrt inf ' ' \" \" ' ... * - / - | | - d nabla ~".split(),  # noqa: SIM905
        strict=True,
    )
)


def make_output_safe() -> None:
    """For a process of our own, such as the command or a worker. A library leaves these alone."""
    codecs.register_error(_SPELLED, _spell)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed before the start
            setattr(sys, name, open(os.devnull, "w", errors=_SPELLED))  # noqa: PTH123, SIM115
        elif stream is getattr(sys, f"__{name}__") and not stream.isatty():
            setattr(sys, name, _outliving_its_reader(stream))
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELLED)


def _outliving_its_reader(stream: Any) -> io.TextIOWrapper:
    stream.flush()
    pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(pipe, stream.encoding, _SPELLED, line_buffering=True)


class _Pipe(io.FileIO):
    """`predprey sweep ... | head` finishes its runs. Any other failure is raised once."""

    _has_failed = False  # what is still in the buffer would fail again, as Python ends

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            has_no_reader = error.errno in (errno.EPIPE, errno.EINVAL)  # the second is Windows'
            if has_no_reader or self._has_failed:
                return len(data)
            self._has_failed = True
            raise OSError(
                error.errno, f"The output cannot be written ({error.strerror}). Send it elsewhere."
            ) from error


def _spell(error: Any) -> tuple[str | bytes, int]:
    character = error.object[error.start]
    if "\udc80" <= character <= "\udcff":  # a byte of a file's name, in some other encoding
        return bytes([ord(character) - 0xDC00]), error.start + 1
    spelled, following = _in_ascii(character), error.object[error.start + 1 : error.start + 2]
    if _is_raised(character) and not _is_raised(error.object[max(error.start - 1, 0)]):
        spelled = f"^{spelled}"
    elif len(spelled) > 1 and (spelled + following).isalpha() and following:
        spelled += " "  # "νx" is "nu x"
    return spelled, error.start + 1


def _in_ascii(character: str) -> str:
    if character.isascii() or character in _SIGNS:
        return _SIGNS.get(character, character)
    if (parts := unicodedata.normalize("NFKD", character)) != character:
        return "".join(_in_ascii(part) for part in parts if not unicodedata.combining(part))
    name = unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split()
    if name[:1] == ["GREEK"]:
        return name[-1].title() if "CAPITAL" in name else name[-1].lower()
    return character.encode("ascii", "backslashreplace").decode()


def _is_raised(character: str) -> bool:
    return unicodedata.decomposition(character).startswith("<super>")

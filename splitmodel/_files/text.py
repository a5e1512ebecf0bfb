"""From a file's bytes to text."""

import codecs
from pathlib import Path

from splitmodel._problem.errors import InputError

MAX_BYTES = 2**30

_MARKS = (  # The marks of UTF-32 begin with those of UTF-16.
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        too_large = path.stat().st_size > MAX_BYTES
        with path.open("rb") as file:
            content = b"" if too_large else file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot be read: {error.strerror or error}.") from error

    if too_large or len(content) > MAX_BYTES:
        raise InputError(f"The file exceeds the limit of {MAX_BYTES // 2**20} MiB.")
    return content


def decode(content: bytes) -> str:
    """Decodes UTF-8, UTF-16 and UTF-32, and otherwise the Western Windows code page."""
    encodings = [name for marks, name in _MARKS if content.startswith(marks)][:1]
    if not encodings and b"\0" in content[:2]:
        encodings = ["utf-16-be" if content[0] == 0 else "utf-16-le"]

    for encoding in encodings or ["utf-8-sig", "cp1252"]:
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InputError("The file is no text in a known encoding. Save it as UTF-8.")

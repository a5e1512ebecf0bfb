"""From a file's bytes to text."""

import codecs
import re
from pathlib import Path

from splitmodel._files import limits
from splitmodel._files.notes import note
from splitmodel._support import InputError

_MARKS = (  # The marks of UTF-32 begin with those of UTF-16.
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949"]
_LEAST_SAMPLE = 36  # Bytes. A few Cyrillic letters pass for Korean too.
_REMEDY = "Save it as UTF-8 (in Excel: CSV UTF-8), or give its --encoding."


def read_bytes(path: Path) -> bytes:
    most, content = limits.MAX_BYTES, bytearray()
    try:
        size = path.stat().st_size  # It is 0 for a pipe.
        with path.open("rb") as file:
            while max(size, len(content)) <= most and (chunk := file.read(2**20)):
                content += chunk
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot be read: {cause}.") from error

    if max(size, len(content)) > most:
        raise InputError(f"The file exceeds the limit of {most // 2**20} MiB.")
    return bytes(content)


def decode(content: bytes, given: str | None = None) -> str:
    """Decodes UTF-8, UTF-16 and UTF-32, and with a note a Windows code page.

    A byte-order mark counts for more than the encoding that the user has given.
    """
    encoding = next((name for marks, name in _MARKS if content.startswith(marks)), None)
    if given and not encoding and not content.startswith(codecs.BOM_UTF8):
        return _unfenced(_as_given(content, given))
    if encoding is None and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"

    try:
        text = content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"The file is cut off, or no text. {_REMEDY}") from None
        text = _from_code_page(content, error.start)
    return _unfenced(text)


def _as_given(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except (LookupError, TypeError):
        raise InputError(
            f"Unknown encoding {encoding!r:.40}. Give one such as utf-8 or cp1250."
        ) from None
    except ValueError as error:
        line = 1 + content.count(b"\n", 0, getattr(error, "start", 0))
        raise InputError(f"Line {line} is not in {encoding}. {_REMEDY}") from None


def _from_code_page(content: bytes, fault: int) -> str:
    if re.search(rb"[\0-\x08]", content):
        raise InputError(
            "The file is no text. Give JSON, CSV, TSV or an XLSX workbook."
        )

    as_utf8 = content.decode(errors="replace")
    if 2 * as_utf8.count("\ufffd") <= len(re.findall(r"[^\0-\x7f]", as_utf8)):
        line = 1 + content.count(b"\n", 0, fault)
        raise InputError(
            f"Line {line} has a letter in another encoding than the rest. Retype it."
        )

    cells = dict.fromkeys(re.split(rb'[,;\t"\r\n]', content))
    foreign = [cell for cell in cells if not cell.isascii()]
    encoding = _guess(b" ".join(foreign[:1000]))
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        raise InputError(f"The file's code page cannot be told. {_REMEDY}") from None
    note(
        f"The file is not in UTF-8, and was read as {encoding}, which gives "
        f"{foreign[0].decode(encoding, 'replace').strip()!r:.40}. If that is wrong: "
        f"{_REMEDY}"
    )
    return text


def _guess(sample: bytes) -> str:
    """Latin scripts have few accents in a row; others have little else."""
    if not re.search(rb"[\x80-\xff]{4}", sample):
        return "cp1252"

    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
    if best is None or len(sample) < _LEAST_SAMPLE:
        raise InputError(f"The file's code page cannot be told. {_REMEDY}")
    return best.encoding


def _unfenced(text: str) -> str:
    """Blanks the fence of a code block copied from Markdown, keeping line numbers."""
    opening = re.match(r"\s*```\w*(?=[\r\n])", text)
    if opening and text.rstrip().endswith("```"):
        return text[opening.end() :].rstrip().removesuffix("```")
    return text

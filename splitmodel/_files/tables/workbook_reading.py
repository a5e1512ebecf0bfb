"""Reading XLSX, XLS and ODS workbooks, as their cells are shown."""

import io
import zipfile

from splitmodel._files import limits
from splitmodel._files.tables.cells import Sheet
from splitmodel._files.tables.ods import read_ods
from splitmodel._files.tables.xls import read_xls
from splitmodel._files.tables.xlsx import read_xlsx
from splitmodel._support import InputError


def read_workbook(content: bytes) -> list[Sheet]:
    """Returns the visible sheets that are not empty."""
    try:
        sheets = _sheets(content)
    except (InputError, MemoryError, Warning):
        raise
    except Exception as error:  # A damaged file fails in many ways.
        raise InputError(
            "The file is damaged, or no XLSX, XLS or ODS workbook. Save it again as "
            ".xlsx or CSV."
        ) from error
    if not sheets:
        raise InputError("The workbook is empty.")
    return sheets


def _sheets(content: bytes) -> list[Sheet]:
    if not content.startswith(b"PK"):
        return read_xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        most = min(limits.MAX_BYTES, 2**24 + limits.MAX_COMPRESSION * len(content))
        limits.check_limit(size, most, "bytes unpacked", "Save it as CSV.")
        if "META-INF/manifest.xml" in archive.namelist():
            return read_ods(archive)
        return read_xlsx(archive, content)

"""Which sheets of a workbook hold what."""

from splitmodel._files.notes import note
from splitmodel._files.tables.cells import Sheet
from splitmodel._files.tables.records import Records, read_records
from splitmodel._files.tables.roles import NUMBERS, role_within
from splitmodel._files.tables.table import Table, find_header, guess_header, headings_of
from splitmodel._support import InputError


def read_sheets(sheets: list[Sheet]) -> list[Records]:
    """Reads the table of processing times, and then those that add to it."""
    main = _main(sheets)
    found = [read_records(_table(main), "processing")]
    for sheet in (sheet for sheet in sheets if sheet is not main):
        roles, role = _header_roles(sheet), _role(sheet)
        adds = roles & {*NUMBERS, "family", "order"} and "processing" not in roles
        if role not in (None, "processing") and guess_header(sheet) is not None:
            found.append(read_records(_table(sheet), role))
        elif adds and len(roles - {"unused"}) > 1:
            found.append(read_records(_table(sheet), None))
        else:
            note(f"Sheet {sheet.name!r} was not used.")
    return found


def _main(sheets: list[Sheet]) -> Sheet:
    free = [sheet for sheet in sheets if _role(sheet) is None]
    for fitting in (
        sheets if len(sheets) == 1 else [],
        [sheet for sheet in sheets if _role(sheet) == "processing"],
        [sheet for sheet in free if "processing" in _header_roles(sheet)],
        [sheet for sheet in free if _header_roles(sheet) & {"job", "machine"}],
        [sheet for sheet in free if guess_header(sheet) is not None],
    ):
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            raise InputError(
                f"The sheets {fitting[0].name!r} and {fitting[1].name!r} may both hold "
                "the processing times. Name only the right one 'Processing times'."
            )
    raise InputError(
        "No sheet holds processing times. Name the right one 'Processing times'."
    )


def _role(sheet: Sheet) -> str | None:
    found = role_within(sheet.name)
    return found[0] if found else None


def _header_roles(sheet: Sheet) -> set[str]:
    position = find_header(sheet)
    header = [] if position is None else sheet.rows[position].cells
    return {found.role for found in headings_of(header) if found.role}


def _table(sheet: Sheet) -> Table:
    header = find_header(sheet)
    header = guess_header(sheet) if header is None else header
    if header is None:
        raise InputError(
            "The format is not recognised. Give a table with the headings 'job' and "
            "'processing', splitmodel's JSON, or a benchmark file."
        )
    return Table.under(sheet, header)

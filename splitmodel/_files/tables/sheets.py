"""Which sheets of a workbook hold what."""

from splitmodel._files.notes import note
from splitmodel._files.tables.grid import Grid, Row, shown
from splitmodel._files.tables.headings import FIELDS, field_within
from splitmodel._files.tables.layout import Content, content
from splitmodel._files.tables.table import Table, find_header, guess_header, headings_of
from splitmodel._support import InputError


def contents(grids: list[Grid]) -> list[Content]:
    """Reads the table of processing times, and then those that add to it."""
    main = _main(grids)
    found = [content(_table(main), "processing")]
    for grid in (grid for grid in grids if grid is not main):
        roles, field = _header_roles(grid), _field(grid)
        adds = roles & {*FIELDS, "family", "order"} and "processing" not in roles
        if field not in (None, "processing") and guess_header(grid) is not None:
            found.append(content(_table(grid), field))
        elif adds and len(roles - {"unused"}) > 1:
            found.append(content(_table(grid), None))
        else:
            note(f"Sheet {grid.name!r} was not used.")
    return found


def is_completion_benchmark(grids: list[Grid]) -> bool:
    """Recognises the R‖ΣwC workbooks of Yu, Li, Baldacci, Sun, Tang, Wu and Zhu."""
    if [grid.name for grid in grids] != ["Weights", "Processing times"]:
        return False
    corner, *jobs = map(shown, grids[1].rows[0].cells)
    return corner == "Machine\\Job" and jobs == [str(j + 1) for j in range(len(jobs))]


def _main(grids: list[Grid]) -> Grid:
    free = [grid for grid in grids if _field(grid) is None]
    for fitting in (
        grids if len(grids) == 1 else [],
        [grid for grid in grids if _field(grid) == "processing"],
        [grid for grid in free if "processing" in _header_roles(grid)],
        [grid for grid in free if _header_roles(grid) & {"job", "machine"}],
        [grid for grid in free if guess_header(grid) is not None],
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


def _field(grid: Grid) -> str | None:
    found = field_within(grid.name)
    return found[0] if found else None


def _header_roles(grid: Grid) -> set[str]:
    position = find_header(grid)
    header = Row(0, []) if position is None else grid.rows[position]
    return {found.role for found in headings_of(header.cells) if found.role}


def _table(grid: Grid) -> Table:
    header = find_header(grid)
    header = guess_header(grid) if header is None else header
    if header is None:
        raise InputError(
            "The format is not recognised. Give a table with the headings 'job' and "
            "'processing', splitmodel's JSON, or a benchmark file."
        )
    return Table.under(grid, header)

"""Recognising machines with calendars of their own."""

from splitmodel._files.notes import note
from splitmodel._files.tables.roles import LABELS, WORK, word_set, words
from splitmodel._files.tables.table import Table
from splitmodel._support import InputError

CALENDARS = (
    "the machines have different calendars. That is another problem: here all machines "
    "share one calendar, and each may become available at its own time."
)


_PAUSES = word_set(
    "until downtime down maintenance unavailable bis wartung stillstand arret jusqu "
    "mantenimiento parada hasta"
)
_HOURS = word_set(
    "shift shifts calendar start end mon monday schicht schichten schichtmodell "
    "kalender beginn ende mo montag equipes calendrier horaire horaires debut fin "
    "lundi turno turnos calendario horario inicio lunes"
)


def check_working_hours(table: Table, machine: int) -> None:
    """Refuses a list of machines that gives them different hours or downtimes."""
    for k, found in enumerate(table.headings):
        said = set(words(found.text))
        if (
            found.given
            or k == machine
            or found.role in (*LABELS, "available", "release")
        ):
            continue
        pauses = said & _PAUSES and table.filled(k)
        hours = (
            found.units.basis == "capacity"
            or found.role == "processing"
            or (said & _HOURS and found.role not in WORK)
        )
        if pauses or (hours and len(set(table.columns[k])) > 1):
            raise InputError(f"{table.title(k)} suggests that {CALENDARS}")
        if hours and table.filled(k):
            note(f"{table.title(k)} sets no calendar. For one, add a sheet 'Shifts'.")

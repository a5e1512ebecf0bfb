"""Reading an instance from tables."""

import re
from typing import Any

from splitmodel._files import json_syntax as syntax
from splitmodel._files.tables.assembly import Assembly
from splitmodel._files.tables.entries import align_units
from splitmodel._files.tables.grid import Grid
from splitmodel._files.tables.headings import SETTINGS, words
from splitmodel._files.tables.layout import Content
from splitmodel._files.tables.sheets import contents, is_completion_benchmark
from splitmodel._support import InputError


def table_arguments(grids: list[Grid]) -> dict[str, Any]:
    """Returns the arguments of ``Instance`` that the sheets of a file state."""
    tables = contents(grids)
    arguments = _settings(tables[0])
    if is_completion_benchmark(grids):
        arguments = {"mode": "nonpreemptive", "objective": "weighted-completion"}

    columns = [entries for table in tables for entries in table.entries]
    align_units(columns)
    assembly = Assembly(tables, columns)
    if machines := list(assembly.roster.names["machine"]):
        if arguments.setdefault("machines", len(machines)) != len(machines):
            raise InputError(
                f"The table names {len(machines)} machines, but its machine count is "
                f"{arguments['machines']}. Remove the count."
            )
        arguments["machines"] = machines
    return arguments | assembly.arguments()


def _settings(main: Content) -> dict[str, Any]:
    stated = {role: main.table.setting(role) for role in SETTINGS}
    version = stated["format"] or "splitmodel-instance/1"
    if (kind := syntax.format_kind({"format": version}, "instance")) != "instance":
        raise InputError(f"The file holds a {kind}. Give an instance.")

    arguments: dict[str, Any] = {}
    if mode := stated["mode"]:
        arguments["mode"] = "".join(words(mode))
    if objective := stated["objective"]:
        arguments["objective"] = "-".join(words(objective))
    if count := stated["machine count"]:
        if not re.fullmatch(r"\d{1,15}(\.0)?", count):
            raise InputError(
                f"The machine count is {count!r:.40}. Give a whole number."
            )
        arguments["machines"] = int(float(count))
    return arguments

"""Directives that write the reference from the docstrings and the command line."""

import inspect
import re
from importlib import import_module
from pathlib import Path

from docutils import nodes
from sphinx.util.docutils import SphinxDirective
from typer.main import get_command

import splitmodel
from splitmodel._cli.main import app as command_line

HELP_WIDTH = 80


class PublicNames(SphinxDirective):
    """Documents a module's ``__all__``, with the members that api.md promises."""

    required_arguments = 1

    def run(self):
        api = Path(self.env.srcdir, "api.md")
        self.env.note_dependency(str(api))
        rows = [row.split("|") for row in api.read_text("utf-8").splitlines()]
        members = {
            name: re.findall(r"`(\w+)`", row[3])
            for row in rows
            if len(row) > 4
            for name in re.findall(r"`(\w+)`", row[1])
        }

        module, lines = import_module(self.arguments[0]), []
        for name in sorted(module.__all__, key=str.lower):
            value, address = getattr(module, name), f"{module.__name__}.{name}"
            if module is not splitmodel and name in splitmodel.__all__:
                continue  # It is documented under its shorter name.
            if inspect.isclass(value):
                lines.append(f".. autoclass:: {address}")
                if own := [m for m in members.get(name, []) if described(value, m)]:
                    lines.append(f"   :members: {', '.join(own)}")
            elif callable(value):
                lines.append(f".. autofunction:: {address}")
            lines.append("")
        return self.parse_text_to_nodes("\n".join(lines))


def described(owner, name):
    """Fields have no docstring of their own: that of their class covers them."""
    member = getattr(owner, name, None)
    has_code = inspect.isroutine(member) or isinstance(member, property)
    return has_code and bool(inspect.getdoc(member))


class Commands(SphinxDirective):
    """A section for each command, with its ``--help``."""

    def run(self):
        sections = []
        for name, command in get_command(command_line).commands.items():
            title = f"splitmodel {name}"
            context = command.context_class(
                command, info_name=title, terminal_width=HELP_WIDTH
            )
            usage = command.get_help(context)
            section = nodes.section(ids=[name])
            section += nodes.title(text=title)
            section += nodes.literal_block(usage, usage, language="text")
            sections.append(section)
        return sections


def setup(app):
    app.add_directive("public-names", PublicNames)
    app.add_directive("commands", Commands)
    return {"parallel_read_safe": True}

"""How a command's `--help` is laid out."""

from collections.abc import Mapping
from typing import Any, ClassVar

from typer.core import TyperArgument, TyperCommand


class PlainHelp(TyperCommand):
    """A command whose help is plain text, in sections. Typer's own panels need Rich, which is slow to import."""

    # Each heading, by the name of the parameter that its section begins with. Empty for arguments, then options.
    headings: ClassVar[Mapping[str | None, str]] = {}

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        heading = ""
        for parameter in self.get_params(ctx):
            is_argument = isinstance(parameter, TyperArgument)
            usual = "Arguments" if is_argument else "Options"
            heading = self.headings.get(parameter.name, heading) if self.headings else usual
            if record := parameter.get_help_record(ctx):
                usage, text = record  # for an argument, Typer adds its Python type to the usage
                sections.setdefault(heading, []).append((str(parameter.metavar) if is_argument else usage, text))
        width = max(len(usage) for records in sections.values() for usage, _ in records)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl([(usage.ljust(width), text) for usage, text in records])

"""One module for each command."""

from argparse import ArgumentParser, Namespace
from typing import Protocol

from framesafe._cli.commands import audit, check, convert, declare, info, plot, tree


class Command(Protocol):
    SUMMARY: str
    EXAMPLES: list[str]

    def add_arguments(self, parser: ArgumentParser) -> None: ...
    def run(self, options: Namespace) -> int | None:
        """Gives the exit status, or None for success."""


COMMANDS: dict[str, Command] = {
    "convert": convert,
    "check": check,
    "plot": plot,
    "tree": tree,
    "declare": declare,
    "audit": audit,
    "info": info,
}

"""The command's arguments and help."""

import argparse
import sys
from typing import NoReturn

from framesafe import __version__
from framesafe._cli.commands import COMMANDS


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        print(f"{self.prog}: error: {message} (see --help)", file=sys.stderr)
        raise SystemExit(2)


def _examples(lines: list[str]) -> str:
    return "\n  framesafe ".join(["examples:", *lines])


def make_parser() -> argparse.ArgumentParser:
    formatter = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        prog="framesafe",
        description="Convert and draw attitudes, logs and robots.",
        epilog=_examples([command.EXAMPLES[0] for command in COMMANDS.values()]),
        formatter_class=formatter,
    )
    parser.add_argument("--version", action="version", version=f"framesafe {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, command in COMMANDS.items():
        command.add_arguments(
            commands.add_parser(
                name,
                help=command.SUMMARY,
                description=f"Gives {command.SUMMARY}.",
                epilog=_examples(command.EXAMPLES),
                formatter_class=formatter,
            )
        )
    return parser

"""`framesafe audit`."""

from argparse import ArgumentParser, Namespace

from framesafe._cli.commands.audit.exits import find_exits
from framesafe._cli.commands.audit.findings import find
from framesafe._cli.console import emit_lines, printable
from framesafe._external.extras import needs

SUMMARY = "the places in a program where mypy no longer knows the frames of a value"
EXAMPLES = ["audit src", "audit src --exits", "audit filter.py --config-file mypy.ini"]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="Python files or folders")
    parser.add_argument(
        "--config-file", metavar="FILE", help="mypy's configuration (default: as mypy finds it)"
    )
    parser.add_argument(
        "--exits",
        action="store_true",
        help="also report reads of numbers, such as .xyz, unless expect has just stated the frames",
    )


def run(options: Namespace) -> int:
    with needs("audit", "mypy>=1.15,<2.6", "the audit"):
        from framesafe._cli.commands.audit.mypy_api import check

    program = check(options.paths, options.config_file)
    findings = find(program.nodes)
    losses = sum(finding.fails for finding in findings)
    summary = (
        f"files: {program.files}, errors of mypy: {program.errors}, "
        f"places that lose frames: {losses}"
    )
    exits = []
    if options.exits:
        exits = find_exits(program.nodes)
        summary += f", exits: {len(exits)}"
    emit_lines(map(printable, [*program.messages, *map(str, findings), *exits, summary]), None)
    return 1 if losses or exits or program.errors else 0

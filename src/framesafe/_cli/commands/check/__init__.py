"""`framesafe check`."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import ExitStack

from framesafe._cli.commands.check.inputs import Inputs, finite, parse_axes
from framesafe._cli.commands.check.remedy import as_flags
from framesafe._cli.console import emit_lines, printable, say
from framesafe._cli.options import add_log_options, add_skip_invalid
from framesafe._external.column_names import TIME_UNITS
from framesafe.diagnostics._analysis import Result, analyze
from framesafe.diagnostics._hypothesis import MAX_LATENCY
from framesafe.diagnostics._report import report
from framesafe.io._formats import NAMES

SUMMARY = "a test of a log's labels against its gyro and accelerometer"
EXAMPLES = [
    "check flight.ulg",
    "check quaternion.csv sensors.csv --plot check.png",
    "check drive.bag --topic /odom --gyro-topic /imu --gyro-axes=y,x,-z",
]
MISLABELLED, INCONCLUSIVE = 3, 4


def _positive(text: str) -> float:
    if not float(text) > 0:
        raise ArgumentTypeError(f"{text.strip()} is not a positive number")
    return float(text)


def add_arguments(parser: ArgumentParser) -> None:
    parser.description = (
        f"{parser.description}\nThe exit status is 0 if they are consistent, {MISLABELLED} if they "
        f"are wrong or the clocks are\ntoo far apart, and {INCONCLUSIVE} if the log cannot tell."
    )
    parser.add_argument("file", metavar="FILE", help="a log of attitudes or poses")
    parser.add_argument("sensors", nargs="?", metavar="SENSORS", help="default: the same file")
    parser.add_argument("-o", "--plot", metavar="PICTURE", help="also draw the comparison")
    parser.add_argument("--only", choices=("gyro", "accelerometer"), help="default: both")
    parser.add_argument(
        "--max-offset",
        type=_positive,
        default=MAX_LATENCY,
        metavar="SECONDS",
        help=f"the largest clock offset that passes; default: {MAX_LATENCY}",
    )
    add_skip_invalid(parser)
    add_log_options(parser)
    group = parser.add_argument_group(
        "reading the sensors", "With one file, each --sensor flag defaults to the flag above."
    )
    group.add_argument("--gyro-unit", choices=("deg", "rad"), help="per second")
    for name in ("gyro", "accelerometer"):
        group.add_argument(f"--{name}-topic", metavar="NAME")
    group.add_argument("--sensor-format", choices=NAMES, metavar="NAME")
    group.add_argument("--sensor-body", metavar="NAME")
    group.add_argument("--sensor-columns", metavar="LIST", help="roles: wx, wy, wz, ax, ay, az")
    group.add_argument("--sensor-time-unit", choices=TIME_UNITS)
    group.add_argument("--sensor-times", metavar="FILE")
    group.add_argument("--sensor-rate", type=float, metavar="HZ")
    group = parser.add_argument_group("mending the sensors")
    group.add_argument("--gyro-scale", type=finite, default=1.0, metavar="FACTOR")
    for name in ("gyro", "accelerometer"):
        group.add_argument(
            f"--{name}-axes",
            type=parse_axes,
            default="x,y,z",
            metavar="AXES",
            help="the sensor's components along the body's axes (y,x,-z), or a matrix by rows",
        )
    group.add_argument(
        "--clock-offset",
        type=finite,
        default=0.0,
        metavar="SECONDS",
        help="added to the sensors' times",
    )


def _draw(result: Result, path: str) -> None:
    from framesafe._cli.picture import canvas  # both need Matplotlib
    from framesafe.diagnostics._plot import draw

    if result.gyro or result.accelerometer:
        with canvas(path) as figure:
            draw(result, figure)
    else:
        say("note: nothing could be compared, so there is no picture")


def run(options: Namespace) -> int:
    with ExitStack() as stack:
        inputs = Inputs(options, stack)
        result = analyze(inputs.log, inputs.candidates)
        if result.verdict != "consistent" and (more := inputs.candidate_in_degrees()):
            result = analyze(inputs.log, inputs.candidates | more)
        text = report(result, lambda remedy: as_flags(remedy, inputs), "To mend the reading:")
    emit_lines(map(printable, text.split("\n")), None)
    if options.plot:
        _draw(result, options.plot)
    if result.verdict != "consistent":
        return MISLABELLED if result.is_mislabelled else INCONCLUSIVE
    if abs(result.clock_offset or 0) > options.max_offset:
        say(f"the clocks are further apart than --max-offset {options.max_offset:g}")
        return MISLABELLED
    return 0

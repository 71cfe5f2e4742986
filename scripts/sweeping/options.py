"""The command line of scripts/sweep."""

import argparse
import os
import re
import shutil
from pathlib import Path

ABOUT = """\
Runs `basin render` for each combination of values and each seed, through GNU parallel, and gathers
one CSV. It has a column for each swept name, then seed, t and the outputs. The first name changes
slowest, and the seed fastest.

Finished renders are kept in the folder FILE.csv.parts. After an interruption or a failure, give
the same command again: only what is missing runs."""

EXAMPLES = """\
examples:
  scripts/sweep decision --each coherence=0,6.4,25.6 --set gate=1 --seeds 20 \\
      -d 2 -r 100 --out choice --rows last -o choices.csv
  scripts/sweep my.yaml --set 'tone.cutoff=800' --set 'tone.cutoff=200*2^t' \\
      -i voice.wav --host 8/ada --host 4/me@bob -o tones.csv

Exit status: 0, 1 if a render failed, 2 for wrong usage. docs/cluster.md has more."""

Setting = tuple[str, list[str], bool]  # a name, values for it, and whether --each gave them


def one_value(text: str) -> Setting:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError(f"'{text}' is not NAME=VALUE")
    return name, [value], False


def several_values(text: str) -> Setting:
    name, (whole,), _ = one_value(text)
    values, depth = [""], 0
    for letter in whole:
        depth += (letter == "(") - (letter == ")")
        if letter == "," and depth == 0:
            values.append("")
        else:
            values[-1] += letter
    if not all(values):
        raise argparse.ArgumentTypeError(f"'{text}' has an empty value")
    return name, values, True


def seeds(text: str) -> range:
    found = re.fullmatch(r"(?:([0-9]+)\.\.)?([0-9]+)", text)
    chosen = range(int(found[1] or 1), int(found[2]) + 1) if found else range(0)
    if not chosen:
        raise argparse.ArgumentTypeError(f"'{text}' is neither a count nor FIRST..LAST")
    return chosen


def count(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]*", text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number above 0")
    return int(text)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="scripts/sweep",
        usage="%(prog)s TARGET -o FILE.csv [OPTION]...",
        description=ABOUT,
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    # fmt: off
    add = parser.add_argument
    add("target", metavar="TARGET", help="a patch file, a shipped patch or a plugin")
    add("-o", "--output", required=True, type=Path, metavar="FILE.csv", help="the file to write")
    add("--rows", choices=("all", "last"), default="all",
        help="keep every row of each render (the default), or its last")
    add("--fresh", action="store_true", help="forget the renders that were kept")

    add = parser.add_argument_group("the grid").add_argument
    add("--each", dest="settings", action="append", default=[], type=several_values,
        metavar="NAME=A,B,C", help="sweep over these; commas inside (...) do not split")
    add("--set", dest="settings", action="append", type=one_value, metavar="NAME=VALUE",
        help="one value, taken whole; a name that is given again is swept")
    add("--seeds", type=seeds, default=range(1, 2), metavar="N|A..B",
        help="the seeds 1 to N, or A to B (default 1)")

    add = parser.add_argument_group("as for basin render").add_argument
    add("-i", "--input", action="append", default=[], metavar="[NAME=]FILE")
    add("-d", "--duration", metavar="SECONDS")
    add("-r", "--rate", metavar="HZ", help="rows a second; by default the input's, or 48000")
    add("--out", metavar="A,B")
    add("--bpm")

    add = parser.add_argument_group("where it runs").add_argument
    add("-j", "--jobs", type=count, metavar="N",
        help="renders at a time on each machine (default: one for each core)")
    add("-S", "--host", action="append", default=[], metavar="[N/][USER@]HOST",
        help="an ssh host, with N renders at a time; may be repeated; ':' is this machine")
    add("--ssh", metavar="COMMAND", help="in place of ssh, such as 'ssh -F my.config'")
    add("--basin", metavar="PATH", help="basin here (default: on PATH, or else in build/)")
    add("--host-basin", default="basin", metavar="PATH",
        help="basin on the hosts (default: on their PATH)")
    # fmt: on
    return parser


def parse() -> argparse.Namespace:
    """`basin` becomes the program's path. It is None only if there is none and hosts do it all."""
    parser = make_parser()
    options = parser.parse_args()
    if not (options.duration or options.input):
        parser.error("a render needs a length: give -d SECONDS, or an input with -i FILE")
    if options.output.suffix.lower() != ".csv" or options.output.is_dir():
        parser.error(f"the output is a file whose name ends in .csv, not '{options.output}'")
    if not options.output.parent.is_dir():
        parser.error(f"there is no folder '{options.output.parent}'")

    built = Path(__file__).resolve().parents[2] / "build/basin"
    given = options.basin
    found = shutil.which(given) if given else shutil.which("basin") or shutil.which(built)
    if given and not found:
        parser.error(f"'{given}' is not a program")
    if not found and (not options.host or any(host.endswith(":") for host in options.host)):
        parser.error(f"basin is neither on PATH nor in {built.parent}: build it, or give --basin")
    options.basin = found and os.path.abspath(found)
    return options

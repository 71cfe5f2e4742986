#!/usr/bin/env python3
"""Writes down what a release offers, as the lists that README.md describes.

usage: record.py CHECKOUT FOLDER

CHECKOUT is the release, built in CHECKOUT/build. The lists go into FOLDER.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

# Between them these print every field. The renders make files for the analyses.
JSON_COMMANDS = """\
render oscillator --set model=ideal --set rate=50 --out x,y -d 1 -r 2000 -o tone.wav
render lorenz --set model=ideal --set speed=5 -d 10 -r 100 -o chaos.wav
list --json
info filter --json
info released/patches/auto-wah.yaml --json
info released/format-1.yaml --json
analyze spectrum tone.wav --json
analyze spectrogram tone.wav --json
analyze response filter --set model=ideal --set cutoff=100 -r 1000 --json
analyze trace tone.wav --json
analyze chaos chaos.wav --json
analyze raster integrator --set neurons=20 --set in=1 -d 0.1 --json
analyze tuning integrator --set neurons=20 --json
analyze tuning ring --set model=ideal --view basis --json
analyze weights integrator --set neurons=20 --json
analyze weights hopfield --view patterns --json
analyze pca tone.wav --json
analyze pca pair -d 1 --json
analyze phase oscillator --set model=rate --set neurons=20 --neural --json
analyze bifurcation autapse --sweep in=-10:0 --json
analyze bifurcation autapse --sweep in=-1:0 --sweep w=0:0.001 --json"""

# A valid value for each placeholder of --help. Any other takes a word.
VALUES = {
    "SECONDS": "0.5",
    "HZ": "8000",
    "N": "2",
    "BPM": "90.5",
    "16|24|32": "24",
    "NAME=VALUE": "a=1",
    "NAME=FROM:TO": "a=0:1",
    "A,B": "a,b",
    "[ADDRESS:]PORT": "9000",
}

# Short (0) or long (1) flags, what joins each to its value, and the flag that ends the line.
SPELLINGS = [(1, " ", "--help"), (1, "=", "--help"), (0, " ", "-h"), (0, "", "-h")]

PROSE = ("help", "expression")
JSON_TYPES = {type(None): "null", bool: "boolean", int: "integer", float: "number", str: "string"}


def output(*words: str | Path) -> str:
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def ask(*words: str) -> Any:  # noqa: ANN401
    return json.loads(output("basin", *words, "--json"))


def unique(lines: Iterator[str]) -> Iterator[str]:
    yield from dict.fromkeys(lines)


def flags() -> Iterator[str]:
    for command in re.findall(r"^  ([a-z0-9]+(?: [a-z]+)?)\b", output("basin", "--help"), re.M):
        page = output("basin", *command.split(), "--help")
        start = command if page.startswith(f"usage: basin {command} [") else f"{command} operand"
        options = re.findall(r"^  (?:(-\w),|   ) (--[\w-]+)(?: (\S+))?", page, re.M)
        for column, joint, ending in SPELLINGS:
            mine = [(o[column], o[2]) for o in options if o[column] and o[1] != "--help"]
            alone = [flag for flag, value in mine if not value]
            valued = [flag + joint + VALUES.get(value, "word") for flag, value in mine if value]
            # By turns: a flag that came to take a value would then leave a stray operand.
            given = [word for pair in zip_longest(alone, valued) for word in pair if word]
            yield " ".join([start, *given, ending])


def leaves(value: object, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from leaves(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from leaves(inner, f"{path}.*")
    else:
        # A table prints 2.0 as 2.
        in_table = type(value) is int and path.endswith("*")
        yield path[1:], "number" if in_table else JSON_TYPES[type(value)]


def fields() -> Iterator[str]:
    for command in JSON_COMMANDS.splitlines():
        yield command
        printed = output("basin", *command.split())
        if printed:
            for path, kind in sorted(set(leaves(json.loads(printed), ""))):
                yield f"  {path} {kind}"


def parts(info: dict[str, Any]) -> Iterator[str]:
    for part, items in info.items():
        for item in items if isinstance(items, list) else []:
            facts = {k: v for k, v in item.items() if v not in (None, "") and k not in PROSE}
            yield f"{part} {json.dumps(facts)}"


def plugins() -> Iterator[str]:
    for name in (plugin["name"] for plugin in ask("list")["plugins"]):
        yield from (f"{name} {part}" for part in parts(ask("info", name)))


def patches() -> Iterator[str]:
    # Without neurons a patch is described sooner, and no differently.
    can_be_ideal = {line.split()[0] for line in plugins() if re.search(r'\|ideal[|"]', line)}
    for name in (patch["name"] for patch in ask("list")["patches"]):
        info = ask("info", name)
        ideal = [node["name"] for node in info["nodes"] if node["plugin"] in can_be_ideal]
        yield " ".join([name, *(f"--set {node}.model=ideal" for node in ideal)])
        yield from (f"  {part}" for part in parts(info))


def lv2() -> Iterator[str]:
    for uri in output("lv2ls").split():
        page, *ports = re.split(r"\n\tPort \d+:", output("lv2info", uri))
        bundle = re.findall(r"Bundle:.*/(.+)/", page)[0]
        yield f"{uri} {bundle}"
        for index, port in enumerate(ports):
            symbol = re.findall(r"Symbol: +(\S+)", port)[0]
            classes = re.findall(r"#(\w+Port)$", port.split("Symbol:")[0], re.M)
            classes.sort(key=lambda name: name not in ("InputPort", "OutputPort"))
            yield f"  {index} {symbol} {' '.join(classes)}"


API_PREAMBLE = """\
/* The released headers' macros, constants, structs and functions. It builds while they hold. */
{includes}

#define SAME_TYPE(a, b) __builtin_types_compatible_p(__typeof__(a), __typeof__(b))
#define CONSTANT(name, value) _Static_assert(name == (value), #name " has another value")
#define FIELD(type, name) \\
    _Static_assert(offsetof(type, name) == offsetof(struct Released##type, name) && \\
                   SAME_TYPE(((type*)0)->name, ((struct Released##type*)0)->name), \\
                   #type "." #name " has another place or type")
#define FUNCTION(result, name, parameters) \\
    _Static_assert(SAME_TYPE(name, result parameters), #name " has another type"); \\
    result (*const released_##name) parameters = name"""


def declarations(header: str) -> Iterator[str]:
    code = re.sub(r"/\* The rest is the kit's.*?\n}", "\n}", header, flags=re.S)
    code = re.sub(r"/\*.*?\*/|\s*__attribute__\(\(format.*?\)\)\)", "", code, flags=re.S)
    for macro in re.findall(r"^#define (\w+)(?<!_H)\b", code, re.M):
        yield f"#ifndef {macro}\n#error {macro} is gone\n#endif"
    for body in re.findall(r"\benum \w* ?{(.*?)}", code, re.S):
        for index, (name, value) in enumerate(re.findall(r"(\w+)(?: = ([^,]+))?", body)):
            yield f"CONSTANT({name}, {value.strip() or index});"
    for name, body in re.findall(r"\bstruct (\w+) {(.*?)\n}", code, re.S):
        members = [" ".join(member.split()) for member in body.split(";")[:-1]]
        yield f"\nstruct Released{name} {{"
        yield from (f"    {member};" for member in members)
        yield "};"
        for member in members:
            names = re.findall(r"\(\*(\w+)\)", member) or re.findall(
                r"(\w+)(?:\[\d+])?(?:,|$)", member
            )
            yield from (f"FIELD({name}, {field});" for field in names)
    yield ""
    for function in re.findall(r"^(?:static inline )?(\w[\w *]*) (\w+)(\([^()]*\))", code, re.M):
        yield f"FUNCTION({' '.join(', '.join(function).split())});"


def api(include: Path) -> Iterator[str]:
    headers = sorted(include.glob("*.h"))
    yield API_PREAMBLE.format(includes="\n".join(f"#include <basin/{h.name}>" for h in headers))
    for header in headers:
        yield f"\n/* ---- {header.name} ---- */\n"
        yield from declarations(header.read_text())


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    checkout, folder = (Path(argument).resolve() for argument in sys.argv[1:])
    build, here = checkout / "build", Path(__file__).resolve().parent
    lists = {
        "flags.txt": unique(flags()),
        "fields.txt": fields(),
        "plugins.txt": plugins(),
        "patches.txt": patches(),
        "lv2.txt": lv2(),
        "api.c": api(checkout / "include/basin"),
    }
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        Path("released").symlink_to(here)
        os.environ.update(
            HOME=scratch,
            PATH=f"{build}:{os.environ['PATH']}",
            BASIN_PATH=f"{build}/plugins:{build}/patches",
            LV2_PATH=f"{build}/lv2",
        )
        for name, lines in lists.items():
            (folder / name).write_text("".join(f"{line}\n" for line in lines))


if __name__ == "__main__":
    main()

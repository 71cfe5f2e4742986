#!/usr/bin/env python3
"""embed.py OUTPUT FILE...: writes the files as the table `page_files` of files.h."""

import sys
from pathlib import Path


def main(output: Path, files: list[Path]) -> None:
    lines = ['#include "web/files.h"']
    for index, file in enumerate(files):
        lines.append(f"static const unsigned char file{index}[] = {{")
        lines.append(",".join(map(str, file.read_bytes())) + "};")
    lines.append("const PageFile page_files[] = {")
    lines += [f'{{"/{file.name}", file{i}, sizeof file{i}}},' for i, file in enumerate(files)]
    output.write_text("\n".join([*lines, "{0}};", ""]))


if __name__ == "__main__":
    main(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]])

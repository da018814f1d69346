"""Checks that includes under src/ point one way: down the layers."""

import pathlib
import re
import sys

# A folder may include those of lower layers.
LAYERS = [
    {"base", "orb"},
    {"model", "wire"},
    {"store", "objects", "registry", "groups", "expr", "access"},
    {"alarms", "isa95"},
    {"import", "export", "http"},
    {"dais", "i3x", "cir", "b2mml", "admin", "bridge", "console"},
    {"daemon", "cli"},
]
LEVEL = {folder: level for level, folders in enumerate(LAYERS) for folder in folders}


def problems(source: pathlib.Path) -> list[str]:
    folder = source.parent.name
    if folder not in LEVEL:
        return [f"{source}: the folder is in no layer"]
    found = []
    for number, line in enumerate(source.read_text(encoding="utf-8").splitlines(), 1):
        match = re.match(r'#include "(.*)/(.*)"', line)
        if match is None or match.group(1) == folder:
            continue
        other, name = match.groups()
        if LEVEL.get(other, len(LAYERS)) >= LEVEL[folder] or name == "internal.h":
            found.append(f"{source}:{number}: {folder} may not include {other}/{name}")
    return found


def main() -> int:
    sources = sorted(pathlib.Path("src").glob("*/*.[ch]*"))
    found = [problem for source in sources for problem in problems(source)]
    print(*found, sep="\n", end="\n" if found else "")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())

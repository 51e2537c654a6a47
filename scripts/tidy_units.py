"""Lists the translation units for clang-tidy, and fails if a source file is in none of them.

It also writes their commands to BUILD/tidy, without GCC's precompiled headers. Clang cannot read those, and they
would hide a missing include.

Usage: tidy_units.py BUILD [FOLDER...]
"""

import json
import re
import subprocess
import sys
from pathlib import Path


def sources_of(unit: Path) -> set[Path]:
    if unit.parent.name != "Unity":
        return {unit.resolve()}
    return {Path(name).resolve() for name in re.findall(r'#include "(.+)"', unit.read_text())}


def write_plain_commands(commands: list[dict[str, str]], folder: Path) -> None:
    plain = [dict(each, command=re.sub(r" -include \S*cmake_pch\S*", "", each["command"])) for each in commands]
    folder.mkdir(exist_ok=True)
    (folder / "compile_commands.json").write_text(json.dumps(plain))


def main(build: Path, folders: list[str]) -> int:
    commands = json.loads((build / "compile_commands.json").read_text())
    write_plain_commands(commands, build / "tidy")
    units = {unit: sources_of(unit) for unit in {Path(command["file"]) for command in commands}}
    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard", "--", *folders]
    names = subprocess.run(listing, check=True, capture_output=True, text=True).stdout.splitlines()
    wanted = {Path(name).resolve() for name in names if name.endswith((".c", ".cpp"))}

    unbuilt = wanted.difference(*units.values())
    for source in sorted(unbuilt):
        print(f"{source} is in no CMake target, so clang-tidy cannot check it", file=sys.stderr)
    # The largest go first, so that none is left running alone at the end.
    for unit in sorted(units, key=lambda unit: -len(units[unit])):
        if units[unit] & wanted:
            print(unit)
    return 1 if unbuilt else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))

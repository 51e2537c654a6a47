"""Turns an Arduino sketch into C++ as the IDE does: it includes the core and declares each function ahead.

Usage: sketch.py SKETCH.ino [MORE.ino...] OUTPUT.cpp
"""

import json
import re
import sys
from pathlib import Path

_NOT_CODE = re.compile(r"""//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|^[ \t]*#(?:\\\n|[^\n])*""",
                       re.DOTALL | re.MULTILINE)
# A return type, a name and parameters. A member, or a function with default arguments, cannot be declared twice.
_FUNCTION = re.compile(r"\s*((?!template\b)[\w\s:<>,*&]+?[\s*&]\w+\s*\([^=]*\))\s*")
_CONDITION = re.compile(r"^[ \t]*#[ \t]*(if|endif)", re.MULTILINE)


def definitions(source: str) -> list[tuple[int, str]]:
    """The offset and the head of each function that is defined outside all braces."""
    code = _NOT_CODE.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), source)
    found = []
    depth = start = 0
    for mark in re.finditer(r"[{};]", code):
        head = _FUNCTION.fullmatch(code, start, mark.start()) if depth == 0 and mark[0] == "{" else None
        if head:
            found.append((head.start(1), " ".join(head[1].split())))
        depth += {"{": 1, "}": -1, ";": 0}[mark[0]]
        start = mark.end()
    return found


def outside_conditions(source: str, offset: int) -> int:
    """`offset`, or the start of the outermost #if that is open there."""
    opened: list[int] = []
    for directive in _CONDITION.finditer(source, 0, offset):
        opened = opened + [directive.start()] if directive[1] == "if" else opened[:-1]
    return opened[0] if opened else offset


def convert(files: list[Path]) -> str:
    sources = [file.read_text(encoding="utf-8-sig", errors="surrogateescape") for file in files]
    functions = [definitions(source) for source in sources]
    heads = "".join(f"{head};\n" for found in functions for _, head in found)
    text = "#include <Arduino.h>\n"
    for file, source, found in zip(files, sources, functions):
        name = json.dumps(str(file), ensure_ascii=False)
        if found and heads:
            at = outside_conditions(source, found[0][0])
            line = source.count("\n", 0, at) + 1
            source = f"{source[:at]}\n{heads}#line {line} {name}\n{source[at:]}"
            heads = ""
        text += f"#line 1 {name}\n{source}\n"
    return text


if __name__ == "__main__":
    if len(sys.argv) < 3 or not sys.argv[-1].endswith(".cpp"):
        sys.exit(__doc__)
    try:
        Path(sys.argv[-1]).write_text(convert([Path(name) for name in sys.argv[1:-1]]), encoding="utf-8",
                                      errors="surrogateescape")
    except OSError as error:
        sys.exit(f"sketch.py: {error}")

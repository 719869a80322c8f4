#!/usr/bin/env python3
"""Fail if Rust source files import each other in a circle.

A name is followed through re-exports to the file that defines it. Tests are left out.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

Module = tuple[str, ...]
USE = re.compile(r"^\s*(pub(?:\([a-z]+\))? )?use ([^;]+);", re.MULTILINE)


def flattened(tree: str, prefix: Module = ()) -> Iterator[Module]:
    """The paths of a `use` tree such as `a::{b, c::{d, self}}`."""
    head, brace, inner = tree.partition("{")
    prefix += tuple(part.split(" as ")[0] for part in map(str.strip, head.split("::")) if part and part != "self")
    if not brace:
        yield prefix
        return
    depth, start = 0, 0
    for place, letter in enumerate(inner):
        depth += (letter == "{") - (letter == "}")
        if (letter == "," and depth == 0) or depth < 0:
            if inner[start:place].strip():
                yield from flattened(inner[start:place], prefix)
            start = place + 1


class Crate:
    def __init__(self, root: Path) -> None:
        self.code: dict[Module, str] = {}
        for path in root.rglob("*.rs"):
            parts = path.relative_to(root).with_suffix("").parts
            if parts[-1] not in ("tests", "main"):
                text = re.split(r"#\[cfg\(test\)\]\s*mod tests \{", path.read_text())[0]
                self.code[parts[:-1] if parts[-1] in ("mod", "lib") else parts] = re.sub(r"//.*", "", text)
        self.used = {
            module: {path[-1]: path for _, tree in USE.findall(text) for path in flattened(tree)}
            for module, text in self.code.items()
        }

    def home(self, module: Module, path: Module) -> Module | None:
        """The module that defines what `path` names in `module`; None if it is not of this crate."""
        for place, name in enumerate(path):
            if name == "crate":
                module = ()
            elif name == "super":
                module = module[:-1]
            elif (*module, name) in self.code:
                module = (*module, name)
            elif self.used[module].get(name, (name,)) != (name,):
                return self.home(module, self.used[module][name] + path[place + 1 :])
            else:
                return module if place else None
        return module

    def imports(self, module: Module) -> set[Module]:
        """A re-export is no import, unless the module's own code names it."""
        body = re.sub(r'"(?:[^"\\]|\\.)*"', "", USE.sub("", self.code[module]))
        body = re.sub(r"\bmod \w+;|\bpub\(\w+\)", "", body)
        paths = {tuple(found.split("::")) for found in re.findall(r"(?<![\w.:])\w+(?:::\w+)*", body)}
        named = [path for path in paths if len(path) > 1 or (*module, *path) not in self.code]
        return {home for path in named if (home := self.home(module, path)) not in (None, module) and home}


def find_cycle(root: Path) -> list[str]:
    crate = Crate(root)
    try:
        graphlib.TopologicalSorter({module: crate.imports(module) for module in crate.code}).prepare()
    except graphlib.CycleError as cycle:
        return ["::".join(module) for module in reversed(cycle.args[1])]
    return []


if __name__ == "__main__":
    if found := find_cycle(Path(__file__).resolve().parent.parent / "src"):
        sys.exit("these import each other in a circle: " + " -> ".join(found))

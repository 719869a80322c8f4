#!/usr/bin/env python3
"""Fail if the Rust source breaks its layers, or its files import each other in a circle.

A name is followed through re-exports to the file that defines it. Tests are left out.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

Module = tuple[str, ...]
# Each uses only those before it.
LAYERS = ["support", "model", "engine", "classes", "search", "format", "digcp", "proof", "lab", "cli"]
# A reader who trusts a certificate must not have to trust a search.
CHECKER = ("proof", "check")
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
            if parts[-1] != "main" and not parts[-1].endswith("tests"):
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
            elif self.used[module].get(name, (name,))[0] != name:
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


def may_use(module: Module, used: Module) -> bool:
    if module[:2] == CHECKER:
        return used[:2] == CHECKER or used[0] == "model"
    return used[0] in LAYERS[: LAYERS.index(module[0]) + 1]


def faults(root: Path) -> list[str]:
    crate = Crate(root)
    imports = {module: crate.imports(module) for module in crate.code if module}
    if strays := sorted({module[0] for module in imports} - set(LAYERS)):
        return [f"{name} is in no layer" for name in strays]
    found = [
        f"{'::'.join(module)} may not use {'::'.join(used)}"
        for module, uses in sorted(imports.items())
        for used in sorted(uses)
        if not may_use(module, used)
    ]
    try:
        graphlib.TopologicalSorter(imports).prepare()
    except graphlib.CycleError as cycle:
        found.append("these import each other in a circle: " + " -> ".join(map("::".join, reversed(cycle.args[1]))))
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(__file__).resolve().parent.parent / "src")) or None)

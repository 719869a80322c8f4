"""The build backend: maturin, after the licence notices of all that goes into the wheel have been collected.

CaDiCaL, the fonts and most crates ask that their notices come with every copy. Their texts are not kept in this
repository, but taken from the sources that Cargo has fetched for the build.
"""

import json
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import maturin  # type: ignore[import-untyped]
from maturin import build_sdist, get_requires_for_build_editable, get_requires_for_build_wheel

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_wheel",
]

ROOT = Path(__file__).parents[2]
# The pattern in `license-files` of pyproject.toml takes it in.
NOTICES = ROOT / "LICENSE-THIRD-PARTY"
NOTICE_NAME = re.compile(r"(licen[cs]e|copying|copyright|notice|unlicense)([-_.][\w.-]*)?(?<!\.rs)", re.IGNORECASE)


def linked_packages() -> Iterator[dict[str, Any]]:
    """The crates whose code is in the module, as `cargo metadata` describes them."""
    cargo = ["cargo", "--color=never", "--locked"]
    tree = [*cargo, "tree", "--package=packclass-python", "--edges=normal,no-proc-macro", "--prefix=none"]
    linked = {tuple(line.split()[:2]) for line in subprocess.check_output(tree, cwd=ROOT, text=True).splitlines()}
    host = subprocess.check_output(["rustc", "-vV"], text=True).partition("host: ")[2].split()[0]
    metadata = [*cargo, "metadata", "--format-version=1", f"--filter-platform={host}"]
    for package in json.loads(subprocess.check_output(metadata, cwd=ROOT))["packages"]:
        if package["source"] and (package["name"], f"v{package['version']}") in linked:
            yield package


def notice_of(package: dict[str, Any]) -> str:
    """Its notices, with those of the sources that it bundles."""
    folder = Path(package["manifest_path"]).parent
    files = sorted(path for path in folder.rglob("*") if path.is_file() and NOTICE_NAME.fullmatch(path.name))
    texts = [f"--- {path.relative_to(folder)}\n\n{path.read_text(errors='replace')}" for path in files]
    facts = [f"Licence: {package['license']}", *package["authors"], package["repository"] or ""]
    return "\n".join([f"===== {package['name']} {package['version']}", *facts, "", *texts])


def write_notices() -> None:
    NOTICES.write_text("\n\n".join(map(notice_of, linked_packages())), encoding="utf-8")


def build_wheel(
    wheel_directory: str, config_settings: dict[str, Any] | None = None, metadata_directory: str | None = None
) -> str:
    write_notices()
    return str(maturin.build_wheel(wheel_directory, config_settings, metadata_directory))


def build_editable(
    wheel_directory: str, config_settings: dict[str, Any] | None = None, metadata_directory: str | None = None
) -> str:
    write_notices()
    return str(maturin.build_editable(wheel_directory, config_settings, metadata_directory))

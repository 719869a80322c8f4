#!/usr/bin/env python3
"""Derive the shares of the portfolio `auto` from a sweep over generated instances.

Each member runs alone under a work limit, and again under a deeper one on some instances that none has
decided. A member with the share f that needs the work w ends the portfolio after w / f. For each group of
instances and each stage, the shares are those that make the mean logarithm of that least, over the
instances that tend to end in the stage.
"""

import argparse
import collections
import concurrent.futures
import csv
import json
import math
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from training import Json, Maker

ROOT = Path(__file__).resolve().parent.parent
SHIPPED = ROOT / "src/search/auto/shares.csv"
# By member, for the members that decide one instance.
Needs = dict[str, float]


class Stage(NamedTuple):
    name: str
    typical_need: float
    parts: int
    least_share: int


# As in src/engine/portfolio.rs. In the last stage no member rests, so that every search goes on to its end.
STAGES = [Stage("early", 2e5, 20, 0), Stage("middle", 7e6, 40, 0), Stage("late", 8e7, 60, 0), Stage("last", 1e9, 60, 1)]
# These have fixed shares.
UNTUNED = {"all", "bounds", "blocks", "cell_weights"}
# `auto` leaves these out of the groups whose names start so, since `projected` has taken their place.
SUPERSEDED = {"2d": "order", "3d": "sat"}
DECIDED = ("feasible", "infeasible")
FAMILIES = ["2d", "3d", "ordered"]
# An instance counts for a stage by a bell curve over the logarithm of its least need.
SPREAD = 1.5
# The wins that each member gets for nothing, against chance in a small sample.
PRIOR = 0.25


def members_of(packclass: str) -> list[str]:
    listing = subprocess.run([packclass, "engines"], capture_output=True, text=True, check=True).stdout
    return [name for name in re.findall(r"only=all\s+(\S+)", listing)[0].split("|") if name not in UNTUNED]


def family_of(instance: Json) -> str:
    """The start of the name of its group."""
    is_ordered = instance.get("before") or any("at" in item for item in instance["items"])
    return "ordered" if is_ordered else f"{len(instance['container'])}d"


def write_training(settings: argparse.Namespace) -> None:
    folder, maker = settings.folder / "training", Maker(settings.packclass)
    folder.mkdir(parents=True, exist_ok=True)

    def write(seed: int) -> None:
        if not (path := folder / f"{seed:05}.json").exists():
            instance = maker.instance(seed, is_deep=seed >= 0.7 * settings.count)
            if family_of(instance) in settings.families:
                path.write_text(json.dumps(instance | {"name": path.stem}))

    with concurrent.futures.ThreadPoolExecutor(settings.jobs) as pool:
        list(pool.map(write, range(settings.count)))


def run_sweep(suite: str, work_limit: int, settings: argparse.Namespace) -> list[dict[str, str]]:
    """The rows of each member on the instances in a folder."""
    spec, out = settings.folder / f"{suite}.toml", settings.folder / f"{suite}-sweep"
    spec.write_text(
        f'name = "shares"\nwork_limit = {work_limit}\n[[suite]]\npath = "{suite}"\nproblem = "opp"\n'
        f'[[solver]]\nengine = "auto"\noptions = {{ only = {json.dumps(members_of(settings.packclass))} }}\n'
    )
    command = [settings.packclass, "sweep", spec, "--out", out, "--jobs", str(settings.jobs), "--no-report"]
    subprocess.run(command, check=True)
    with (out / "results.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def run_deeper(rows: list[dict[str, str]], settings: argparse.Namespace) -> list[dict[str, str]]:
    """On the undecided instances with the fewest boxes, which are the likeliest to end."""
    decided = {row["instance"] for row in rows if row["status"] in DECIDED}
    paths = [settings.folder / f"training/{name}.json" for name in sorted({row["instance"] for row in rows} - decided)]
    paths.sort(key=lambda path: len(json.loads(path.read_text())["items"]))
    if not paths[: settings.deep_count]:
        return []
    (settings.folder / "deep").mkdir(exist_ok=True)
    for path in paths[: settings.deep_count]:
        shutil.copy(path, settings.folder / "deep")
    return run_sweep("deep", settings.deep_factor * settings.work_limit, settings)


def needs_of(rows: list[dict[str, str]]) -> dict[str, list[Needs]]:
    """By group. An instance that the presolve decides has none, and is left out."""
    groups: dict[str, dict[str, Needs]] = collections.defaultdict(lambda: collections.defaultdict(dict))
    for row in rows:
        group = next((key.removeprefix("group_") for key in row if key.startswith("group_") and row[key]), None)
        member = re.findall(r"only=(\w+)", row["solver"])[0]
        if group and row["status"] in DECIDED and SUPERSEDED.get(group[:2]) != member:
            groups[group][row["instance"]][member] = float(row["work"])
    return {group: list(instances.values()) for group, instances in groups.items()}


def best_fractions(instances: list[Needs], typical_need: float) -> dict[str, float]:
    """At the optimum each member's share is that of the instances it wins, so this repeats that rule."""
    members = sorted({member for needs in instances for member in needs})
    fractions = dict.fromkeys(members, 1 / len(members))
    for _ in range(100):
        wins = dict.fromkeys(members, PRIOR)
        for needs in instances:
            weight = math.exp(-((math.log(min(needs.values()) / typical_need) / SPREAD) ** 2) / 2)
            speeds = {member: fractions[member] / need for member, need in needs.items()}
            for member, speed in speeds.items():
                wins[member] += weight * speed / sum(speeds.values())
        fractions = {member: count / sum(wins.values()) for member, count in wins.items()}
    return fractions


def table(groups: dict[str, list[Needs]]) -> str:
    lines = [",".join(["group", "member", *(stage.name for stage in STAGES)])]
    for group, instances in sorted(groups.items()):
        columns = [(stage, best_fractions(instances, stage.typical_need)) for stage in STAGES]
        for member in columns[0][1]:
            shares = [max(round(stage.parts * fractions[member]), stage.least_share) for stage, fractions in columns]
            lines.append(",".join([group, member, *map(str, shares)]))
    return "\n".join(lines) + "\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--packclass", default="packclass", help="the program to measure")
    parser.add_argument("--count", type=int, default=1000, help="training instances")
    parser.add_argument("--work-limit", type=int, default=400_000_000)
    parser.add_argument("--deep-count", type=int, default=24, help="undecided instances that get more work")
    parser.add_argument("--deep-factor", type=int, default=6, help="how many times more")
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=FAMILIES, help="other rows stay as they are")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--folder", type=Path, default=ROOT / "results/shares", help="a second run resumes there")
    parser.add_argument("--out", type=Path, default=SHIPPED)
    settings = parser.parse_args()
    try:
        write_training(settings)
        rows = run_sweep("training", settings.work_limit, settings)
        groups = needs_of(rows + run_deeper(rows, settings))
        header, *derived = table(groups).splitlines(keepends=True)
        shipped = SHIPPED.read_text().splitlines(keepends=True)[1:]
        kept = [line for line in shipped if line.split(",")[0] not in groups]
        settings.out.write_text("".join([header, *sorted(derived + kept)]))
    except (OSError, subprocess.CalledProcessError) as failure:
        print(f"error: {failure} {getattr(failure, 'stderr', None) or ''}", file=sys.stderr)
        return 2
    counts = ", ".join(f"{group} {len(instances)}" for group, instances in sorted(groups.items()))
    print(f"Wrote {settings.out}; build again to use it. Decided instances: {counts}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())

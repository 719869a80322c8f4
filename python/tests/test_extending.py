import re
import subprocess
import sys
from pathlib import Path

import packclass
import pytest
from packclass import X, Y, apart, at_least, overlap

FOUR = {"container": [5, 5], "items": [{"size": [2, 2], "count": 4}]}


@pytest.mark.parametrize(("engine", "options"), [("bnb", {}), ("sat", {}), ("sat", {"backend": "varisat"})])
def test_a_family_constrains_every_class_search(engine, options):
    @packclass.separator(options={"limit": 0})
    def few(view):
        view.counts["looks"] = 1
        if len(pairs := view.overlapping(X)) > view.task.options["limit"]:
            yield [apart(X, a, b) for a, b in pairs]

    results = [
        packclass.solve(FOUR, engine=engine, options=options | {"limit": limit}, extensions=[few]) for limit in (1, 2)
    ]
    assert [result.status for result in results] == ["infeasible", "feasible"]
    assert results[0].stats["looks"] > 0


def test_a_rule_decides_and_sees_its_choice():
    @packclass.brancher()
    def first(view):
        assert all(view.value(overlap(X, b, a)) is None for a, b in view.open(X))
        assert all(view.value(~apart(X, a, b)) for a, b in view.overlapping(X))
        assert view.value(at_least(Y, 0, view.length(Y, 0))) and view.value(at_least(Y, 0, 3)) is False
        return next((apart(X, a, b) for a, b in view.open(X)), None)

    assert packclass.solve(FOUR, engine="bnb", extensions=[first]).stats["decisions_first"] > 0


def test_the_soundness_test_finds_a_fault():
    @packclass.separator(promises="valid")
    def hasty(view):
        height = view.task.container[Y]
        return [[apart(X, a, b)] for a, b in view.overlapping(X) if view.length(Y, a) + view.length(Y, b) >= height]

    found = packclass.check_soundness(hasty, dimension=2)
    assert sum(size[Y] for size in found.sizes) == found.container[Y] and "apart(0, 0, 1)" in str(found)


@pytest.mark.parametrize(
    ("function", "error"),
    [
        (lambda view: 1 / 0, ZeroDivisionError),
        (lambda view: [[1]], TypeError),
        (lambda view: view.open(7), IndexError),
        (lambda view: [[apart(X, 0, 99)]], packclass.Error),
    ],
)
def test_a_fault_in_a_family_reaches_the_caller(function, error):
    family = packclass.separator(name="faulty")(function)
    with pytest.raises(error):
        packclass.solve(FOUR, extensions=[family])
    with pytest.raises(error):
        packclass.check_soundness(family)


def test_a_bad_spec_raises_and_names_stay_as_they_are(tmp_path):
    spec = tmp_path / "s.toml"
    spec.write_text("[[suite]]\ngenerator = 'bwmv'\n[[solver]]\nengine = 'sta'\n")
    with pytest.raises(packclass.Error, match="did you mean `sat`"):
        packclass.sweep(spec, tmp_path / "out")
    spec.write_text(
        "[[suite]]\nname = 'NA'\ngenerator = 'bwmv'\nparameters = { boxes = 5 }\ncount = 1\n[[solver]]\nname = '=x'\nengine = 'auto'\n"
    )
    runs = packclass.load_results(packclass.sweep(spec, tmp_path / "out"))
    assert runs[["suite", "solver", "status"]].values.tolist() == [["NA", "=x", "optimal"]]
    assert type(runs.objective[0]) is int


def test_the_manual_runs_and_passes_the_checks(tmp_path):
    manual = (Path(__file__).parents[2] / "docs/python.md").read_text()
    (tmp_path / "sweep.toml").write_text(re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)[0])
    (tmp_path / "manual.py").write_text("\n".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL)))
    for arguments in (
        ["manual.py"],
        ["-m", "ruff", "check", "--ignore=E402,I001", "manual.py"],
        ["-m", "mypy", "--strict", "--ignore-missing-imports", "manual.py"],
    ):
        subprocess.run([sys.executable, *arguments], cwd=tmp_path, check=True)
    runs = packclass.load_results(tmp_path / "results")
    assert set(runs.status) == {"feasible", "infeasible"}
    plain, extended = runs.groupby("solver").nodes.sum()
    assert extended < plain
    assert (tmp_path / "results/report/cactus.pdf").exists()

import packclass
import pytest


def suite(seed):
    return {"generator": "tight", "parameters": {"boxes": 9, "waste": 0.04}, "count": 4, "seed": seed}


def mean_work(folder):
    runs = packclass.load_results(folder)
    assert runs.solved.all()
    return (runs.work.astype(float) + 10).groupby(runs.solver).prod() ** 0.25 - 10


def test_the_winner_does_least_work_in_training_and_meets_the_default_on_other_instances(tmp_path):
    options = {"bars": ["phases", "false"], "probing": [0, 50]}
    found = packclass.tune("bnb", suite(0), suite(100), tmp_path, options=options, trials=8)
    training, test = mean_work(tmp_path / "train"), mean_work(found.results)
    assert len(training) > 2 and found.training_speed_up == pytest.approx(training["default"] / training.min())
    assert found.test_speed_up == pytest.approx(test["default"] / test["tuned"])
    assert (found.results / "report/comparison.md").exists()


def test_a_test_on_the_training_instances_is_refused(tmp_path):
    with pytest.raises(packclass.Error, match="share 2 instance"):
        packclass.tune("sat", suite(0), suite(2), tmp_path, measure="time")
    with pytest.raises(packclass.Error, match="options of `sat`"):
        packclass.tune("sat", suite(0), suite(9), tmp_path, options={"probing": [1]})


def test_the_report_compares_what_was_tuned(tmp_path):
    train = {"generator": "tight", "parameters": {"boxes": 7}, "count": 2}
    found = packclass.tune("bnb", train, {**train, "seed": 9}, tmp_path, options={"cliques": [True]}, trials=1)
    comparison = (found.results / "report" / "comparison.md").read_text()
    assert "mean of work" in comparison and "| 2 | 1.00 | 1.00 to 1.00 |" in comparison


def test_work_is_no_measure_of_an_ipasir_library(tmp_path):
    train = {"generator": "tight", "parameters": {"boxes": 5}, "count": 1}
    with pytest.warns(UserWarning, match="IPASIR"), pytest.raises(packclass.Error, match="library"):
        packclass.tune("sat", train, {**train, "seed": 9}, tmp_path, options={"backend": ["ipasir"]}, trials=1)

from importlib.metadata import files


def test_it_has_the_notices_of_what_it_contains():
    notices = next(path for path in files("packclass") if path.name == "LICENSE-THIRD-PARTY").read_text()
    for part in ("cadical/LICENSE", "Armin Biere", "Bitstream", "===== varisat ", "===== pyo3 "):
        assert part in notices

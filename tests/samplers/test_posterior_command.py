import io
import json
import sys

import pytest

from samplers.commands.main import main

FILE = "Spring\r\n\r\nday;count;mass\r\nMo;3;1,5\r\nDi;2;2\r\nMi;NA;1\r\nDo;4;2\r\n"


@pytest.fixture
def posterior(capsys):
    def run(data, *more, prior="gamma(2, 1)", likelihood="poisson"):
        options = ["--prior", prior, "--likelihood", likelihood, "--data", str(data), "--seed", "1"]
        return main(["posterior", *options, *more]), *capsys.readouterr()

    return run


@pytest.fixture
def path(tmp_path):
    (result := tmp_path / "counts.csv").write_bytes(FILE.encode("utf-16"))
    return result


def test_the_summary(posterior):
    status, out, _ = posterior("c(3,2,4,3,2,3,2)")
    rows = {line[:15].strip(): line[15:].split() for line in out.splitlines()}
    assert status == 0
    assert "Gamma(21, 8), by conjugacy" in out
    assert (float(rows["mean"][2]), rows["acceptance"][2]) == (2.625, "27.1%")


def test_json_from_a_file_and_from_standard_input(posterior, path, monkeypatch):
    report = json.loads(posterior(path, "--column", "count", "--json")[1])
    assert (report["observations"], report["missing"]) == (3, 1)
    assert (report["conjugate"], report["verdict"]) == ("Gamma(11, 4)", "proved")
    assert len(report["summary"]) == 8
    for figure in report["summary"].values():
        assert 0 < abs(figure["value"] - figure["exact"]) < 4 * figure["error"]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"3\n2\n4\n")))
    assert json.loads(posterior("-", "--json")[1])["summary"] == report["summary"]


def test_auto_takes_over_from_a_hopeless_prior(posterior):
    report = json.loads(posterior("50 50 50", "--json", prior="gamma(200, 1000)")[1])
    assert report["method"] == "auto"
    assert "hopeless" in report["notes"][0]
    assert report["summary"]["mean"]["value"] == pytest.approx(350 / 1003, rel=0.003)


def test_faults_name_their_place(posterior, path):
    for (status, out, err), message in [
        (posterior(path), "Choose with --column: 'count', 'mass'"),
        (posterior(path, "--column", "mass"), "Row 4: 1.5 is not a whole number"),
        (posterior(path.with_name("absent.csv")), "In the data: Cannot read"),
        (posterior("3", likelihood="normal"), "In the likelihood"),
        (posterior("3", prior="uniform(-2, -1)"), "rules these data out"),
    ]:
        assert (status, out) == (2, "")
        assert message in err

import bz2
import gzip
import json
import lzma
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import samplers
from samplers import InputError
from samplers.commands.formats import writer_for
from samplers.commands.inputs import draw_count
from samplers.commands.main import main


def from_workbook(path):
    rows = list(openpyxl.load_workbook(path).active.values)
    return [row[0] if len(row) == 1 else list(row) for row in rows]


def from_lines(text, separator=","):
    return np.loadtxt(text.splitlines(), delimiter=separator).tolist()


READERS = {
    "d.xlsx": from_workbook,
    "d.XLSX": from_workbook,
    "d.json": lambda path: json.loads(path.read_text()),
    "d.jsonl": lambda path: list(map(json.loads, path.read_text().splitlines())),
    "d.npz": lambda path: np.load(path)["draws"].tolist(),
    "d.NPY": lambda path: np.load(path).tolist(),
    "d.tsv": lambda path: from_lines(path.read_text(), "\t"),
    "d.gz": lambda path: from_lines(gzip.decompress(path.read_bytes()).decode()),
    "d.tsv.bz2": lambda path: from_lines(bz2.decompress(path.read_bytes()).decode(), "\t"),
    "d.json.xz": lambda path: json.loads(lzma.decompress(path.read_bytes())),
    **dict.fromkeys(["d", "d.txt", "beta 2.7", "d.out"], lambda path: from_lines(path.read_text())),
}


def draw(target, path, n=20, *more):
    return main(["draw", target, "-n", str(n), "--seed", "1", "--out", str(path), *more])


@pytest.mark.parametrize("name", READERS)
def test_a_file_holds_what_its_name_says(name, tmp_path):
    assert draw("normal(0, 1)", tmp_path / name, 20, "--method", "inversion") == 0
    draws = samplers.Inversion("normal(0, 1)").sample(20, rng=1)
    assert READERS[name](tmp_path / name) == draws.tolist()


def test_pairs_labels_and_many_blocks(tmp_path):
    plane = "x + y, 0<x<1, 0<y<1"
    pairs = samplers.Grid(plane).sample(20, rng=1).tolist()
    for name in ("d.xlsx", "d.json", "d.tsv"):
        draw(plane, tmp_path / name, 20, "--method", "grid")
        assert READERS[name](tmp_path / name) == pairs
    table = '{"=1+1": 1, "a, b": 1}'
    for name, n in (("d.xlsx", 20), ("d.json", 40_000), ("d.json", 0)):
        draw(table, tmp_path / name, n)
        assert READERS[name](tmp_path / name) == samplers.auto(table).sample(n, rng=1).tolist()


@pytest.mark.parametrize(
    ("name", "n"),
    [*((f"d.{s}", 5) for s in ("parquet", "MAT", "rds", "xls", "tar.gz")), ("d.xlsx", 2**20 + 1)],
)
def test_other_kinds_are_refused_with_a_name_that_works(name, n, tmp_path):
    assert (draw("N(0, 1)", tmp_path / name, n), list(tmp_path.iterdir())) == (2, [])
    with pytest.raises(InputError) as caught:
        writer_for(tmp_path / name, n)
    better = Path(caught.value.suggestions[-1])
    assert (draw("N(0, 1)", better, n), len(np.load(better))) == (0, n)


@pytest.mark.parametrize(
    "text", ["10,000", "10 000", "10\u202f000", "10_000", "10'000", "1e4", "10^4", "10k", "0.01M"]
)
def test_counts_as_people_write_them(text):
    assert draw_count(text) == 10_000


def test_counts_that_need_care(capsys):
    assert draw_count("1.000.000") == draw_count("10,00,000") == 10**6
    assert (draw_count("10.000"), "write -n 10000" in capsys.readouterr().err) == (10, True)
    assert main(["draw", "N(0, 1)", "-n", "1", "000"]) == 0
    assert capsys.readouterr().out.count("\n") == 1000
    with pytest.raises(InputError, match=r"one whole number, not 1,5.* -n 1,500"):
        draw_count("1,5")
    assert draw_count("1,500") == 1500

"""A site replaces only itself, wholly or not at all; and bad arguments are refused before any work."""

import json
import shutil

import pytest

from ecglab.cli import main
from ecglab.errors import InputError
from ecglab.site import recordings, runtime, tools
from ecglab.site.replacing import MARK, replacing


def build(out, files):
    with replacing(out) as (site, _):
        for name, text in files.items():
            tools.put(site / name, text)


def listing(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != MARK)
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


@pytest.fixture
def out(tmp_path):
    build(tmp_path / "out", {"index.html": "old", "lite/gone/02.ipynb": "old"})
    return tmp_path / "out"


def test_a_rebuild_drops_its_own_old_files_and_keeps_all_others(out):
    theirs = {"CNAME": "mine", ".git/HEAD": "mine", "lite/notes.txt": "mine"}
    for name, text in theirs.items():
        tools.put(out / name, text)
    build(out, {"index.html": "new", "lite/01.ipynb": "new"})
    assert listing(out) == {"index.html": "new", "lite/01.ipynb": "new", **theirs}
    assert not (out / "lite/gone").exists()
    assert list(out.parent.iterdir()) == [out]


def test_a_file_that_is_in_the_way_stops_it(out):
    (out / "new.html").write_text("mine")
    before = listing(out)
    with pytest.raises(InputError, match=r"new\.html is not from"):
        build(out, {"index.html": "new", "new.html": "new"})
    assert listing(out) == before


def test_a_failed_build_leaves_the_old_site(out):
    before = listing(out)
    with pytest.raises(KeyboardInterrupt), replacing(out) as (site, _):
        (site / "index.html").write_text("new")
        raise KeyboardInterrupt
    assert listing(out) == before and list(out.parent.iterdir()) == [out]


@pytest.mark.parametrize("failing", range(1, 8))
def test_a_move_that_fails_is_undone(out, monkeypatch, failing):
    before, calls, move = listing(out), iter(range(1, 99)), shutil.move

    def flaky(source, target):
        if next(calls) == failing:
            raise PermissionError("in use")
        return move(source, target)

    monkeypatch.setattr(shutil, "move", flaky)
    with pytest.raises(PermissionError):
        build(out, {"index.html": "new", "lite/01.ipynb": "new"})
    assert listing(out) == before
    build(out, {"index.html": "newer"})
    assert listing(out) == {"index.html": "newer"}


def test_an_empty_folder_will_do(tmp_path):
    build(tmp_path, {"index.html": "new"})
    assert listing(tmp_path) == {"index.html": "new"}


@pytest.mark.parametrize(
    "mark", [None, "", "[]", '{"format": 2, "files": []}', '{"format": 1, "files": ["../x"]}']
)
def test_a_folder_of_somebody_elses_is_left_alone(tmp_path, capsys, mark):
    tools.put(tmp_path / "out/index.html", "mine")
    if mark is not None:
        tools.put(tmp_path / "out" / MARK, mark)
    assert main(["site", str(tmp_path / "out")]) == 1
    assert "did not make" in capsys.readouterr().err
    assert listing(tmp_path) == {"out/index.html": "mine"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("file", "is a file"),
        ("out --course .", "is not a course"),
        ("out --pyodide .", "not a copy of Pyodide"),
    ],
)
def test_bad_arguments(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").write_text("mine")
    assert main(["site", *arguments.split()]) == 1
    assert cause in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_without_the_extra(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(tools, "EXTRA", ("sphinx", "no_such_tool"))
    assert main(["site", str(tmp_path / "out")]) == 1
    assert 'pip install ".[site]"' in capsys.readouterr().err


def test_a_pyodide_that_cannot_run_the_lessons(tmp_path, pyodide):
    for path in pyodide.iterdir():
        if not path.name.startswith("kiwisolver"):
            (tmp_path / path.name).touch()
    lock = json.loads((pyodide / runtime.LOCK).read_text())
    older = {**lock, "info": {"python": "3.12.7"}}
    for text, cause in [
        ("{", "damaged"),
        (json.dumps(older), "Python 3.12"),
        (json.dumps(lock), "need: kiwisolver."),
    ]:
        (tmp_path / runtime.LOCK).write_text(text)
        with pytest.raises(InputError, match=cause):
            runtime.files_of(tmp_path)


def test_records_are_found_by_their_names():
    text = """load("mitdb/100"), `chf2db/chf201`, nstdb/em, "ludb/data/7" and qtdb/sel100. But not
    "mitdb/", f"mitdb/1{n}", my/mitdb/101, files/mitdb/1.0.0/ or mitdb/1.0.0, nor nsrdb/chf2db."""
    assert recordings.named_in([text]) == [
        "chf2db/chf201",
        "ludb/data/7",
        "mitdb/100",
        "nstdb/em",
        "qtdb/sel100",
    ]

"""A course that the first release made and graded, typed marks included, opens and exports unchanged."""

import os
import shutil
import subprocess
import sys

import pytest

from benchmarks.common import released_tree
from ecglab.course.folder import Course
from tests.course import platforms
from tests.course.notebooks import LESSON, WRITTEN, page, rows
from tests.course.platforms import as_csv, canvas_takes, gradebook, moodle_takes, read_csv, worksheet

SECOND = "02_multiresolution"
BLACKBOARD = "Lab one_eve_attempt_2026-09-24-21-26-05_a"
#: Run by the released code. Lesson 1 comes from Moodle, and lesson 2 from Canvas.
TERM = f"""
import sys, zipfile
from pathlib import Path
import ecglab
from ecglab.cli import main
from ecglab.course.folder import Course
from tests.course.notebooks import Notebook, upload
from tests.course.test_term import in_excel

assert Path(ecglab.__file__).is_relative_to(Path.cwd())
folder = Path(sys.argv[1])
course, homes = folder / "course", folder / "moodle"
def run(*words):
    assert main(["course", words[0], str(course), *map(str, words[1:])]) == 0
run("init", "--lessons", 1, 2)
for home, work in {{"Zoë Ng_11": Notebook(), "Bo_12": Notebook().body("snr_db", "return 0"), "Bo_13": b""}}.items():
    upload(homes / f"{{home}}_assignsubmission_file_", work=work)
run("grade", 1, homes)
run("grade", 1, upload(folder / "blackboard", **{{{BLACKBOARD!r}: b""}}))
run("grade", 2, upload(folder / "canvas", libo_55_901_a=b"", diazana_56_902_a=b""))
with Course(course).gradebook() as book:
    book.find_grade("{WRITTEN}", "{LESSON}", "{LESSON}", "Bo (12)").manual_score = 1
    book.find_comment("{WRITTEN}", "{LESSON}", "{LESSON}", "Bo (12)").manual_comment = "Say more."
    book.db.commit()
in_excel(course, "Zoë Ng", written_1="2,5", tutor="Mo")
in_excel(course, "Bo (13)", score="4", note="Seen on paper")
in_excel(course, "libo", "{SECOND}", score="5,5")
run("grade", 1)
run("grade", 2)
"""


@pytest.fixture(scope="module")
def term(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with released_tree() as tree:
        variables = os.environ | {"PYTHONPATH": str(tree)}
        subprocess.run([sys.executable, "-c", TERM, folder], cwd=tree, env=variables, check=True)
    return folder


@pytest.fixture
def old(term, tmp_path):
    return shutil.copytree(term / "course", tmp_path / "old%20course")


def stored(course):
    """All but the pages, which are made from the rest, and the records' notes of them."""
    made = (course / "feedback", course / "summaries", course / ".ecglab/records")
    paths = [path for path in course.rglob("*") if path.is_file() and not any(map(path.is_relative_to, made))]
    return {path: path.read_bytes() for path in paths}


def test_it_exports_with_its_typed_marks_and_nothing_in_it_changes(ecglab, old, tmp_path, capsys):
    before = stored(old)
    (tmp_path / "moodle.csv").write_text(
        as_csv(worksheet({13: "Bo", 12: "Bo", 11: "Zoë Ng"}, most="22.00")), "utf-8"
    )
    assert ecglab("course", "export", old, 1, tmp_path / "moodle.csv", "--out", tmp_path / "one") == 0
    assert moodle_takes(read_csv((tmp_path / "one/marks.csv").read_bytes())) == {11: 21, 12: 14, 13: 8}
    assert "Say more." in platforms.moodle_feedback(tmp_path / "one/feedback.zip")[12]
    (tmp_path / "canvas.csv").write_text(
        as_csv(gradebook({55: "Li, Bo", 56: "Díaz, Ana"}, ["Lab 2 (7)"])), "utf-8"
    )
    assert ecglab("course", "export", old, 2, tmp_path / "canvas.csv", "--out", tmp_path / "two") == 0
    assert canvas_takes(read_csv((tmp_path / "two/marks.csv").read_bytes()), "Lab 2 (7)") == {
        55: "11.00",
        56: "0.00",
    }
    assert "grade the download once more" in capsys.readouterr().out
    assert stored(old) == before


def test_grading_the_same_downloads_again_keeps_every_row_and_mark(ecglab, old, term, capsys):
    def marks():
        found = [rows(old, lesson, ";") for lesson in (LESSON, SECOND)]
        return [
            {name: (row["score"], row["written_1"], row["total"], row["tutor"]) for name, row in each.items()}
            for each in found
        ]

    before = marks()
    for lesson, download in ((1, "moodle"), (1, "blackboard"), (2, "canvas")):
        assert ecglab("course", "grade", old, lesson, term / download, "--force") == 0
    assert marks() == before
    assert BLACKBOARD in before[0]
    assert rows(old, separator=";")["Bo (13)"]["note"] == "Seen on paper"
    assert "Say more." in page(old, "Bo (12)")
    assert "NOT ISOLATED" in capsys.readouterr().out
    assert not Course(old).isolates

"""Made-up classes as the platforms hand them out, and what their importers would make of what comes back.

The importers follow the rules in Moodle's ``mod/assign/feedback`` and Canvas's ``gradebook_importer.rb``. They read
with the csv module, and share no code with ecglab.
"""

import csv
import io
import re
import zipfile

ENGLISH = [
    "Identifier",
    "Full name",
    "Email address",
    "Status",
    "Grade",
    "Maximum Grade",
    "Grade can be changed",
]
LANGUAGES = {
    "en": ("Participant ", [*ENGLISH, "Last modified (grade)", "Feedback comments"], "Yes", "No", "."),
    "de": (
        "Teilnehmer/in",
        [
            "ID",
            "Vollständiger Name",
            "E-Mail",
            "Status",
            "Bewertung",
            "Bestwertung",
            "Änderbar",
            "Geändert",
            "Text",
        ],
        *("Ja", "Nein", ","),
    ),
    "ja": (
        "参加者 ",
        ["識別子", "姓名", "メール", "状況", "評点", "最大評点", "変更可", "更新日時", "コメント"],
        "はい",
        "いいえ",
        ".",
    ),
}


def zip_of(path, entries):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in entries.items():
            archive.writestr(name, bytes(content))
    return path


def as_csv(rows, separator=",", **style):
    csv.writer(text := io.StringIO(), delimiter=separator, **style).writerows(rows)
    return text.getvalue()


def read_csv(content, encoding="utf-8", separator=","):
    return list(
        csv.reader(io.StringIO(content.decode(encoding).lstrip("\ufeff"), newline=""), delimiter=separator)
    )


def worksheet(people, language="en", most="100.00", locked=(), marks=None):
    """``people`` maps each participant's number to their name, or to their name and address."""
    word, header, yes, no, decimal = LANGUAGES[language]
    rows = [header]
    for number, person in people.items():
        name, address = (
            (person, f"u{sum(person.encode())}@example.org") if isinstance(person, str) else person
        )
        mark, limit = (marks or {}).get(number, ""), most.replace(".", decimal)
        changeable = no if number in locked else yes
        rows.append(
            [
                f"{word}{number}",
                name,
                address,
                "Submitted",
                mark,
                limit,
                changeable,
                "-",
                'Say "hi";\nthen, go',
            ]
        )
    return rows


def moodle_takes(rows, language="en"):
    """Participant's number: grade. PHP reads a number up to its first foreign character."""
    word, header, _, _, decimal = LANGUAGES[language]
    key, grade = rows[0].index(header[0]), rows[0].index(header[4])
    return {
        int(row[key][len(word) :]): float(re.match(r"[\d.]+", row[grade].replace(decimal, "."))[0])
        for row in rows[1:]
        if row[grade]
    }


def moodle_feedback(path):
    with zipfile.ZipFile(path) as archive:
        parts = {name: name.split("/")[0].split("_", 4) for name in archive.namelist()}
        assert all(each[2:4] == ["assignsubmission", "file"] for each in parts.values())
        return {int(each[1]): archive.read(name).decode() for name, each in parts.items()}


def gradebook(people, titles=("Lab 1 (301)",), points="22.00", marks=None):
    header = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", *titles, "Assignments Current Score"]
    rows = [header, [""] * 5 + ["Manual Posting"] * len(titles) + [""]]
    rows += (
        [["    Points Possible", "", "", "", "", *[points] * len(titles), "(read only)"]] if points else []
    )
    for number, name in people.items():
        rows.append(
            [
                name,
                str(number),
                f"00{number}",
                f"u{number}",
                "A",
                *[(marks or {}).get(number, "")] * len(titles),
                "50.00",
            ]
        )
    return rows


def canvas_takes(rows, title="Lab 1 (301)"):
    column = rows[0].index(title)
    return {int(row[1]): row[column].replace(",", ".") for row in rows[1:] if row[1] and row[column]}


def canvas_feedback(path):
    """(User's number, attachment's number): content."""
    with zipfile.ZipFile(path) as archive:
        return {
            tuple(int(part) for part in name.split("_") if part.isdecimal())[:2]: archive.read(name)
            for name in archive.namelist()
        }

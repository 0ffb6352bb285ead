"""A look through an ``.xlsx`` file before calamine reads it.

calamine lays out every cell between the corners of a sheet, and copies a shared text into each cell that uses
it, so a small file can exhaust the memory. That ends the process, without an error that could be caught.
"""

import io
import re
import zipfile
from pathlib import Path

from ecglab.errors import FormatError
from ecglab.sources.files.archives import zip_members
from ecglab.sources.files.limits import MOST_WORKBOOK_BYTES, check_size

_CELL_BYTES = 32  #: that calamine needs for a cell, even an empty one
_REFERENCE = rb"r\s*=\s*[\"']"
_FILLED = rb"(?![^>]{0,99}/>)"  #: a cell that is only formatted takes no room


def checked_copy(path: Path) -> io.BytesIO:
    """The workbook's XML, unpacked, with errors such as ``#N/A`` as text: calamine would leave them empty."""
    members = zip_members(path, MOST_WORKBOOK_BYTES)
    copy, longest_text, uses = io.BytesIO(), 0, 0
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for member in members:
            if not member.filename.lower().endswith((".xml", ".rels")):
                continue
            xml = source.read(member)
            if b"sheetData" in xml:
                _check_extent(xml)
                uses += xml.count(b'"s"') + xml.count(b"'s'")
                xml = xml.replace(b' t="e"', b' t="str"')
            elif "sharedstrings" in member.filename.lower():
                longest_text = max(longest_text, *map(len, re.split(rb"</(?:\w+:)?si>", xml)))
                xml = xml.replace(b"uniqueCount", b"ignored", 1)  # for which calamine would set room aside
            target.writestr(member.filename, xml)
    check_size(longest_text * uses, packed=True)
    copy.seek(0)
    return copy


def _check_extent(xml: bytes) -> None:
    """Refuse a sheet whose cells lie so far apart that the empty ones between them would fill the memory."""
    rows = str(max(9, xml.count(b"row>")))
    # To be quick, only what lies beyond column D, or below twice the number of rows, is looked at.
    beyond = _REFERENCE + rb"([E-Za-z]|[A-Za-z]{2,})\d+" + _FILLED
    below = (
        _REFERENCE
        + rf"[A-Za-z]*(\d{{{len(rows) + 1},}}|[^\D0-{rows[0]}]\d{{{len(rows) - 1}}})".encode()
        + _FILLED
    )
    height = max([int(rows), *(int(digits[:12]) for digits in set(re.findall(below, xml)))])
    width = max([4, *map(_column, set(re.findall(beyond, xml)))])
    if _CELL_BYTES * height * width > MOST_WORKBOOK_BYTES + 4 * len(xml):
        raise FormatError(
            f"a sheet reaches to row {height:,} and column {width:,}, which is over the limit; "
            "delete the cells that lie far from its table"
        )


def _column(letters: bytes) -> int:
    """A is 1, and AA is 27."""
    return sum(26**i * (letter - ord("@")) for i, letter in enumerate(letters.upper()[:8][::-1]))

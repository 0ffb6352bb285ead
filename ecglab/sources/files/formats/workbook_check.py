"""A look through an ``.xlsx`` file before calamine reads it.

calamine lays out every cell between the corners of a sheet, and copies a shared text into each cell that uses
it, so a small file can exhaust the memory. That ends the process, without an error that could be caught.
"""

import io
import re
import zipfile
from pathlib import Path

import numpy as np

from ecglab.errors import FormatError
from ecglab.sources.files.archives import zip_members
from ecglab.sources.files.limits import MOST_WORKBOOK_BYTES, check_size

_CELL_BYTES = 32  #: that calamine needs for a cell, even an empty one
_SHORT_TEXT = 300  #: bytes of a shared text, of which each use itself takes a tenth
#: The place of a cell, such as ``B12``, unless it is only formatted: then it takes no room.
_PLACE = re.compile(rb"([A-Za-z]{0,8})(\d{1,12})(?![^>]{0,99}/>)")


def checked_copy(path: Path) -> io.BytesIO:
    """The workbook's XML, unpacked, with errors such as ``#N/A`` as text: calamine would leave them empty."""
    members = zip_members(path, MOST_WORKBOOK_BYTES)
    copy, longest_text, sheets = io.BytesIO(), 0, []
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for member in members:
            if not member.filename.lower().endswith((".xml", ".rels")):
                continue
            xml = source.read(member)
            if b"sheetData" in xml:
                _check_extent(xml)
                sheets.append(xml)
                xml = xml.replace(b' t="e"', b' t="str"')
            elif "sharedstrings" in member.filename.lower():
                longest_text = max(longest_text, *map(len, re.split(rb"</(?:\w+:)?si>", xml)))
                xml = xml.replace(b"uniqueCount", b"ignored", 1)  # for which calamine would set room aside
            target.writestr(member.filename, xml)
    if longest_text > _SHORT_TEXT:
        check_size(longest_text * sum(xml.count(b'"s"') + xml.count(b"'s'") for xml in sheets), packed=True)
    copy.seek(0)
    return copy


def _check_extent(xml: bytes) -> None:
    """Refuse a sheet whose cells lie so far apart that the empty ones between them would fill the memory."""
    letters = np.frombuffer(xml, np.uint8)
    signs = np.flatnonzero(letters[:-20] == ord("="))
    places = signs[letters[signs - 1] == ord("r")] + 2  # after r="
    height = xml.count(b"row>")
    # To be quick, only places beyond column Z or with more digits than the count of rows are looked at one by one.
    digits = places + (letters[places] >= ord("A"))
    is_far = (letters[digits] >= ord("A")) | (letters[digits + len(str(height))] - ord("0") < 10)
    width = letters[places[~is_far]].max(initial=ord("A")).item() - ord("@")
    for match in filter(None, (_PLACE.match(xml, at) for at in places[is_far].tolist())):
        height, width = max(height, int(match[2])), max(width, _column(match[1]))
    if _CELL_BYTES * height * width > MOST_WORKBOOK_BYTES + 4 * len(xml):
        raise FormatError(
            f"a sheet reaches to row {height:,} and column {width:,}, which is over the limit; "
            "delete the cells that lie far from its table"
        )


def _column(letters: bytes) -> int:
    """A is 1, and AA is 27."""
    return sum(26**i * (letter - ord("@")) for i, letter in enumerate(letters.upper()[::-1]))

"""Polar's ``.hrm`` files: sections of settings, and under ``[HRData]`` the intervals or the heart rate."""

import re

import numpy as np

from ecglab.errors import FormatError
from ecglab.sources.files.channels import Channel
from ecglab.sources.files.formats.text import open_text
from ecglab.sources.files.ledger import Ledger, is_filler
from ecglab.sources.files.limits import check_size
from ecglab.sources.files.probe import Probe
from ecglab.sources.files.tables.table import Table

_LARGEST = 50_000_000  #: bytes: three months of beats
_BEAT_BY_BEAT, _LAPS_ONLY = 238, 204  #: codes in ``Interval=``, which is otherwise the seconds between rows
_TITLE = re.compile(r"\W*?\[([\w -]{1,40})\]\W*")
#: The sections of Polar's own, which hold settings, laps and summaries, and never a beat.
_SETTINGS = re.compile(
    r"params|note|inttimes|intnotes|extradata|lapnames|summary-(123|th)|hrzones|swaptimes|trip|coach|hrccmodech"
)
_ROW = re.compile(r"[\s\"]*(\d{1,9})(?:[.,]0+)?\"?(?:[\s,;][-\d\s.,;\"]*)?")


def recognises(file: Probe) -> bool:
    titles = {title.lower() for title in re.findall(r"(?m)^\W*?\[(\w+)\]", file.text)}
    return "hrdata" in titles or ("params" in titles and (file.ending == ".hrm" or "SMode=" in file.text))


def read(file: Probe) -> list[Table]:
    check_size(file.size, _LARGEST)
    with open_text(file) as (stream, notes):
        lines = stream.read().split("\n")
    section, interval = "", None
    values: list[float] = []
    used, garbled = set(), []
    for number, line in enumerate(lines):
        if title := _TITLE.fullmatch(line):
            section = title[1].lower()
        if _SETTINGS.fullmatch(section) or (title and section == "hrdata"):
            used.add(number)
            if section == "params" and (setting := re.match(r"(?i)\W*interval\s*=\s*(\d{1,6})", line)):
                interval = int(setting[1])
        elif section == "hrdata" and (row := _ROW.fullmatch(line)):  # speed, cadence and altitude may follow
            values.append(float(row[1]))
            used.add(number)
        elif section == "hrdata" and not is_filler(line):
            garbled.append(number)
    _check_mode(interval, values)
    if lines[-1].strip() and len(lines) - 1 in used and len(values) > 1 and 5 * values[-1] < values[-2]:
        used.remove(len(lines) - 1)  # the file ends within a number
        values.pop()
    ledger = Ledger()
    ledger.settle(lines, used | set(garbled), "What is not an interval or a known section was left out")
    ledger.name("What is not a number under [HRData] was skipped", garbled)
    column = Channel.of(np.array(values), "RR", "ms", None)
    return [Table("Polar HRM", [column], notes=(*notes, *ledger.notes()))]


def _check_mode(interval: int | None, values: list[float]) -> None:
    advice = "set the watch to record R-R intervals"
    if interval == _LAPS_ONLY:
        raise FormatError(f"it holds lap times only, and no beats; {advice}")
    if not values:
        raise FormatError("it has no values under [HRData]")
    if interval is None and np.median(values) < 250:  # no pulse is as high
        raise FormatError(f"it holds the heart rate, and no beat-to-beat intervals; {advice}")
    if interval not in (None, _BEAT_BY_BEAT):
        raise FormatError(
            f"it holds the heart rate every {interval} s, and no beat-to-beat intervals; {advice}"
        )

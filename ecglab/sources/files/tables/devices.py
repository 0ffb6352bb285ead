"""What each device adds to a plain table. Each function amends the header if it recognises the file."""

import json
import re

from ecglab.errors import FormatError
from ecglab.sources.files.leads import names_ecg
from ecglab.sources.files.tables.cells import Kind
from ecglab.sources.files.tables.dialect import ARROW
from ecglab.sources.files.tables.header import LONGEST_LINE, Header
from ecglab.sources.files.tables.layout import Layout
from ecglab.sources.files.units import millivolts_per, seconds_per

#: The lines that each device writes above its table, beyond those that any header may have.
_OWN_LINES = {
    "OpenSignals": r"opensignals|endofheader|sampling rate",
    "LabChart": r"^\W*(exceldatetime|timeformat|dateformat|channeltitle|range|unitname|topvalue|bottomvalue) ?=",
    "OpenBCI": r"^\W*(openbci|number of channels|board|(first|last|other) columns?)",
    "Vernier": r"vernier format|\.[acg]+mbl\b|^\W*(latest|run \d+|data set \d+)\W*$",
}


def amend(header: Header, lines: list[str], layout: Layout) -> None:
    """``lines`` are the first of the file, rows of numbers included."""
    above = [line for line in lines[: layout.start] if line.strip(' \t,;"')]
    rows = [layout.dialect.split(line) for line in lines[layout.start : layout.start + 20] if line.strip()]
    text = "\n".join(line[:4000] for line in above).lower()
    if "opensignals" in text or '"sampling rate"' in text:
        _opensignals(header, above)
    elif re.search(r"sec ?/ ?sample", text):
        _biopac(header, above, rows, layout)
    elif re.search(r"^\W*(channeltitle|interval) ?=", text, re.MULTILINE):
        _labchart(header, above, layout)
    elif "openbci" in text or "exg channel" in text:
        _openbci(header)
    elif len(layout.kinds) == 1 and (header.fs or header.hinted_fs) and re.search("[µμ]v", text):
        _apple_watch(header, above)
    elif re.search(r"vernier format|(latest|run \d+|data set \d+) ?:", text):
        header.format = "Vernier"
    elif re.search("(phone|sensor) timestamp", text):
        header.format = "Polar"
    elif re.search("elapsed time|sample interval|sample #", text):
        header.format = "PhysioBank text"
    elif any(ARROW in line or line.strip() == "!" for line in lines):
        header.format = "Arduino serial log"
    if own := _OWN_LINES.get(header.format):
        header.used |= {line[:LONGEST_LINE] for line in above if re.search(own, line.lower())}


def _opensignals(header: Header, above: list[str]) -> None:
    """A line of JSON describes each device, under its address, which is not kept."""
    header.format = "OpenSignals"
    names: list[str] = []
    try:
        line = next(line for line in above if "{" in line).replace(
            '""', '"' if '""column' in "".join(above) else '""'
        )
        devices = json.JSONDecoder().raw_decode(line[line.index("{") :])[0].values()
        for device in sorted(devices, key=lambda device: device.get("position", 0)):
            header.fs = float(device["sampling rate"])
            columns, sensors = list(map(str, device["column"])), list(map(str, device.get("sensor", [])))
            bits = device.get("resolution", [])
            for back, sensor in enumerate(reversed(sensors), start=1):  # the sensors are the last columns
                place = len(names) + len(columns) - back
                if sensor.upper() != "RAW" and not columns[-back].upper().startswith(sensor.upper()):
                    columns[-back] += f" {'ECG' if sensor.upper().startswith('ECG') else sensor}"
                if sensor.upper().startswith("ECG") and place < len(header.units):
                    depth = bits[-back] if isinstance(bits, list) else bits
                    _scale_ecg(header, place, device, int(depth))
            names += columns
    except (
        StopIteration,
        ValueError,
        TypeError,
        KeyError,
        IndexError,
        AttributeError,
        OverflowError,
        RecursionError,
    ):
        if header.fs is None:
            raise FormatError("its OpenSignals header is damaged") from None
        header.notes.append("Part of the OpenSignals header could not be read.")
    if len(names) == len(header.names):
        header.names = [name[:40] for name in names]
    else:
        header.names, header.units, header.scales = [""] * len(header.names), [""] * len(header.names), {}


def _scale_ecg(header: Header, column: int, device: dict, bits: int) -> None:
    """The ECG sensor spans the supply over its gain: 3.3 V / 1100 on a BITalino, 3 V / 1019 on the others."""
    header.units[column] = "mV"
    if not device.get("convertedValues"):
        if not 6 <= bits <= 24:
            raise ValueError(bits)
        span = 3300 / 1100 if "bitalino" in str(device.get("device")).lower() else 3000 / 1019
        header.scales[column] = (2 ** (bits - 1), span / 2**bits)
        header.notes.append(f"Counts of {bits} bits were converted to mV by the ECG sensor's nominal gain.")


def _biopac(header: Header, above: list[str], rows: list[list[str]], layout: Layout) -> None:
    """After ``2 channels`` come a line of name and a line of unit for each, then ``sec CH1 CH2``, and then
    a row with the number of samples in each."""
    header.format = "BIOPAC"
    counts = [cell for cell in rows[0] if cell]
    has_fractions = not all(cell.isdecimal() for row in rows[1:] for cell in row if cell)
    if all(cell.isdecimal() and len(cell) > 1 for cell in counts) and (has_fractions or not rows[0][0]):
        header.skip = 1
    lines = [line[:200].strip(' \t,;"') for line in above]
    at = next((i for i, line in enumerate(lines) if re.fullmatch(r"(?i)\d{1,3} channels?", line)), None)
    if at is None:
        return
    count = int(lines[at].split()[0])
    listed, rest = lines[at + 1 : at + 1 + 2 * count], above[at + 1 + 2 * count :]
    labels = layout.dialect.split(rest[0])[: len(header.names)] if rest else []
    columns = [i for i, label in enumerate(labels) if re.fullmatch(r"(?i)ch ?\d+", label)]
    columns = columns or list(layout.usual[-count:])
    if len(listed) == 2 * count == 2 * len(columns):
        for column, name, unit in zip(columns, listed[0::2], listed[1::2], strict=True):
            header.names[column], header.units[column] = name[:60], unit[:20]
        header.used |= {line for line in rest[1:2] if "samples" in line}
        header.used |= {
            *above[at : at + 2 + 2 * count],
            *(line for line in above[:at] if re.search(r"(?i)\.(acq|gtl)|-L\d\d", line)),
        }
    if labels and seconds_per(labels[0]):
        header.names[0], header.units[0] = "time", labels[0]


def _labchart(header: Header, above: list[str], layout: Layout) -> None:
    """``ChannelTitle=`` lists the names. The unit is in ``UnitName=``, or else ends each ``Range=``."""
    header.format = "LabChart"
    rows = [layout.dialect.split(re.sub(r'=(?=[^\s,;"])', "=\t", line[:4000], count=1)) for line in above]
    fields = {row[0].rstrip("= ").lower(): row[1:] for row in rows}
    count = len(fields.get("channeltitle") or fields.get("range", []))
    if not count:
        return
    columns = [i for i, kind in enumerate(layout.kinds) if kind is Kind.NUMBER]
    header.names, header.units = [""] * len(layout.kinds), [""] * len(layout.kinds)
    if len(layout.kinds) == count + 1 and layout.kinds[-1] is Kind.NUMBER:  # each title is above its column
        columns = list(range(Kind.STAMP in layout.kinds[:1], count + 1))
    if len(columns) > count and Kind.STAMP not in layout.kinds:
        time = columns.pop(0)
        header.names[time], header.units[time] = "time", "s"
    listed = [fields.get(key, []) + [""] * count for key in ("channeltitle", "range", "unitname")]
    for column, title, span, unit in zip(columns[:count], *listed, strict=False):
        header.names[column] = title[:60]
        header.units[column] = (unit.strip("*") or re.sub(r"^[\d\s.,*+-]+", "", span))[:20]


def _openbci(header: Header) -> None:
    """The EXG channels are in microvolts. Older files do not name them: they lie between the sample index
    and three axes of acceleration."""
    header.format = "OpenBCI"
    if not any("exg" in name.lower() for name in header.names):
        width = len(header.names)
        count = next((n for n in (16, 8, 4) if n + 1 <= width), width - 1)
        count = 4 if count == 8 and width < 12 and header.fs == 200 else count
        header.names = ["Sample Index", *(f"EXG Channel {i}" for i in range(count))]
        header.names += [f"Other {i}" for i in range(width - 1 - count)]
    header.units = ["µV" if "exg" in name.lower() else "" for name in header.names]


def _apple_watch(header: Header, above: list[str]) -> None:
    """Lines of key and value, in the language of the phone. The lead and the unit come last."""
    values = [re.split(r"[,;\t]", line[:200].strip(' \t,;"'))[-1].strip(' "') for line in above[-2:]]
    if len(above) < 5 or not millivolts_per(values[-1]):
        return
    header.format, header.fs, header.units = "Apple Watch", header.fs or header.hinted_fs, values[-1:]
    header.used |= set(above)  # the rest is about the wearer, and what the watch concluded
    header.names = [values[0] if names_ecg(values[0]) and len(values[0]) < 16 else "Lead I"]

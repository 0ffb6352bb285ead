"""What ``analyze`` returns."""

import textwrap
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from ecglab.analysis import exports
from ecglab.analysis.measures import Measure
from ecglab.arrhythmia import DISCLAIMER, Assessment
from ecglab.recording import Recording, RRSeries, Waves
from ecglab.signal_quality import Quality


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """``analysis["sdnn_ms"]`` is one measure's value, or None if it was left out.

    Times in its reports and files count from the start of the source, even if only a part was read. A file
    that exists is replaced only with ``overwrite=True``.
    """

    record: Recording | RRSeries
    sections: dict[str, list[Measure]]  #: ``beats``, ``intervals``, ``variability`` and ``entropy``
    notes: tuple[str, ...]
    rr: RRSeries | None  #: every interval that can be read
    nn: RRSeries | None  #: the normal ones
    waves: Waves | None = None  #: these three need an ECG
    assessment: Assessment | None = None
    quality: Quality | None = None

    def __getitem__(self, key: str) -> float | None:
        return {m.key: m.value for section in self.sections.values() for m in section}[key]

    @property
    def offset(self) -> float:
        return self.record.offset if isinstance(self.record, Recording) else 0.0

    @property
    def description(self) -> str:
        record = self.record
        if isinstance(record, RRSeries):
            return f"{len(record):,} RR intervals"
        lead = f"lead {record.lead}, " if record.lead else ""
        return f"{lead}{record.duration:,.0f} s at {record.fs:.6g} Hz" + (
            f", from {self.offset:g} s" if self.offset else ""
        )

    @property
    def warning(self) -> str:
        """What the owner of a mostly unreadable recording must know first; empty for any other."""
        if self.quality is None or not self.quality.mostly_unreadable:
            return ""
        if self.quality.share == 0:
            return "This recording cannot be read, so it says nothing about the heart."
        seconds = self.quality.share * self.quality.duration
        return f"Most of this recording cannot be read. What follows rests on only {seconds:,.0f} s of it."

    def left_out(self, section: str) -> list[str]:
        """A sentence for each reason, naming the measures that it costs."""
        missing = (m for m in self.sections[section] if m.value is None)
        return [
            f"{', '.join(m.label for m in group)}: {why}"
            for why, group in groupby(missing, lambda m: m.remark)
        ]

    def as_dict(self) -> dict[str, Any]:
        return exports.as_dict(self)

    def write_json(self, path: str | Path, *, overwrite: bool = False) -> None:
        """Every measure and finding."""
        exports.write(path, exports.as_json(self), overwrite)

    def write_csv(self, path: str | Path, *, overwrite: bool = False) -> None:
        """A row for each beat."""
        exports.write(path, exports.as_csv(self), overwrite)

    def write_annotations(self, path: str | Path, *, overwrite: bool = False) -> None:
        """The beats as a WFDB annotation file, such as ``100.ecglab``."""
        exports.write(path, exports.as_annotations(self), overwrite)

    def write_html(self, path: str | Path, *, overwrite: bool = False) -> None:
        """The report with its plots, as one page that needs no other file."""
        from ecglab.analysis.report import render

        exports.write(path, render(self, page=True).encode("utf-8", "replace"), overwrite)

    def _repr_html_(self) -> str:
        from ecglab.analysis.report import render

        return render(self, page=False)

    def __repr__(self) -> str:
        rows, unsure = [], int(self.assessment.unsure.sum()) if self.assessment else 0
        doubt = f" ({unsure:,} of them unsure)" * bool(unsure)
        if self.quality:
            advice = ["To record a better one: " + " ".join(self.quality.advice)] * bool(self.warning)
            rows.append(("signal", [*filter(None, [self.warning]), self.quality.summary(), *advice]))
        for section, measures in self.sections.items():
            shown = ", ".join(
                m.shown + doubt if m.key == "count" else f"{m.label} {m.shown}"
                for m in measures
                if m.value is not None
            )
            rows.append((section, [shown] * bool(shown) + [f"Left out: {x}" for x in self.left_out(section)]))
        if self.assessment:
            rows.append(("findings", self.assessment.summary(self.offset, numbers=False)))
        rows.append(("notes", list(self.notes)))
        lines = [f"{self.record.name or 'Recording'}: {self.description}"]
        for title, texts in rows:
            wrapped = [line for text in texts for line in textwrap.wrap(text, 96, subsequent_indent="  ")]
            lines += [f"{title.capitalize() if i == 0 else '':<13}{line}" for i, line in enumerate(wrapped)]
        # A name from a file must not be able to send commands to a terminal.
        return "\n".join(
            "".join(c if c.isprintable() else " " for c in line) for line in [*lines, DISCLAIMER]
        )

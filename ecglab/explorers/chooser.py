"""The record chooser: which record is open, and the files that were uploaded."""

from typing import Any

from ecglab import sources
from ecglab.errors import MissingRateError
from ecglab.explorers.panel import Panel
from ecglab.explorers.records import convert, loader, menu, open_source
from ecglab.explorers.scene import Scene
from ecglab.explorers.window import Source


class Chooser:
    def __init__(self, scene: Scene, record: Any) -> None:
        self.rr = scene.rr
        self.labels = menu(self.rr)
        self._own: dict[str, Source] = {}  # given or uploaded, so they cannot be opened again by name
        self._waiting: dict[str, bytes] = {}  # an upload that does not tell its rate
        record = (scene.record or "example") if record is None else record
        if isinstance(record, str) and record in self.labels:
            self.choose(record)
        else:
            self._adopt(open_source(record, self.rr))

    def choose(self, name: str) -> None:
        self.source = self._own.get(name) or open_source(name, self.rr)
        self.current, self._waiting = name, {}

    def read_upload(self, files: dict[str, bytes] | None = None, fs: float | None = None) -> None:
        """Open uploaded files or, given only ``fs``, the ones that were waiting for it."""
        files = files or self._waiting
        if files is not self._waiting:
            self._waiting = {}
        try:
            record = sources.load_bytes(files, rr=None if self.rr else False, fs=fs)
        except MissingRateError as error:
            self._waiting = files
            raise MissingRateError(
                "This file does not tell its sampling rate: type it under Record."
            ) from error
        name = min(files, key=lambda file: not file.endswith((".hea", ".mat")))
        source = Source(record, f"{loader(record)}({name!r}{f', fs={fs:g}' if fs else ''})")
        self._adopt(convert(source, self.rr))

    def mirror(self, panel: Panel) -> None:
        options = tuple((label, name) for name, label in self.labels.items())
        if panel.record.options != options:
            panel.record.options = options
        panel.record.value = self.current
        panel.rate.layout.display = None if self._waiting else "none"
        if not self._waiting:
            panel.rate.value = 0

    def _adopt(self, source: Source) -> None:
        label = f"Yours: {source.record.name or 'unnamed'}"
        self._own[label] = source
        self.labels = {label: label, **self.labels}
        self.choose(label)

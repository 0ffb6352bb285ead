"""Keep a bounded amount of a cell's output, as text and PNG pictures only."""

import re
from typing import Any

from nbformat import NotebookNode, from_dict

from ecglab.course import verdicts
from ecglab.course.handins.reading import png

MOST_TEXT = 10_000  #: characters for one cell
MOST_PICTURES = 8
LARGEST_PICTURE = 1_000_000
MOST_OUTPUTS = 60
_COLOURS = re.compile(r"\x1b\[[0-9;]*m")


class Outputs:
    def __init__(self) -> None:
        self.kept: list[NotebookNode] = []
        self.warned = self.cut = False
        self._room, self._pictures = MOST_TEXT, 0

    def take(self, kind: str, content: dict[str, Any]) -> None:
        """Add one message from the kernel."""
        if kind == "stream":
            self.warned |= content["name"] == "stderr"
            # As stderr it would cost a check cell its marks.
            if text := self._within_limit(content["text"]):
                self._add("stream", name="stdout", text=text)
        elif kind in ("display_data", "execute_result"):
            self._show(kind, content["data"], content.get("metadata") or {})

    def fail(self, name: str, value: str) -> None:
        name, value = name[:100], _COLOURS.sub("", value[:1000])
        self._add("error", ename=name, evalue=value, traceback=[f"{name}: {value}"])

    def _show(self, kind: str, data: dict[str, Any], metadata: dict[str, Any]) -> None:
        text, picture, facts = str(data.get("text/plain", "")), data.get("image/png"), metadata.get("ecglab")
        if isinstance(facts, dict) and len(self.kept) < 2 * MOST_OUTPUTS:  # a verdict outlasts a flood
            brief = verdicts.brief(facts)
            self._add("display_data", data={"text/plain": text[:4000]}, metadata={"ecglab": brief})
            picture = next(iter(re.findall(r'base64,([^"]+)"', str(data.get("text/html")))), None)
        elif kind == "execute_result" and not picture:  # may be partial credit
            self._add(kind, data={"text/plain": text[:1000] or " "}, metadata={}, execution_count=None)
        elif not picture and (text := self._within_limit(text)):
            self._add("display_data", data={"text/plain": text}, metadata={})
        if picture := png(picture):
            self._pictures += 1
            if self._pictures <= MOST_PICTURES and len(picture) <= LARGEST_PICTURE:
                self._add("display_data", data={"image/png": picture}, metadata={})
            else:
                self.cut = True

    def _within_limit(self, text: str) -> str:
        room = self._room if len(self.kept) < MOST_OUTPUTS else 0
        self.cut |= len(text) > room
        self._room -= len(text[:room])
        return _COLOURS.sub("", text[:room])

    def _add(self, kind: str, **content: Any) -> None:
        self.kept.append(from_dict({"output_type": kind, **content}))

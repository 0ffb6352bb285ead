"""The frame that every explorer shares: it wires the widgets to the stage."""

import asyncio
import base64
import html
import itertools
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ecglab import notebook
from ecglab.errors import InputError
from ecglab.explorers import showing
from ecglab.explorers.chooser import Chooser
from ecglab.explorers.controls import Settings
from ecglab.explorers.panel import Panel
from ecglab.explorers.scene import Scene
from ecglab.explorers.stage import LOCK, Stage, sentence

SHARP = 2  #: pixels to a CSS pixel once a drag rests; during it there is one
REST = 0.35  #: seconds without a move before the sharp picture is drawn
PATIENCE = 0.2  #: seconds of work before the busy sign shows


class Explorer:
    """A live picture with its controls. Leave it as the last line of a cell to show it.

    Each event is handled at once. The browser sends a widget's next value only when the last one has been
    handled, and then only its newest, so stale values are skipped and a drag is never held up.
    """

    def __init__(self, name: str, scene: Scene, record: Any = None, **settings: Any) -> None:
        self.name = name
        self.chooser = Chooser(scene, record)
        self.stage = Stage(scene, self.chooser.source)
        self.stage.change(settings)
        self.panel = Panel(scene)
        self._mirroring = False
        self._frame = 0
        self._redraw()
        self._connect()
        showing.register(self)

    @property
    def settings(self) -> Settings:
        return self.stage.settings

    @property
    def status(self) -> str:
        """The sentence under the picture."""
        return self.stage.status

    @property
    def widget(self) -> Any:
        """The whole explorer, to place among other widgets."""
        return self.panel.root

    def set(self, **settings: Any) -> None:
        """Move controls from code."""
        with LOCK:
            self.stage.change(settings)
            self._redraw()

    def png(self) -> bytes:
        return self.stage.png(SHARP)

    def code(self) -> str:
        """The calls that reproduce the picture."""
        scene, settings, window = self.stage.scene, self.settings, self.stage.window
        changed = [c.name for c in scene.controls if getattr(settings, c.name) != c.default]
        arguments = [*scene.arguments(), *(f"{name}={getattr(settings, name)!r}" for name in changed)]
        if scene.uses_record(settings):
            arguments = [
                "record",
                f"start={settings.start:.10g}",
                f"seconds={settings.seconds:g}",
                *arguments,
            ]
        again = f"# This explorer, as it stands:\necglab.explore.{self.name}({', '.join(arguments)})"
        return f"import ecglab\n\n{scene.code(window, settings)}\n\n{again}"

    def save(self, path: str | Path | None = None) -> Path:
        """Write the picture to a new file; by default ``<name>-1.png``, or the next number that is free."""
        names = [path] if path else (f"{self.name}-{n}.png" for n in itertools.count(1))
        for target in map(Path, names):
            with suppress(FileExistsError), target.open("xb") as file:
                file.write(self.png())
                return target
        raise InputError(f"{path} exists already, and is left as it is. Choose another name.")

    def close(self) -> None:
        """Free its widgets and pictures."""
        with LOCK:
            if "panel" in vars(self):
                self._frame += 1
                self.panel.close()
                del self.panel, self.stage, self.chooser

    def _ipython_display_(self) -> None:
        showing.display(self)

    def _connect(self) -> None:
        panel = self.panel
        for control in self.stage.scene.controls:
            widget = panel.controls[control.name]
            self._on(widget, lambda _, c=control, w=widget: self.set(**{c.name: c.read(w)}))
        self._on(panel.start, lambda change: self.set(start=round(change.new, 6)))
        self._on(panel.seconds, lambda change: self.set(seconds=change.new))
        self._on(panel.play, self._advance)
        self._on(panel.record, lambda change: self._open(lambda: self.chooser.choose(change.new)))
        self._on(panel.upload, self._receive)
        self._on(
            panel.rate, lambda change: self._open(lambda: self.chooser.read_upload(fs=change.new or None))
        )
        self._on(panel.show_code, lambda _: self._write_code())
        panel.reset.on_click(self._guarded(self._reset))
        panel.save.on_click(self._guarded(self._save))
        for method, button in panel.actions.items():
            action = getattr(self.stage.scene, method)
            button.on_click(
                self._guarded(lambda _, act=action: self.set(**act(self.stage.window, self.settings)))
            )

    def _on(self, widget: Any, handler: Callable[..., None]) -> None:
        widget.observe(self._guarded(handler), "value")

    def _guarded(self, handler: Callable[..., None]) -> Callable[[Any], None]:
        """A handler that shows a busy sign while it is slow, and a sentence if it fails."""

        def guarded(event: Any) -> None:
            with LOCK:
                if self._mirroring:
                    return
                with self._busy():
                    try:
                        handler(event)
                    except Exception as error:
                        self._mirror()
                        self.stage.status, self.stage.problem = sentence(error), error.with_traceback(None)
                        self.panel.say(self.status, problem=True)

        return guarded

    @contextmanager
    def _busy(self) -> Iterator[None]:
        timer = threading.Timer(PATIENCE, self.widget.add_class, ["ecglab-busy"])
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
            self.widget.remove_class("ecglab-busy")

    def _mirror(self) -> None:
        self._mirroring = True
        try:
            self.chooser.mirror(self.panel)
            self.panel.mirror(self.stage)
        finally:
            self._mirroring = False

    def _redraw(self) -> None:
        self.panel.show(self.stage.draw(), "jpeg")
        self.panel.say(self.status, problem=self.stage.problem is not None)
        self._mirror()
        self._write_code()
        self._frame += 1
        with suppress(RuntimeError):  # outside a kernel there is no event loop, and nobody to look
            asyncio.get_running_loop().call_later(REST, self._sharpen, self._frame)

    def _sharpen(self, frame: int) -> None:
        with LOCK:
            if frame == self._frame and not notebook.is_grading():
                self.panel.show(self.png(), "png")

    def _write_code(self) -> None:
        shown = self.panel.show_code.value
        self.panel.code.layout.display = None if shown else "none"
        self.panel.code.value = f"<pre>{html.escape(self.code())}</pre>" if shown else ""

    def _advance(self, change: Any) -> None:
        start = round(self.settings.start + self.panel.start.step, 6)
        stopped = change.new < change.old
        self.set(start=0 if stopped or start > self.stage.last_start(self.settings.seconds) else start)

    def _receive(self, change: Any) -> None:
        if change.new:
            files = {file["name"]: bytes(file["content"]) for file in change.new}
            self.panel.upload.value = ()  # so that the same file can be sent again
            self._open(lambda: self.chooser.read_upload(files))

    def _open(self, choose: Callable[[], None]) -> None:
        try:
            choose()
        except Exception as error:
            raise InputError(f"{sentence(error)} The picture is still of the last record.") from error
        self.stage.source = self.chooser.source
        self.set(start=0)

    def _reset(self, _: Any) -> None:
        controls = self.stage.scene.controls
        self.set(**{c.name: c.default for c in controls if not getattr(c, "mode", False)})

    def _save(self, _: Any) -> None:
        data = base64.b64encode(self.png()).decode()
        link = f' <a download="{self.name}.png" href="data:image/png;base64,{data}">Download it.</a>'
        try:
            self.panel.say(f"Saved as {self.save().resolve()}.", markup=link)
        except OSError as error:
            self.panel.say(f"The picture could not be saved in this folder: {error.strerror}.", markup=link)

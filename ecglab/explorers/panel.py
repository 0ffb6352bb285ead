"""The widgets of an explorer, and where they sit."""

import html
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ipywidgets as ui

from ecglab.explorers.scene import Scene
from ecglab.explorers.stage import Stage

CSS = (Path(__file__).parent / "panel.css").read_text(encoding="utf-8")


def _styled(widget: Any, *names: str) -> Any:
    for name in names:
        widget.add_class(f"ecglab-{name}")
    return widget


def _button(label: str, tooltip: str) -> Any:
    return ui.Button(description=label, tooltip=tooltip)


def duration_label(seconds: float) -> str:
    if seconds >= 3600 and seconds % 1800 == 0:
        return f"{seconds / 3600:g} h"
    return f"{seconds / 60:g} min" if seconds >= 120 and seconds % 60 == 0 else f"{seconds:g} s"


class Panel:
    def __init__(self, scene: Scene) -> None:
        self.record = ui.Dropdown(description="Record")
        self.upload = ui.FileUpload(
            description="Upload", multiple=True, tooltip="Open a recording of your own"
        )
        self.rate = ui.FloatText(
            description="Its rate (Hz)", continuous_update=False, layout={"display": "none"}
        )
        self.play = ui.Play(max=1_000_000, interval=100, show_repeat=False, tooltip="Move along the record")
        self.start = ui.FloatSlider(description="Position (s)", readout_format=".1f")
        self.seconds = ui.SelectionSlider(description="Window", options=[""])
        self.controls = {c.name: _styled(c.make_widget(), "control", f"set-{c.name}") for c in scene.controls}
        self.actions = {method: _button(label, label) for label, method in scene.actions.items()}
        self.reset = _button("Reset", "Return to the published values")
        self.save = _button("Save picture", "Save the picture as a PNG file")
        self.show_code = ui.ToggleButton(
            description="Show code", tooltip="The calls that reproduce the picture"
        )
        self.image = _styled(ui.Image(format="png"), "picture")
        self.status = _styled(ui.HTML(), "status")
        self.code = _styled(ui.HTML(layout={"display": "none"}), "code")

        column = ui.VBox(list(self.controls.values()))
        buttons = ui.HBox([*self.actions.values(), self.reset, self.upload, self.save, self.show_code])
        side = ui.VBox(
            [
                _styled(self.record, "control", "record"),
                self.rate,
                _styled(column, "controls"),
                _styled(buttons, "buttons"),
            ]
        )
        travel = ui.HBox([self.play, _styled(self.start, "set-start"), _styled(self.seconds, "set-seconds")])
        main = ui.VBox([_styled(travel, "travel"), self.image, self.status])
        body = ui.HBox([_styled(side, "side"), _styled(main, "main")])
        sheet = ui.HTML(f"<style>{CSS}</style>", layout={"display": "none"})
        self.root = _styled(ui.VBox([sheet, _styled(body, "body"), self.code]), "explorer")

    def mirror(self, stage: Stage) -> None:
        """Make every widget show the stage's settings."""
        settings = stage.settings
        for control in stage.scene.controls:
            widget = self.controls[control.name]
            control.write(widget, getattr(settings, control.name), settings)
            widget.layout.display = None if control.is_shown(settings) else "none"
        lengths = tuple((duration_label(x), x) for x in sorted({*stage.scene.windows, settings.seconds}))
        if not set(lengths) <= set(self.seconds.options):
            self.seconds.options = lengths
        self.seconds.value = settings.seconds
        first, last = stage.source.begins, stage.last_start(settings.seconds)
        with self.start.hold_trait_notifications():
            # A slider of zero length cannot be drawn.
            self.start.min, self.start.max, self.start.value = first, max(last, first + 0.1), settings.start
            self.start.step = max(0.1, round(settings.seconds / 20, 1))
        idle = not stage.scene.uses_record(settings)
        self.record.disabled = self.upload.disabled = self.seconds.disabled = idle
        self.start.disabled = self.play.disabled = idle or last == first

    def show(self, picture: bytes, kind: str) -> None:
        with self.image.hold_sync():
            self.image.format, self.image.value = kind, picture

    def say(self, text: str, *, problem: bool = False, markup: str = "") -> None:
        """Set the line under the picture. ``text`` stays text."""
        kind = "ecglab-problem" if problem else "ecglab-result"
        self.status.value = f'<span role="status" class="{kind}">{html.escape(text)}</span>{markup}'

    def close(self) -> None:
        for widget in list(_family(self.root)):
            widget.unobserve_all()
            widget.close()
        self.image.value = b""


def _family(widget: Any) -> Iterator[Any]:
    """A widget with its children, layouts and styles: ipywidgets keeps each alive until it is closed."""
    yield from (part for part in (widget, widget.layout, getattr(widget, "style", None)) if part is not None)
    for child in getattr(widget, "children", ()):
        yield from _family(child)

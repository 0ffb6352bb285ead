"""The page of ``ecglab demo``: every explorer, and the prepared moments, with no code in sight."""

import html
from typing import Any

import ipywidgets as ui

from ecglab import explore
from ecglab.explorers.moments import MOMENTS, Moment

#: Type and picture grow with the screen, as far as still fits its height.
CSS = """<style>
.ecglab-gallery { --ecglab-size: clamp(14px, min(1.2vw, 2.09vh), 34px);
  --jp-widgets-font-size: var(--ecglab-size); font-size: var(--ecglab-size); align-items: center; }
.ecglab-gallery > * { width: 100%; margin: 0; }
.ecglab-gallery .ecglab-head { flex-wrap: wrap; }
.ecglab-gallery .ecglab-head .widget-dropdown { flex: 1 1 18em; height: 1.9em; line-height: 1.9em; }
.ecglab-gallery .ecglab-head .widget-label { width: auto; height: auto; margin-left: 0.5em; }
.ecglab-gallery .ecglab-head select { font-size: inherit; }
.ecglab-gallery .ecglab-caption > div { font-size: 1.05em; line-height: 1.25; padding: 0 0.5em; min-height: 1.3em; }
.ecglab-gallery .ecglab-explorer { padding-block: 3px; }
.ecglab-gallery .ecglab-explorer .ecglab-status > div { line-height: 1.25; }
.ecglab-gallery .ecglab-controls { max-height: 26em; }
.jp-Notebook, .jp-Cell { padding: 2px !important; }
</style>"""


class Gallery:
    def __init__(self, name: str = "decomposition") -> None:
        self.explorer: Any = None
        self.names = ui.Dropdown(description="Explorer", options=explore.NAMES, value=name)
        labels = [(f"{moment.lesson:02} · {moment.title}", moment) for moment in MOMENTS]
        self.moments = ui.Dropdown(description="Prepared moment", options=[("(none)", None), *labels])
        self.caption, self.holder = ui.HTML().add_class("ecglab-caption"), ui.Box()
        head = ui.HBox([self.moments, self.names]).add_class("ecglab-head")
        sheet = ui.HTML(CSS, layout={"display": "none"})
        self.widget = ui.VBox([sheet, head, self.caption, self.holder]).add_class("ecglab-gallery")
        self._switching = False
        self.names.observe(lambda change: self._open(change.new), "value")
        self.moments.observe(lambda change: self._open(self.names.value, change.new), "value")
        self._open(name)

    def _open(self, name: str, moment: Moment | None = None) -> None:
        if self._switching:
            return
        self._switching = True
        try:
            old, self.explorer = self.explorer, moment.open() if moment else getattr(explore, name)()
            self.names.value, self.moments.value = self.explorer.name, moment
            summary = getattr(explore, name).__doc__.splitlines()[0]
            self.caption.value = html.escape(moment.caption if moment else summary)
            self.holder.children = [self.explorer.widget]
            if old:
                old.close()
        finally:
            self._switching = False

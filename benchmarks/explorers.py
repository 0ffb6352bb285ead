"""From a key press to a new picture in JupyterLab under Chromium, beside ``interact`` with pyplot."""

import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Locator, Page

import ecglab
from benchmarks import browser
from benchmarks.common import print_table

PRESSES = 8
PAUSE = 900  #: milliseconds between presses: enough for the sharp picture, so each press starts from rest

PEER = """
import matplotlib.pyplot as plt
from ipywidgets import interact
import ecglab

record = ecglab.load(stop=5)

@interact(order=(1, 38))
def show(order=10):
    bands = ecglab.wavelets.decompose(record.signal, record.fs, f"db{order}", 5)
    fig, axes = plt.subplots(7, sharex=True, figsize=(7.4, 4.4))
    for ax, (name, values) in zip(axes, {"ECG": record.signal, **bands.parts}.items()):
        ax.plot(record.times, values, linewidth=0.8)
        ax.set_ylabel(name)
    ax.set_xlabel("Time (s)")
    plt.show()
"""
STOPWATCH = """() => {
  window.pictures = [];
  for (const kind of ["keydown", "mouseup"])
    window.addEventListener(kind, () => window.acted = performance.now(), true);
  document.addEventListener("load", (event) => {
    if (event.target.tagName == "IMG" && event.target.naturalWidth < 1400)
      requestAnimationFrame(() => window.pictures.push(performance.now()));
  }, true);
}"""


def key_time(page: Page, handle: Locator) -> float:
    """The median in milliseconds. The slider goes right until it ends, and then left."""
    times, key = [], "ArrowRight"
    for _ in range(PRESSES + 1):
        page.wait_for_timeout(PAUSE)
        if handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax"):
            key = "ArrowLeft"
        elif handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemin"):
            key = "ArrowRight"
        page.evaluate("pictures = []")
        handle.press(key)
        page.wait_for_timeout(400)  # asking any sooner would take processor time from the work being timed
        page.wait_for_function("pictures.length", polling=100, timeout=20_000)
        times.append(page.evaluate("pictures[0] - acted"))
    return statistics.median(times[1:])


def drag_lag(page: Page) -> tuple[float, int]:
    """Milliseconds from releasing a 50-step drag to its last picture, and how many pictures it drew."""
    page.get_by_role("button", name="Show code").click()
    box = page.locator(".ecglab-set-start .noUi-handle").bounding_box()
    assert box
    page.wait_for_timeout(PAUSE)
    page.evaluate("pictures = []")
    page.mouse.move(box["x"] + 6, box["y"] + 6)
    page.mouse.down()
    page.mouse.move(box["x"] + 206, box["y"] + 6, steps=50)
    page.mouse.up()
    page.wait_for_timeout(3000)
    released = float(page.locator(".ecglab-set-start .widget-readout").inner_text())
    assert f"start={released:.10g}," in page.locator(".ecglab-code").inner_text(), (
        "the last value was not drawn"
    )
    return page.evaluate("pictures.at(-1) - acted"), page.evaluate("pictures.length")


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        browser.lab(Path(folder)) as address,
        browser.chromium() as page,
    ):
        browser.write_notebook(Path(folder) / "timed.ipynb", "")
        browser.open_notebook(page, address, "timed.ipynb")
        page.evaluate(STOPWATCH)

        def run(code: str, shows: str) -> None:
            editor = page.locator(".jp-CodeCell .cm-content").first
            editor.fill(code)
            editor.press("Control+Enter")
            page.wait_for_timeout(1000)
            page.wait_for_selector(shows)
            browser.wait_idle(page)

        run(PEER, ".widget-interact img")
        peer = key_time(page, page.locator(".noUi-handle"))
        run("ecglab.explore.decomposition()", ".ecglab-picture")
        ours = {
            c: key_time(page, page.locator(f".ecglab-set-{c} .noUi-handle"))
            for c in ("wavelet", "start", "level")
        }
        rows = [(f"decomposition, {control}", ms, peer / ms) for control, ms in ours.items()]
        print_table(["slider", "ms", "times as fast"], [("interact with pyplot, order", peer, 1.0), *rows])
        run("ecglab.explore.decomposition()", ".ecglab-picture")
        lag, drawn = drag_lag(page)
        print(
            f"A drag of 50 steps drew {drawn} pictures. The last came {lag:.0f} ms after the release: "
            f"{lag / ours['start']:.1f} redraws.\n"
        )

        rows = []
        for name in ecglab.explore.NAMES:
            run(f"ecglab.explore.{name}()", ".ecglab-picture")
            sliders = page.locator(".ecglab-controls .widget-slider:visible .noUi-handle")
            first, position = (
                key_time(page, sliders.first),
                key_time(page, page.locator(".ecglab-set-start .noUi-handle")),
            )
            rows.append((name, first, position, first / ours["wavelet"], position / ours["start"]))
        print_table(
            [
                "explorer",
                "first slider, ms",
                "position, ms",
                "first / decomposition",
                "position / decomposition",
            ],
            rows,
        )


if __name__ == "__main__":
    main()

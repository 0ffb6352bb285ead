"""Real Jupyter front ends, driven in Chromium as a student or a lecturer would."""

import io
import re

import nbformat
import numpy as np
import pytest
import scipy.io
import scipy.signal
from PIL import Image
from playwright.sync_api import expect

import ecglab
from benchmarks import browser
from tests.browser.drivers import Chromium

pytestmark = pytest.mark.spread
expect.set_options(timeout=1000 * browser.PATIENCE)


def assert_slider_moves_picture(page, control, says):
    picture = page.locator("img.ecglab-picture").first
    browser.wait_sharp(page)

    def pixels():
        return np.asarray(Image.open(io.BytesIO(picture.screenshot())).convert("L"), float)

    before = pixels()
    browser.press_and_wait(page, control)
    expect(page.locator(".ecglab-status").first).to_contain_text(says)
    assert np.mean(np.abs(pixels() - before) > 100) > 0.01


def assert_large_upload_opens(page, folder):
    """Larger than the 10 MB at which Tornado would drop the connection."""
    heart = ecglab.simulate(10, fs=1000).signal
    scipy.io.savemat(folder / "long.mat", {"ecg": np.tile(heart, 150), "fs": 1000})
    with page.expect_file_chooser() as asked:
        page.get_by_role("button", name="Upload (0)").first.click()
    asked.value.set_files(folder / "long.mat")
    expect(page.locator(".ecglab-status").first).to_contain_text("5,000 samples")


def test_the_lab_from_its_command_to_a_passed_check(page, tmp_path):
    with browser.lab(tmp_path) as address:
        assert page.request.get(re.sub(r"(:\d+)/.*", r"\1/api/contents", address)).status == 403  # no token
        page.goto(address)
        expect(page.locator(".jp-Notebook h1")).to_contain_text("ecglab")
        browser.wait_idle(page)
        browser.run_all(page)
        page.locator(".jp-CodeCell").first.scroll_into_view_if_needed()
        assert_slider_moves_picture(page, "level", "A6 holds")
        assert page.locator(".ecglab-explorer").bounding_box()["height"] < 600
        expect(page.locator(".ecglab-still")).to_be_hidden()

        assert_large_upload_opens(page, tmp_path)

        # Saved, and opened again with a kernel that has never run it.
        page.keyboard.press("Control+s")
        expect(page.locator(".lm-TabBar-tab.jp-mod-dirty")).to_have_count(0)
        nbformat.write(nbformat.read(tmp_path / "index.ipynb", 4), tmp_path / "reopened.ipynb")
        browser.open_notebook(page, address, "reopened.ipynb")
        page.locator(".jp-CodeCell").first.scroll_into_view_if_needed()
        expect(page.locator(".ecglab-still img")).to_be_visible()
        expect(page.get_by_text("Error displaying widget")).to_be_hidden()

        lesson = nbformat.read(tmp_path / "01_ecg_as_a_signal.ipynb", 4)
        wrong, right = (
            "def sample_times(count, fs):\n    return np.arange(count)" + end for end in ("", " / fs")
        )
        (check,) = (cell for cell in lesson.cells if cell.id == "sample_times_check")
        code = nbformat.v4.new_code_cell
        lesson.cells = [lesson.cells[1], code(wrong), check, code(right), code(check.source)]
        nbformat.write(lesson, tmp_path / "answers.ipynb")
        browser.open_notebook(page, address, "answers.ipynb")
        browser.run_all(page)
        expect(page.get_by_text("These are sample numbers, not seconds")).to_be_visible()
        expect(page.get_by_text("Right on all")).to_be_visible()
        assert "sample_times" in (tmp_path / ".ecglab-progress.json").read_text()


def test_the_lecture_page(page, tmp_path):
    with browser.server(["-m", "ecglab", "demo", "decomposition", "--no-browser", "--port=0"]) as address:
        page.goto(address)
        assert_slider_moves_picture(page, "level", "A6 holds")
        assert "import" not in page.inner_text("body")
        assert (
            page.locator(".ecglab-status").evaluate(
                "e => parseFloat(getComputedStyle(e.firstElementChild.nextElementSibling).fontSize)"
            )
            >= 16
        )
        assert_large_upload_opens(page, tmp_path)
        page.get_by_label("Prepared moment").select_option(value="04 · A window outrun by the heart")
        expect(page.locator(".ecglab-status")).to_contain_text("missed")
        browser.wait_sharp(page)
        box = page.locator(".ecglab-explorer").bounding_box()
        assert box["y"] + box["height"] <= 768


def test_the_explorers_own_gestures_on_the_lecture_page(page):
    def show(name, control):
        page.get_by_label("Explorer", exact=True).select_option(name)
        page.wait_for_selector(f".ecglab-set-{control}", state="attached")
        browser.wait_sharp(page)
        return page.locator(f".ecglab-set-{control}")

    def place_of(label, mark):
        """Where the keyboard's mark for a thing is, so that the mouse can go there."""
        box = None
        for _ in range(20):  # each new picture makes the marks anew
            page.get_by_role("button", name=label).first.focus()
            page.wait_for_selector(mark, state="attached")
            if box := page.locator(mark).bounding_box():
                break
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    with browser.server(["-m", "ecglab", "demo", "signal", "--no-browser", "--port=0"]) as address:
        page.goto(address)
        browser.wait_sharp(page)
        for width in (1366, 420):
            page.set_viewport_size({"width": width, "height": 768})
            page.wait_for_function(
                "(e => Math.abs(e.naturalWidth - e.clientWidth) < 3)(document.querySelector('.ecglab-sharp') ?? {})"
            )
            across, down = paper_pitch(page.locator(".ecglab-picture").screenshot())
            assert across == pytest.approx(down, rel=0.03)
        page.set_viewport_size({"width": 1366, "height": 768})

        readout = show("detection", "baseline_fraction").locator(".widget-readout")
        before, (x, y) = float(readout.inner_text()), place_of("threshold", ".ecglab-hovered")
        Chromium(page).drag((x, y), (x, y - 30))
        page.wait_for_function(f"(e) => e.textContent > {before + 0.2}", arg=readout.element_handle())
        browser.wait_sharp(page)
        page.mouse.click(*place_of("missed", ".ecglab-target"))
        expect(page.locator(".ecglab-set-beat input")).not_to_have_value("")

        show("decomposition", "bands")
        page.mouse.click(*place_of("a band", ".ecglab-target"))
        expect(page.locator(".ecglab-status")).to_contain_text("leaves out the grey D1")

        show("poincare", "lag")
        page.mouse.click(*place_of("Click", ".ecglab-target"))
        expect(page.locator(".ecglab-set-beat input")).not_to_have_value("")


def paper_pitch(picture):
    """The pixels between the bold lines of ECG paper, across and down."""
    red, green, blue = np.asarray(Image.open(io.BytesIO(picture)).convert("RGB"), float).transpose(2, 0, 1)
    pink = np.where((red > 225) & (np.abs(green - blue) < 15), red - green, 0)
    for profile in (pink.sum(axis=0), pink.sum(axis=1)):
        profile = np.convolve(profile, [1, 1], "same")
        lines = scipy.signal.find_peaks(profile, height=0.7 * profile.max(), distance=6)[0]
        assert len(lines) >= 4
        gaps = np.diff(lines)
        yield gaps.sum() / np.round(gaps / gaps.min()).sum()  # the trace may hide a line

from urllib.parse import urlsplit

import pytest

from benchmarks import browser
from tests.browser import drivers


@pytest.fixture
def page():
    """A Chromium page that can reach loopback alone, and must not try for more. Its scripts must not fail."""
    if not browser.find_chromium():
        pytest.skip("install Chromium, or name its executable in ECGLAB_CHROMIUM")
    outside, errors = [], []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    with browser.chromium() as opened:
        opened.route(
            lambda url: urlsplit(url).scheme.startswith("http") and urlsplit(url).hostname != "127.0.0.1",
            refuse,
        )
        opened.on("pageerror", lambda error: errors.append(error.stack or ""))
        yield opened
    assert outside == []
    assert [stack for stack in errors if "blob:" in stack] == []  # anywidget loads ours from a blob


@pytest.fixture
def chromium(page):
    return drivers.Chromium(page)


@pytest.fixture
def firefox(tmp_path):
    if not drivers.find_firefox():
        pytest.skip("install Firefox, or name its executable in ECGLAB_FIREFOX")
    with drivers.firefox(tmp_path / "profile") as driver:
        yield driver

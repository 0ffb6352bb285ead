from urllib.parse import urlsplit

import pytest

from benchmarks import browser


@pytest.fixture
def page():
    """A Chromium page that can reach loopback alone, and must not try for more."""
    if not browser.find_chromium():
        pytest.skip("install Chromium, or name its executable in ECGLAB_CHROMIUM")
    outside = []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    with browser.chromium() as opened:
        opened.route(
            lambda url: urlsplit(url).scheme.startswith("http") and urlsplit(url).hostname != "127.0.0.1",
            refuse,
        )
        yield opened
    assert outside == []

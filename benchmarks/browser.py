"""Real Jupyter servers on loopback, and Chromium or Firefox to drive them. The tests use these too."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

import nbformat
import psutil
from playwright.sync_api import Page, sync_playwright

from ecglab.course.lessons import METADATA

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
#: Firefox looks up no name, and calls none of its services.
QUIET_FIREFOX: dict[str, Any] = {
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "datareporting.policy.dataSubmissionEnabled": False,
    "app.normandy.enabled": False,
    "dom.push.connection.enabled": False,
    "media.gmp-manager.updateEnabled": False,
}
PATIENCE = 90  #: seconds


def find_chromium() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    return os.environ.get("ECGLAB_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def find_firefox() -> str | None:
    names = ("firefox-esr", "firefox")
    return os.environ.get("ECGLAB_FIREFOX") or next(filter(None, map(shutil.which, names)), None)


def chromium(**context: Any) -> AbstractContextManager[Page]:
    """A page, by default as large as a 1366 x 768 screen."""
    return _page("chromium", {"executable_path": find_chromium(), "args": QUIET}, context)


def firefox(**context: Any) -> AbstractContextManager[Page]:
    """The same in the Firefox that is installed, over WebDriver BiDi."""
    launch = {
        "channel": "moz-firefox",
        "executable_path": find_firefox(),
        "firefox_user_prefs": QUIET_FIREFOX,
    }
    return _page("firefox", launch, context)


@contextmanager
def _page(kind: str, launch: dict[str, Any], context: dict[str, Any]) -> Iterator[Page]:
    with sync_playwright() as playwright:
        browser = playwright[kind].launch(**launch)
        try:
            page = browser.new_context(**{"viewport": {"width": 1366, "height": 768}, **context}).new_page()
            page.set_default_timeout(PATIENCE * 1000)
            yield page
        finally:
            browser.close()


@contextmanager
def server(
    arguments: Sequence[str], *, python: str = sys.executable, dark: bool = False, **variables: str
) -> Iterator[str]:
    """Run ``python *arguments`` with private Jupyter settings, and give the loopback address that it prints."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        home, log = Path(scratch), Path(scratch) / "log"
        preferences = {"notification": '{"fetchNews": "false", "checkForUpdates": false}'}
        preferences |= {"themes": '{"theme": "JupyterLab Dark"}'} if dark else {}
        settings = home / "config/lab/user-settings/@jupyterlab/apputils-extension"
        settings.mkdir(parents=True)
        for name, text in preferences.items():
            (settings / f"{name}.jupyterlab-settings").write_text(text)
        (home / "config/jupyter_server_config.json").write_text(
            '{"LabApp": {"extension_manager": "readonly"}}'
        )
        folders = {f"JUPYTER_{kind}_DIR": str(home / kind.lower()) for kind in ("CONFIG", "DATA", "RUNTIME")}
        environment = {
            **os.environ,
            **folders,
            "IPYTHONDIR": str(home / "ipython"),
            "ECGLAB_OFFLINE": "1",
            **variables,
        }
        environment.pop("MPLBACKEND", None)
        with log.open("w") as output:
            process = psutil.Popen(
                [python, *arguments],
                cwd=home,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )
        try:
            yield _address(log, process)
        finally:
            with suppress(psutil.Error):
                for each in [*process.children(recursive=True), process]:
                    with suppress(psutil.Error):
                        each.kill()
            process.wait()


def _address(log: Path, process: psutil.Popen) -> str:
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline and process.poll() is None:
        if found := re.search(r"http://127\.0\.0\.1:\d+/\S*(?=\s)", log.read_text(errors="replace")):
            return found[0]
        time.sleep(0.1)
    raise RuntimeError(f"The server did not start:\n{log.read_text(errors='replace')}")


def lab(folder: Path, **options: Any) -> Any:
    """``ecglab lab`` on a folder."""
    return server(["-m", "ecglab", "lab", str(folder), "--no-browser", "--port=0"], **options)


def write_notebook(path: Path, *cells: str) -> None:
    code = [nbformat.v4.new_code_cell(cell) for cell in cells]
    nbformat.write(nbformat.v4.new_notebook(cells=code, metadata=nbformat.from_dict(METADATA)), path)


def open_notebook(page: Page, address: str, name: str) -> None:
    """Open one notebook in a fresh JupyterLab workspace, and wait for its kernel."""
    base, token = re.findall(r"(http://[^/]+)/.*token=(\w+)", address)[0]
    page.goto(f"{base}/lab/workspaces/w{time.monotonic_ns()}/tree/{name}?token={token}")
    page.wait_for_selector(".jp-Notebook .jp-Cell")
    wait_idle(page)


def wait_idle(page: Page) -> None:
    page.get_by_text("(ipykernel) | Idle").wait_for()


def run_all(page: Page) -> None:
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
    last = "[...document.querySelectorAll('.jp-CodeCell .jp-InputPrompt')].at(-1).textContent"
    page.wait_for_function(f"/[0-9]/.test({last})", polling=250, timeout=3000 * PATIENCE)
    wait_idle(page)


def press_and_wait(page: Page, control: str, key: str = "ArrowRight") -> None:
    """Press a key on a slider of the first explorer, and wait until another picture has loaded."""
    picture = page.locator("img.ecglab-picture").first
    before = picture.get_attribute("src")
    page.locator(f".ecglab-set-{control} .noUi-handle").first.press(key)
    page.wait_for_function(
        "([img, old]) => img.src != old && img.complete", arg=[picture.element_handle(), before]
    )

"""A static web host on loopback, and a visitor who can reach nothing else. The site's tests use these too."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from playwright.sync_api import BrowserContext, Page, Route, sync_playwright

from benchmarks.browser import QUIET, find_chromium

SUB_PATH = "/some/course/"
PATIENCE = 300  #: seconds
#: With this, Chromium looks up no name. It holds for workers too.
NO_NAMES = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"


@dataclass
class Host:
    folder: Path  #: may be changed while it runs
    url: str = ""
    sent: list[tuple[str, int]] = field(default_factory=list)  #: each file's path, and its bytes
    missing: list[str] = field(default_factory=list)
    refused: str | None = None  #: paths with this in them get an error

    @property
    def megabytes(self) -> float:
        return sum(size for _, size in self.sent) / 1e6


@contextmanager
def hosted(folder: Path) -> Iterator[Host]:
    """Serve a folder under a sub-path, with no compression and no special header."""
    host = Host(folder)

    class Handler(SimpleHTTPRequestHandler):
        def translate_path(self, path: str) -> str:
            self.directory = str(host.folder)
            is_served = path.startswith(SUB_PATH) and not (host.refused and host.refused in path)
            return super().translate_path(path.removeprefix(SUB_PATH[:-1]) if is_served else "/nowhere")

        def copyfile(self, source: Any, target: Any) -> None:
            with suppress(ConnectionError):
                host.sent.append((urlsplit(self.path).path, target.write(source.read())))

        def send_error(self, code: int, *rest: Any) -> None:
            host.missing.append(self.path)
            super().send_error(code, *rest)

        def log_message(self, *_: Any) -> None:
            pass

    class Server(ThreadingHTTPServer):
        request_queue_size = 64

    with Server(("127.0.0.1", 0), Handler) as server:
        host.url = f"http://127.0.0.1:{server.server_port}{SUB_PATH}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield host
        finally:
            server.shutdown()


@contextmanager
def visitor(profile: Path, outside: list[str] | None = None, **options: Any) -> Iterator[BrowserContext]:
    """Chromium, with its storage and its cache in ``profile``.

    Given ``outside``, it refuses requests for other hosts, and lists them there. That turns its cache off.
    """

    def refuse(route: Route) -> None:
        outside.append(route.request.url)
        route.abort()

    options = {"viewport": {"width": 1366, "height": 768}, **options}
    with sync_playwright() as playwright:
        context = playwright.chromium.launch_persistent_context(
            profile, executable_path=find_chromium(), args=[*QUIET, NO_NAMES], **options
        )
        try:
            context.set_default_timeout(PATIENCE * 1000)
            if outside is not None:
                context.route(
                    lambda url: url.startswith("http") and urlsplit(url).hostname != "127.0.0.1", refuse
                )
            yield context
        finally:
            context.close()


class Notebook:
    """A lesson, open in JupyterLite."""

    PANEL = "jupyterapp.shell.currentWidget"

    def __init__(self, page: Page, url: str, name: str) -> None:
        self.page = page
        page.goto(f"{url}lite/notebooks/index.html?path={name}.ipynb")
        page.wait_for_function(f"globalThis.{self.PANEL.replace('.', '?.')}?.context?.isReady")

    def wait_for_kernel(self) -> None:
        self.page.wait_for_function(f"{self.PANEL}.sessionContext.session?.kernel?.status === 'idle'")

    def cells(self) -> list[dict[str, Any]]:
        return self.page.evaluate(f"{self.PANEL}.context.model.toJSON().cells")

    def write(self, place: int, source: str) -> None:
        code = f"([place, source]) => {self.PANEL}.context.model.sharedModel.cells[place].setSource(source)"
        self.page.evaluate(code, [place, source])

    def type(self, place: int, source: str) -> None:
        """Replace a cell's text from the keyboard."""
        self.page.evaluate(
            f"""async (place) => {{
                {self.PANEL}.content.activeCellIndex = place;
                await {self.PANEL}.content.scrollToItem(place);
            }}""",
            place,
        )
        self.page.locator(".jp-Cell.jp-mod-active .cm-content").click()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(source)

    def run(self, place: int) -> dict[str, Any]:
        """Run one cell, as Ctrl-Enter does, and give it back with its outputs."""
        return self.page.evaluate(
            f"""async (place) => {{
                {self.PANEL}.content.activeCellIndex = place;
                await {self.PANEL}.content.scrollToItem(place);
                await jupyterapp.commands.execute("notebook:run-cell");
                return {self.PANEL}.context.model.cells.get(place).toJSON();
            }}""",
            place,
        )

    def ask(self, code: str) -> str:
        """Run code in the notebook's kernel, and give what it printed, or its error."""
        return self.page.evaluate(
            f"""async (code) => {{
                let said = "";
                const run = {self.PANEL}.sessionContext.session.kernel.requestExecute({{ code }});
                run.onIOPub = ({{ content: {{ text, data, ename, evalue }} }}) => {{
                    said += text ?? data?.["text/markdown"] ?? data?.["text/plain"] ?? "";
                    if (ename) said += `${{ename}}: ${{evalue}}`;
                }};
                await run.done;
                return said;
            }}""",
            code,
        )

    def wait_until_saved(self) -> None:
        self.page.wait_for_function(f"!{self.PANEL}.context.model.dirty")

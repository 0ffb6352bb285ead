"""One pair of hands for two browsers. Playwright drives Chromium. It cannot drive Debian's Firefox, so that one is
spoken to in WebDriver BiDi."""

import itertools
import json
import os
import re
import shutil
import subprocess
import time
from contextlib import contextmanager, suppress

import psutil
import websocket

from benchmarks import browser

#: Firefox looks up no name, and calls none of its services.
QUIET = {
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "datareporting.policy.dataSubmissionEnabled": False,
    "app.normandy.enabled": False,
    "dom.push.connection.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "browser.region.update.enabled": False,
    "browser.newtabpage.enabled": False,
    "dom.w3c_touch_events.enabled": 1,
}
#: WebDriver's codes for the keys that have no letter.
CODES = {"Tab": 4, "Enter": 6, "Shift": 8, "Control": 9, "Escape": 12, "End": 16, "Home": 17}
CODES |= {"ArrowLeft": 18, "ArrowUp": 19, "ArrowRight": 20, "ArrowDown": 21}


def find_firefox():
    names = ("firefox-esr", "firefox")
    return os.environ.get("ECGLAB_FIREFOX") or next(filter(None, map(shutil.which, names)), None)


def between(a, b, steps=6):
    return [(a[0] + (b[0] - a[0]) * n / steps, a[1] + (b[1] - a[1]) * n / steps) for n in range(1, steps + 1)]


class Driver:
    def until(self, ask, what=""):
        """Poll a function, or an expression in the page, until it is true."""
        deadline = time.monotonic() + browser.PATIENCE
        while not (answer := ask() if callable(ask) else self.js(ask)):
            assert time.monotonic() < deadline, f"never came true: {what() if what else ask}"
            time.sleep(0.1)
        return answer

    def text(self, selector):
        return self.js(
            f"""(e => e?.checkVisibility() ? e.textContent : "")(document.querySelector({selector!r}))"""
        )

    def box(self, selector):
        return self.until(f"document.querySelector({selector!r})?.getBoundingClientRect().toJSON()")

    def click(self, at):
        if isinstance(at, str):
            box = self.box(at)
            at = (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        self.move(at)
        self.button("down")
        self.button("up")

    def drag(self, a, b, release=True):
        self.move(a)
        self.button("down")
        for point in between(a, b):
            self.move(point)
        if release:
            self.button("up")

    def press(self, *keys):
        for key in keys:
            with self.holding(key):
                pass

    @contextmanager
    def holding(self, key):
        self.key("down", key)
        yield
        self.key("up", key)


class Chromium(Driver):
    def __init__(self, page):
        self.page, self.session = page, page.context.new_cdp_session(page)

    def goto(self, address):
        self.page.goto(address)

    def js(self, expression):
        return self.page.evaluate(expression)

    def move(self, at):
        self.page.mouse.move(*at)

    def button(self, way):
        getattr(self.page.mouse, way)()

    def key(self, way, key):
        getattr(self.page.keyboard, way)(key)

    def wheel(self, at, pixels):
        self.move(at)
        self.page.mouse.wheel(0, pixels)

    def touch(self, *strokes):
        """One finger for each pair of places, all at once."""
        paths = [[a, *(between(a, b) if a != b else [])] for a, b in strokes]
        for step, places in enumerate([*zip(*paths, strict=True), []]):
            kind = "touchEnd" if not places else "touchMove" if step else "touchStart"
            points = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(places)]
            self.session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


class Firefox(Driver):
    def __init__(self, socket):
        self.socket, self.numbers = socket, itertools.count(1)
        self.call("session.new", capabilities={"alwaysMatch": {"unhandledPromptBehavior": "accept"}})
        self.context = self.call("browsingContext.create", type="tab")["context"]
        self.call(
            "browsingContext.setViewport", context=self.context, viewport={"width": 1366, "height": 768}
        )

    def call(self, method, **params):
        number = next(self.numbers)
        self.socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (reply := json.loads(self.socket.recv())).get("id") != number:
            pass
        assert reply["type"] == "success", reply
        return reply["result"]

    def goto(self, address):
        self.call("browsingContext.navigate", context=self.context, url=address, wait="complete")

    def js(self, expression):
        written = f"Promise.resolve({expression}).then((value) => JSON.stringify(value ?? null))"
        reply = self.call(
            "script.evaluate", expression=written, target={"context": self.context}, awaitPromise=True
        )
        assert reply["type"] == "success", reply
        return json.loads(reply["result"]["value"])

    def act(self, kind, *tracks, **more):
        name = more.get("parameters", {}).get("pointerType", kind)
        sources = [
            {"type": kind, "id": f"{name}{n}", "actions": track, **more} for n, track in enumerate(tracks)
        ]
        self.call("input.performActions", context=self.context, actions=sources)

    def move(self, at):
        self.act("pointer", [_to(at)])

    def button(self, way):
        self.act("pointer", [{"type": f"pointer{way.title()}", "button": 0}])

    def key(self, way, key):
        self.act(
            "key", [{"type": f"key{way.title()}", "value": chr(0xE000 + CODES[key]) if key in CODES else key}]
        )

    def wheel(self, at, pixels):
        self.act("wheel", [{**_to(at), "type": "scroll", "deltaX": 0, "deltaY": pixels}])

    def touch(self, *strokes):
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        tracks = [[_to(a), down, *map(_to, between(a, b) if a != b else []), up] for a, b in strokes]
        self.act("pointer", *tracks, parameters={"pointerType": "touch"})


def _to(at):
    return {"type": "pointerMove", "x": round(at[0]), "y": round(at[1])}


@contextmanager
def firefox(profile):
    profile.mkdir()
    (profile / "user.js").write_text(
        "".join(f'user_pref("{k}", {json.dumps(v)});\n' for k, v in QUIET.items())
    )
    log = profile / "log"
    command = [find_firefox(), "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port=0"]
    environment = {**os.environ, "HOME": str(profile), "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}
    with log.open("w") as output:
        process = psutil.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, stdout=output, stderr=output
        )
    try:
        found = Driver().until(
            lambda: re.search(r"ws://127\.0\.0\.1:\d+(?=\s)", log.read_text()), log.read_text
        )
        socket = websocket.create_connection(
            f"{found[0]}/session", timeout=browser.PATIENCE, suppress_origin=True, http_no_proxy=["127.0.0.1"]
        )
        yield Firefox(socket)
        socket.close()
    finally:
        for each in [*process.children(recursive=True), process]:
            with suppress(psutil.Error):
                each.kill()
        process.wait()

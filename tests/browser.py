"""A real browser, driven over WebDriver on this computer's loopback."""

import json
import os
import subprocess
from contextlib import closing, contextmanager
from http.client import HTTPConnection

from simulators.servers.broker import free_port
from tests.support import wait_for

_QUIET = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --disable-dev-shm-usage"
)


class Browser:
    def __init__(self, port):
        self._port, self.session = port, ""

    def call(self, path, body=None, method="POST"):
        with closing(HTTPConnection("127.0.0.1", self._port, timeout=60)) as link:
            link.request(method, f"/session{self.session}{path}", json.dumps(body or {}))
            answer = link.getresponse()
            value = json.load(answer)["value"]
        assert answer.status == 200, value
        return value

    def open(self, path, width=1200, height=900):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600}
        self.call("/goog/cdp/execute", {"cmd": "Emulation.setDeviceMetricsOverride", "params": size})
        self.call("/url", {"url": path.as_uri()})

    def value(self, expression):
        return self.call("/execute/sync", {"script": f"return {expression}", "args": []})

    def texts(self, selector):
        """Of the elements that can be seen."""
        found = f"[...document.querySelectorAll({json.dumps(selector)})]"
        return self.value(f"{found}.filter(each => each.checkVisibility()).map(each => each.textContent)")

    def _element(self, selector):
        (found,) = self.call("/element", {"using": "css selector", "value": selector}).values()
        return f"/element/{found}"

    def click(self, selector):
        self.call(f"{self._element(selector)}/click")

    def type(self, selector, text):
        self.call(f"{self._element(selector)}/value", {"text": text})

    def complaints(self):
        """Errors of the script, and requests that were refused."""
        return [entry["message"] for entry in self.call("/se/log", {"type": "browser"})]


@contextmanager
def chromium(program, driver, profile):
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    flags = [*_QUIET.split(), f"--user-data-dir={profile}", *["--no-sandbox"] * as_root]
    wanted = {
        "goog:chromeOptions": {"binary": program, "args": flags},
        "goog:loggingPrefs": {"browser": "ALL"},
    }
    browser = Browser(port := free_port())

    def start():
        try:
            return browser.call("", {"capabilities": {"alwaysMatch": wanted}})["sessionId"]
        except ConnectionRefusedError:
            return None

    with subprocess.Popen([driver, f"--port={port}", "--silent"]) as process:
        try:
            browser.session = f"/{wait_for(start)}"
            try:
                yield browser
            finally:
                browser.call("", method="DELETE")
        finally:
            process.terminate()

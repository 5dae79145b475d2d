"""Headless Chromium, driven over the DevTools protocol on a pair of pipes."""

import base64
import json
import os
import select
import shutil
import subprocess
from contextlib import contextmanager

from support import PATIENCE

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
DESKTOP, PHONE = (1100, 900), (375, 740)
FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--remote-debugging-pipe",
)


@contextmanager
def launched(profile):
    flags = [*FLAGS, f"--user-data-dir={profile}"]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    # Chromium reads commands from descriptor 3 and answers on 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", CHROMIUM, *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        try:
            yield Browser(process)
        finally:
            process.terminate()


class Browser:
    def __init__(self, process):
        self.process, self.unread, self.events, self.calls = process, b"", [], 0

    def receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], PATIENCE)[0], "Chromium does not answer"
            data = os.read(self.process.stdout.fileno(), 1 << 16)
            assert data, "Chromium has quit"
            self.unread += data
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, session=None, **parameters):
        self.calls += 1
        command = {"id": self.calls, "method": method, "params": parameters}
        self.process.stdin.write(json.dumps(command | ({"sessionId": session} if session else {})).encode())
        self.process.stdin.write(b"\0")
        while (answer := self.receive()).get("id") != self.calls:
            pass
        return answer["result"]

    def heard(self, session, method):
        return [
            e["params"] for e in self.events if (e.get("sessionId"), e.get("method")) == (session, method)
        ]


class Tab:
    """A file in a tab of its own. `scripts=False` stops the page's scripts, but not the test's."""

    def __init__(self, browser, path, size=DESKTOP, scripts=True):
        self.browser, self.url = browser, path.as_uri()
        target = browser.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = browser.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]
        for domain in ("Page", "Network", "Runtime", "Log"):
            self.call(f"{domain}.enable")
        self.call("Page.setLifecycleEventsEnabled", enabled=True)
        self.resize(*size)
        self.call("Emulation.setScriptExecutionDisabled", value=not scripts)
        loaded = (self.call("Page.navigate", url=self.url)["loaderId"], "load")
        while loaded not in [
            (event["loaderId"], event["name"]) for event in self.heard("Page.lifecycleEvent")
        ]:
            browser.receive()

    def call(self, method, **parameters):
        return self.browser.call(method, self.session, **parameters)

    def heard(self, method):
        return self.browser.heard(self.session, method)

    def resize(self, width, height):
        self.call(
            "Emulation.setDeviceMetricsOverride",
            width=width,
            height=height,
            deviceScaleFactor=1,
            mobile=False,
        )

    def evaluate(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def each(self, selector, function="e => e.textContent"):
        """A function's value for each element that can be seen."""
        shown = f"[...document.querySelectorAll({json.dumps(selector)})].filter(e => e.checkVisibility())"
        return self.evaluate(f"{shown}.map({function})")

    def click(self, selector):
        """With the mouse, in the middle of the element."""
        x, y = self.evaluate(
            f"""(e => {{
                e.scrollIntoView({{block: "start", inline: "center"}});
                const box = e.getBoundingClientRect();
                return [box.x + box.width / 2, box.y + box.height / 2];
            }})(document.querySelector({json.dumps(selector)}))"""
        )
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def fill(self, name, text):
        """Type into a filter, or choose its option with that text. The page's own timer runs before ours."""
        self.evaluate(
            f"""new Promise(done => {{
                const field = document.getElementsByName({json.dumps(name)})[0], text = {json.dumps(text)};
                const options = [...field.querySelectorAll("option:enabled")];
                field.value = options.find(option => option.text === text)?.value ?? text;
                field.dispatchEvent(new Event("input", {{bubbles: true}}));
                setTimeout(done, 200);
            }})"""
        )

    def pdf(self):
        paper = {"paperWidth": 8.27, "paperHeight": 11.69, "preferCSSPageSize": True}
        return base64.b64decode(self.call("Page.printToPDF", **paper)["data"])

    @property
    def errors(self):
        """The log has what the page's security policy blocked, and malformed SVG attributes."""
        return self.heard("Runtime.exceptionThrown") + self.heard("Log.entryAdded")

    @property
    def requests(self):
        urls = [event["request"]["url"] for event in self.heard("Network.requestWillBeSent")]
        return [url for url in urls if url != self.url and not url.startswith("data:")]

    @property
    def overflows(self):
        return self.evaluate("document.documentElement.scrollWidth > window.innerWidth")

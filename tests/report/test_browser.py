"""The report in headless Chromium, driven over the DevTools protocol on a pair of pipes."""

import json
import os
import select
import shutil
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import NamedTuple

import pytest

import mfisp
from mfisp.data.result import Progress
from mfisp.report import write_report

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(
    not CHROMIUM or os.name != "posix", reason="needs chromium on PATH, and POSIX"
)

FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--window-size=1100,900",
    "--remote-debugging-pipe",
)
MEASURE = """(() => {
    const shown = shape => {
        const box = shape.getBoundingClientRect(), chart = shape.ownerSVGElement.getBoundingClientRect();
        return box.width > 0 && chart.width > 500 && chart.height > 50
            && shape.checkVisibility({visibilityProperty: true, opacityProperty: true});
    };
    const count = selector => [...document.querySelectorAll(selector)].filter(shown).length;
    return {
        drawn: ["#costs .cost", "#routes .order", "#gantt .job", "#progress .series"].map(count),
        overflows: document.documentElement.scrollWidth > window.innerWidth,
    };
})()"""


class Visit(NamedTuple):
    drawn: list  # cost bars, customers on the map, jobs in the Gantt chart and lines of progress
    overflows: bool
    errors: list
    requests: list


class Browser:
    def __init__(self, process):
        self.process, self.unread, self.events, self.calls = process, b"", [], 0

    def receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], 120)[0], "Chromium does not answer"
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

    def visit(self, path):
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        session = self.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]
        for domain in ("Page", "Network", "Runtime", "Log"):
            self.call(f"{domain}.enable", session)
        self.call("Page.setLifecycleEventsEnabled", session, enabled=True)
        loaded = (self.call("Page.navigate", session, url=path.as_uri())["loaderId"], "load")
        while loaded not in [(e["loaderId"], e["name"]) for e in self.heard(session, "Page.lifecycleEvent")]:
            self.receive()
        measured = self.call("Runtime.evaluate", session, expression=MEASURE, returnByValue=True)
        # The log has what the page's security policy blocked, and malformed SVG attributes.
        errors = self.heard(session, "Runtime.exceptionThrown") + self.heard(session, "Log.entryAdded")
        urls = [event["request"]["url"] for event in self.heard(session, "Network.requestWillBeSent")]
        requests = [url for url in urls if url != path.as_uri() and not url.startswith("data:")]
        return Visit(**measured["result"]["value"], errors=errors, requests=requests)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    flags = [*FLAGS, f"--user-data-dir={tmp_path_factory.mktemp('profile')}"]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    # Chromium reads commands from descriptor 3 and answers on 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", CHROMIUM, *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        yield Browser(process)
        process.terminate()


@pytest.fixture
def server():
    """The address of a server of the test's own, which refuses whatever it is asked."""
    with HTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as listening:
        threading.Thread(target=listening.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{listening.server_port}/"
        listening.shutdown()


@pytest.mark.parametrize(("orders", "factories"), [(20, 4), (180, 10)])
def test_the_charts_are_drawn_with_no_error_and_no_request(browser, any_result, tmp_path, orders, factories):
    history = (Progress(0.1, 9e5, 10), Progress(2, 8e5, 4000))
    result = any_result(mfisp.generate(orders, factories), lower_bound=4000, history=history)
    write_report(result, tmp_path / "report.html")
    assert browser.visit(tmp_path / "report.html") == Visit([6, orders, orders, 2], False, [], [])


def test_markup_in_long_ids_runs_nothing_loads_nothing_and_fits(browser, with_text, server, tmp_path):
    text = f'"></title></svg><img src="{server}"><script>missing()</script>' + "工W" * 200
    write_report(with_text(text), tmp_path / "report.html")
    visit = browser.visit(tmp_path / "report.html")
    assert visit._replace(drawn=visit.drawn[1:3]) == Visit([3, 3], False, [], [])


def test_a_broken_page_is_noticed(browser, with_text, server, tmp_path):
    page = tmp_path / "report.html"
    write_report(with_text("A"), page)
    faults = f'<style>svg {{display: none}}</style><img src="{server}"><script>missing()</script>'
    html = page.read_text(encoding="utf-8").replace("</body>", faults + '<hr style="width: 3000px"></body>')

    page.write_text(html, encoding="utf-8")
    assert "Content Security Policy" in str(browser.visit(page).errors)

    page.write_text(html.replace("Content-Security-Policy", "ignored"), encoding="utf-8")
    visit = browser.visit(page)
    assert (visit.drawn, visit.overflows, visit.requests) == ([0, 0, 0, 0], True, [server])
    assert "missing is not defined" in str(visit.errors)

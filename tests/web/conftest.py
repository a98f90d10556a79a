import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
import pytest


@dataclass
class Workbench:
    process: subprocess.Popen
    address: str
    folder: Path

    def busy_children(self):
        """Those that use the processor over a third of a second."""
        before = {}
        for child in psutil.Process(self.process.pid).children(recursive=True):
            with suppress(psutil.Error):
                before[child] = sum(child.cpu_times()[:2])
        time.sleep(0.3)
        busy = []
        for child, used in before.items():
            with suppress(psutil.Error):
                busy += [child] * (sum(child.cpu_times()[:2]) > used + 0.03)
        return busy


def started(path, *flags):
    command = [sys.executable, "-m", "lifedsl", "serve", path, "--no-browser", *flags]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    return Workbench(process, re.search(r"http://\S+", process.stdout.readline())[0], path)


@pytest.fixture
def serve():
    benches = []
    yield lambda *arguments: benches.append(started(*arguments)) or benches[-1]
    for bench in benches:
        bench.process.send_signal(signal.SIGINT)
        assert bench.process.communicate(timeout=20)[1] == ""


@pytest.fixture
def bench(serve, tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "secret.life").write_text("board 2x2\n")
    (tmp_path / "secret.rle").write_text("2o$2o!\n")
    return serve(tmp_path / "work")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser, bench):
    context = browser.new_context(
        viewport={"width": 1280, "height": 720}, permissions=["clipboard-read", "clipboard-write"]
    )
    page, errors = context.new_page(), []
    page.set_default_timeout(30_000)
    page.on("pageerror", lambda error: errors.append(error))
    page.on(
        "console",
        lambda message: message.type == "error" and "WebSocket" not in message.text and errors.append(message.text),
    )
    page.goto(bench.address)
    page.locator("#advice", has_text="paint generation 1").wait_for()
    yield page
    context.close()
    assert errors == []

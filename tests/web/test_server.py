"""Whom the workbench lets in, and what it may touch. Every request goes to a server that the test has started."""

import asyncio
import http.client
import os
import signal
import subprocess
import sys
from pathlib import Path
from socket import create_connection
from urllib.parse import urlsplit

import aiohttp
import psutil
import pytest
from helpers import COMMAND, are_gone, wait_for

ENDLESS = "board 30x30\nperiod 19\nuse engine sat"


def status_of(bench, path, method="GET", **headers):
    connection = http.client.HTTPConnection(urlsplit(bench.address).netloc, timeout=10)
    connection.request(method, path, headers=headers)
    return connection.getresponse().status


def answers(bench, *requests, meanwhile=lambda: None):
    async def talk():
        async with aiohttp.ClientSession() as client, client.ws_connect(f"{bench.address}socket") as socket:
            heard = []
            for number, request in enumerate(requests):
                await socket.send_json([number, *request])
                while (answer := await socket.receive_json(timeout=30)).get("answers") != number:
                    pass
                heard.append(answer)
            meanwhile()
            return heard

    return asyncio.run(talk())


def searches(bench):
    async def listen():
        async with aiohttp.ClientSession() as client, client.ws_connect(f"{bench.address}socket") as socket:
            return (await socket.receive_json(timeout=30))["searches"]

    return asyncio.run(listen())


def test_searches_have_numbers_and_are_kept_up_to_the_bound(bench):
    runs = [("run", {"name": None, "text": f"# {n}", "ticket": f"{n}"}) for n in (1, *range(1, 22))]
    assert [answer["number"] for answer in answers(bench, *runs)] == [1, *range(1, 21), None]
    heard = answers(bench, ("dismiss", {"number": 2}), runs[-1], ("searched", {"number": 3}), ("stop", {"number": 2}))
    assert (heard[1]["number"], heard[2]["text"]) == (21, "# 3") and "no search 2" in heard[3]["failure"]
    assert [each["number"] for each in searches(bench)] == [1, *range(3, 22)]


def test_a_request_needs_the_token_and_our_host_and_origin(bench):
    address = urlsplit(bench.address)
    listening = [each for each in psutil.Process(bench.process.pid).net_connections() if each.status == "LISTEN"]
    assert [each.laddr for each in listening] == [("127.0.0.1", address.port)]
    for name in ("", "main.js", "board.js", "socket"):
        path = address.path + name
        assert status_of(bench, path) == (400 if name == "socket" else 200)
        assert status_of(bench, f"/{name}") == status_of(bench, f"/{address.path[2:]}{name}") == 403
        assert status_of(bench, path, Host=f"other.example:{address.port}") == 403
        for origin in ("http://other.example", "null", f"http://127.0.0.1:{address.port + 1}"):
            assert status_of(bench, path, Origin=origin) == 403
    assert status_of(bench, address.path, Origin=f"http://{address.netloc}") == 200
    assert status_of(bench, address.path, "POST") == 405
    assert status_of(bench, f"{address.path}../server.py") == status_of(bench, f"{address.path}server.py") == 404


def test_it_opens_and_saves_only_specs_under_its_folder(bench, tmp_path):
    (bench.folder / "link.life").symlink_to(tmp_path / "secret.life")
    (bench.folder / "up").symlink_to(tmp_path)
    (bench.folder / "notes.txt").write_text("kept")
    (bench.folder / "notes.life").symlink_to(bench.folder / "notes.txt")
    os.mkfifo(bench.folder / "pipe.life")
    names = dict.fromkeys(["../secret.life", str(tmp_path / "secret.life"), "link.life", "up/new.life"], "leads out")
    names |= {"notes.txt": "only .life", "notes.life": "only .life", "pipe.life": "ordinary", "a\0.life": "file name"}
    for name, words in names.items():
        requests = ("open", {"name": name}), ("save", {"name": name, "text": "board 1x1", "version": None})
        assert all(words in answer["failure"] for answer in answers(bench, *requests)), name
    assert (tmp_path / "secret.life").read_text() == "board 2x2\n" and not (tmp_path / "new.life").exists()
    assert (bench.folder / "notes.txt").read_text() == "kept"
    assert "no such request" in answers(bench, ("close", {}))[0]["failure"]


def test_a_spec_reads_nothing_outside_and_names_no_program(bench, tmp_path):
    (bench.folder / "link.rle").symlink_to(tmp_path / "secret.rle")
    (bench.folder / "own.rle").write_text("2o$2o!\n")
    lines = {
        'require gen(0) == file "../secret.rle"': "leads out",
        'require gen(0) == file "../missing.rle"': "leads out",
        'require gen(0) == file "link.rle"': "leads out",
        f'require circuit("{tmp_path}/secret.rle", true)': "leads out",
        "use solver /bin/true": "only a bundled solver",
        "use encoding mine": "unknown built-in encoding",
    }
    for line, words in lines.items():
        spec = {"name": None, "text": f"board 2x2\n{line}"}
        heard = answers(bench, ("run", spec | {"ticket": line}), ("check", spec))
        assert words in heard[-1]["problems"][0]["message"]
        assert words in wait_for(lambda: searches(bench)[-1]["failure"]), line
    [answer] = answers(bench, ("check", {"name": None, "text": 'board 3x2\nrequire gen(0) == file "own.rle"'}))
    assert answer["problems"] == [] and answer["preview"]["fixed"] == {"0": "oo.oo.", "1": "**-**-"}


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_no_solver_outlasts_the_server(bench, ending):
    def end():
        wait_for(bench.busy_children)
        children = psutil.Process(bench.process.pid).children(recursive=True)
        bench.process.send_signal(ending)
        assert bench.process.wait(20) == (0 if ending == signal.SIGINT else -ending)
        wait_for(lambda: are_gone(children))

    answers(bench, ("run", {"name": None, "text": ENDLESS, "ticket": "a"}), meanwhile=end)


def test_what_cannot_be_served_is_refused(cli, bench, tmp_path):
    assert "no folder" in cli("serve", tmp_path / "secret.rle").err
    assert "cannot listen" in cli("serve", "--no-browser", "--port", urlsplit(bench.address).port).err
    assert "a port is" in cli("serve", "--port", 70000).err


def test_what_could_not_be_opened_again_is_not_saved(serve, tmp_path):
    bench = serve(tmp_path, "--limit", "bytes=1000")
    for text, words in (("#" * 1001, "the limit is 1,000"), ("board 2x2\0", "zero byte")):
        [answer] = answers(bench, ("save", {"name": "a.life", "text": text, "version": None}))
        assert words in answer["failure"] and not (tmp_path / "a.life").exists()


def test_saving_keeps_windows_line_ends(bench):
    (path := bench.folder / "a.life").write_bytes(b"board 4x4\r\n# x\r\n")
    [opened] = answers(bench, ("open", {"name": "a.life"}))
    answers(bench, ("save", {"name": "a.life", "text": opened["text"] + "# y\n", "version": opened["version"]}))
    assert path.read_bytes() == b"board 4x4\r\n# x\r\n# y\r\n"


def test_a_malformed_message_is_called_so(bench):
    messages = ["{", "7", "[1, 2]", '[{}, "hello", {}]', '[1, "open", []]', '[1, "open", {"nom": "a"}]', "[" * 10**5]
    messages += [
        '[1, "open", {"name": 7}]',
        '[1, "solutions", {"number": 1, "first": "a", "count": 1}]',
        '[1, "hello", {"a": 1}]',
    ]

    async def talk():
        async with aiohttp.ClientSession() as client, client.ws_connect(f"{bench.address}socket") as socket:
            await socket.receive_json(timeout=30)
            for message in messages:
                await socket.send_str(message)
                assert "malformed" in (await socket.receive_json(timeout=30))["failure"], message[:50]

    asyncio.run(talk())


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.slow
def test_a_client_that_stops_reading_does_not_hold_the_server(bench, ending):
    (bench.folder / "long.life").write_text("#" * 20_000_000)  # more than the system buffers
    address, request = urlsplit(bench.address), b'[1, "open", {"name": "long.life"}]'
    opening = f"GET {address.path}socket HTTP/1.1\r\nHost: {address.netloc}\r\n"
    upgrade = (
        f"Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: {'A' * 22}=="
    )
    place = address.hostname, address.port
    with create_connection(place, 30) as stalled, create_connection(place, 30) as unfinished:
        unfinished.sendall(opening.encode())
        stalled.sendall(f"{opening}{upgrade}\r\n\r\n".encode())
        assert b" 101 " in stalled.recv(1000)
        stalled.sendall(bytes([0x81, 0x80 | len(request), 0, 0, 0, 0]) + request)
        assert stalled.recv(1)
        bench.process.send_signal(ending)
        assert bench.process.wait(15) == 0


def test_a_read_only_file_is_not_replaced(bench):
    (path := bench.folder / "kept.life").write_text("board 2x2\n")
    path.chmod(0o444)
    version = answers(bench, ("open", {"name": "kept.life"}))[0]["version"]
    [answer] = answers(bench, ("save", {"name": "kept.life", "text": "board 3x3", "version": version}))
    assert "read-only" in answer["failure"] and path.read_text() == "board 2x2\n"


@pytest.mark.skipif(sys.platform == "win32", reason="uses a POSIX shell")
def test_the_browser_gets_a_private_page_and_not_the_token(tmp_path):
    browser, noted = tmp_path / "browser", tmp_path / "arguments"
    browser.write_text(f'#!/bin/sh\necho "$@" > {noted}\n')
    browser.chmod(0o700)
    environment = os.environ | {"BROWSER": str(browser)}
    with subprocess.Popen([*COMMAND, "serve", tmp_path], env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            argument = wait_for(lambda: noted.exists() and noted.read_text().strip())
            page = Path(argument.removeprefix("file://"))
            assert address.split("/")[-2] not in argument and f"url={address}" in page.read_text()
            assert (page.stat().st_mode & 0o77, page.parent.stat().st_mode & 0o77) == (0, 0)
        finally:
            server.terminate()
    assert not page.parent.exists()

"""The workbench's server, which lets in only the browser that has the printed address.

Any site that the user visits can make their browser call this machine, and so can any other user of the machine. So
every path starts with a random token. Two more kinds of request are refused. A foreign `Host` is a name that was
pointed here (DNS rebinding), and a foreign `Origin` is another site's page.
"""

from __future__ import annotations

import asyncio
import contextlib
import json
import secrets
import signal
import socket
import threading
import webbrowser
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from aiohttp import WSMsgType, web

from lifedsl.base.errors import Fault, InputError, unexpected
from lifedsl.base.resources import PACKAGE
from lifedsl.lsp.analyser import Analyser
from lifedsl.web.folder import Folder
from lifedsl.web.preview import PreviewTask
from lifedsl.web.searches import Searches
from lifedsl.web.session import Message, Session, longest_message

_ADDRESS = "127.0.0.1"
_FILES = {path.name: path for path in [*(Path(__file__).parent / "static").iterdir(), PACKAGE / "report" / "board.js"]}
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_HEARTBEAT_SECONDS, _CLOSING_SECONDS = 30, 1


def serve(folder: Folder, port: int, opens_browser: bool) -> None:
    """Serve the workbench for a folder on 127.0.0.1 until Ctrl-C. Port 0 stands for any free port."""
    try:
        listener = socket.create_server((_ADDRESS, port))
    except OSError as error:
        raise InputError(f"cannot listen on port {port}: {error.strerror}", hint="leave `--port` out") from None
    with listener, contextlib.suppress(KeyboardInterrupt):
        asyncio.run(_Server(folder, listener).run(opens_browser))


class _Server:
    """One running workbench: the secret token, the open pages and the searches."""

    def __init__(self, folder: Folder, listener: socket.socket) -> None:
        self._folder, self._listener = folder, listener
        self._token, self._port = secrets.token_urlsafe(24), listener.getsockname()[1]
        self._hosts = {f"{name}:{self._port}".removesuffix(":80") for name in (_ADDRESS, "localhost")}
        self._analyser = Analyser(PreviewTask)
        self._searches = Searches(self._note_change)
        self._sockets: dict[web.WebSocketResponse, asyncio.Event] = {}  # each is set while its page has news to get

    async def run(self, opens_browser: bool) -> None:
        """Print the address, open a browser if asked to, and serve until SIGINT or SIGTERM. Then stop all work."""
        self._loop = asyncio.get_running_loop()
        server = web.Server(self._handle, access_log=None)
        runner = web.ServerRunner(server, shutdown_timeout=_CLOSING_SECONDS)
        await runner.setup()
        await web.SockSite(runner, self._listener).start()
        ended, address = asyncio.Event(), f"http://{_ADDRESS}:{self._port}/{self._token}/"
        with contextlib.suppress(NotImplementedError):  # on Windows
            for number in (signal.SIGINT, signal.SIGTERM):
                asyncio.get_running_loop().add_signal_handler(number, ended.set)
        print(f"The workbench is at {address}\nIt works in {self._folder.root}. Ctrl-C ends it.", flush=True)
        private = TemporaryDirectory(prefix="lifedsl-")
        if opens_browser:  # on a thread, since a browser that runs in the terminal would block
            page = _redirect_page(Path(private.name), address)
            threading.Thread(target=webbrowser.open, args=(page.as_uri(),), daemon=True).start()
        try:
            await ended.wait()
        finally:
            # A client that has stopped reading never takes the closing message, so every connection is soon cut.
            transports = [each.transport for each in server.connections if each.transport]
            goodbyes = asyncio.gather(*(each.close() for each in self._sockets), return_exceptions=True)
            await asyncio.wait([goodbyes], timeout=_CLOSING_SECONDS)
            for transport in transports:
                transport.abort()
            self._searches.stop_all()
            self._analyser.close()
            private.cleanup()
            await runner.cleanup()

    def _note_change(self) -> None:
        """Have every open page told of the searches again. Any thread may call this."""

        def wake_pages() -> None:
            for has_news in self._sockets.values():
                has_news.set()

        with contextlib.suppress(RuntimeError):  # the server has ended
            self._loop.call_soon_threadsafe(wake_pages)

    async def _handle(self, request: web.BaseRequest) -> web.StreamResponse:
        """Answer an HTTP request with a static file or the WebSocket, after checking the host, origin and token."""
        token, slash, name = request.path[1:].partition("/")
        host, origin = request.headers.get("Host"), request.headers.get("Origin")
        if host not in self._hosts or origin not in (None, f"http://{host}"):
            return _text_response(403, "This request comes from another site.")
        if not secrets.compare_digest(token.encode(errors="replace"), self._token.encode()) or not slash:
            return _text_response(403, "Open the whole address that `lifedsl serve` printed.")
        if request.method != "GET":
            return _text_response(405, "Only GET is served.")
        if name == "socket":
            return await self._serve_socket(request)
        if (path := _FILES.get(name or "index.html")) is None:
            return _text_response(404, "There is no such file.")
        return web.Response(body=path.read_bytes(), content_type=_TYPES[path.suffix], charset="utf-8", headers=_HEADERS)

    async def _serve_socket(self, request: web.BaseRequest) -> web.WebSocketResponse:
        """Open a page's WebSocket, and answer the page's requests concurrently until the socket closes.

        The page gets the state of all the searches at once, and again whenever that changes. So it can miss nothing.
        """
        page = web.WebSocketResponse(
            heartbeat=_HEARTBEAT_SECONDS, max_msg_size=longest_message(self._folder.limits), timeout=_CLOSING_SECONDS
        )
        await page.prepare(request)
        session, under_way = Session(self._folder, self._analyser, self._searches), set[asyncio.Future[None]]()
        has_news = self._sockets[page] = asyncio.Event()

        async def send(message: Message) -> None:
            with contextlib.suppress(ConnectionError):
                await page.send_json(message)

        async def tell_of_searches() -> None:
            while True:
                await send({"searches": self._searches.states()})
                await has_news.wait()
                has_news.clear()

        async def answer(text: str | bytes) -> None:
            await send(await _answer(session, text))

        telling = asyncio.ensure_future(tell_of_searches())
        try:
            async for message in page:
                if message.type in (WSMsgType.TEXT, WSMsgType.BINARY):
                    under_way.add(task := asyncio.ensure_future(answer(message.data)))
                    task.add_done_callback(under_way.discard)
        finally:
            telling.cancel()
            del self._sockets[page]
            session.close()
        return page


def _redirect_page(folder: Path, address: str) -> Path:
    """Write a page that only the user can read, and that sends a browser on to the address.

    The browser gets this page and not the token, because every user of the machine can read a command line.
    """
    page = folder / "workbench.html"
    page.touch(0o600)
    page.write_text(
        f'<!doctype html><meta charset="utf-8"><meta http-equiv="refresh" content="0;url={address}">'
        f'<title>lifedsl</title><a href="{address}">Open the workbench</a>',
        encoding="utf-8",
    )
    return page


async def _answer(session: Session, text: str | bytes) -> Message:
    """Carry out the request in a socket message, and return the answer or the failure under the request's number."""
    number = None
    try:
        number, name, arguments = _parse_request(text)
        answer = await session.answer(name, arguments)
    except InputError as error:
        answer = {"failure": f"{error.message} ({error.hint})" if error.hint else error.message}
    except Exception as error:
        answer = {"failure": str(error if isinstance(error, Fault) else unexpected(error))}
    return {"answers": number, **answer}


def _parse_request(text: str | bytes) -> list[Any]:
    """Return the number, name and arguments of the JSON request in a socket message. Refuse a malformed message."""
    with contextlib.suppress(ValueError, RecursionError):
        if isinstance(request := json.loads(text), list) and len(request) == 3 and isinstance(request[0], int):
            return request
    raise InputError("this message is malformed: a request is a JSON list of its number, its name and its arguments")


def _text_response(status: int, text: str) -> web.Response:
    return web.Response(status=status, text=f"{text}\n", headers=_HEADERS)

"""Serve the page to this computer's browser, and to no other site's page."""

import asyncio
from collections.abc import Callable
from typing import Any

from bokeh.application import Application
from bokeh.application.handlers.function import FunctionHandler
from bokeh.document import Document
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from bokeh.settings import settings
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from tornado.web import OutputTransform, RequestHandler

from twinstrip.api.exploring import Exploration
from twinstrip.errors import InputError
from twinstrip.explore.page import Page

ADDRESS = "127.0.0.1"
# Bokeh writes its scripts and styles into the page, and compiles its callbacks there.
POLICY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; "
    "frame-ancestors 'none'; form-action 'none'"
)


class _Refusal(RequestHandler):
    def prepare(self) -> None:
        self.set_status(403)
        self.finish("Paste the address that twinstrip printed into the browser's address bar.")


class _Headers(OutputTransform):
    def transform_first_chunk(
        self, status_code: int, headers: Any, chunk: bytes, finishing: bool
    ) -> tuple[int, Any, bytes]:
        headers["Content-Security-Policy"] = POLICY
        headers["X-Frame-Options"] = "DENY"
        headers["Cross-Origin-Resource-Policy"] = "same-origin"
        return status_code, headers, chunk


class _OwnPageOnly(BokehTornado):  # type: ignore[misc]
    """Bokeh checks the websocket's Origin alone. This checks every request, and its Host too."""

    def find_handler(self, request: HTTPServerRequest, **kwargs: Any) -> Any:
        host, own = request.host.lower(), f"http://{request.host.lower()}"
        if (
            (host if ":" in host else f"{host}:80") in self.websocket_origins
            and request.headers.get("Origin", own) == own
            and request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
            and (request.path in ("/", "/ws", "/favicon.ico") or request.path[:8] == "/static/")
        ):
            return super().find_handler(request, **kwargs)
        return self.get_handler_delegate(request, _Refusal)


async def until_interrupted() -> None:
    await asyncio.Event().wait()


async def serve(exploration: Exploration, port: int, ready: Callable[[str], object]) -> None:
    """Serve until cancelled. Port 0 is any free one, and ``ready`` is told the address."""
    try:
        sockets = bind_sockets(port, ADDRESS)
    except OSError as error:
        raise InputError(
            f"--port {port} cannot be used: {(error.strerror or str(error)).lower()}. "
            "Choose another, or leave --port out to get a free one."
        ) from None
    port = sockets[0].getsockname()[1]
    hosts = [f"{ADDRESS}:{port}", f"localhost:{port}"]
    # These outrank what the user's environment says for other Bokeh programs.
    settings.resources.set_value("server")
    settings.allowed_ws_origin.set_value(",".join(hosts))

    def fill(document: Document) -> None:
        Page(exploration, document)

    application = _OwnPageOnly(Application(FunctionHandler(fill)), extra_websocket_origins=hosts)
    application.add_transform(_Headers)
    http = HTTPServer(application)
    http.add_sockets(sockets)
    server = BaseServer(IOLoop.current(), application, http)
    server.start()
    try:
        # A browser in the terminal returns only when it is closed.
        await asyncio.to_thread(ready, f"http://{hosts[0]}/")
        await until_interrupted()
    finally:
        server.stop()

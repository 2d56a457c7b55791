"""A server of one page."""

import errno
from collections.abc import Iterable
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from ..annotations.texts import Text
from .html import render


def serve(
    docs: Text | Iterable[Text],
    style: str = "spans",
    *,
    host: str = "127.0.0.1",
    port: int = 5000,
    auto_select_port: bool = False,
    **options: Any,
) -> None:
    """Serve the page that `render` draws with these options, until Ctrl+C.

    docs, style, options: As for `render`.
    host: The address to listen at. The default answers this machine only.
    port: 0 takes any free one.
    auto_select_port: Take a free port if `port` is in use.
    """
    page = render(docs, style, **{**options, "page": True, "jupyter": False}) or ""
    with open_server(page, host, port, auto_select_port) as server, suppress(KeyboardInterrupt):
        print(f"Serving on http://{host}:{server.server_port} (Ctrl+C stops it)", flush=True)
        server.serve_forever()


def open_server(page: str, host: str, port: int, auto_select_port: bool) -> ThreadingHTTPServer:
    content = page.encode()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            if self.path.partition("?")[0] != "/":
                self.send_error(HTTPStatus.NOT_FOUND)
                return
            self.send_response(HTTPStatus.OK)
            self.send_header("Content-Type", "text/html; charset=utf-8")
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            with suppress(ConnectionError):  # the browser left before the page was sent
                self.wfile.write(content)

        def log_message(self, format: str, *args: Any) -> None:
            """Requests are not worth a line each."""

    if not 0 <= port <= 65535:
        raise ValueError(f"The port must be from 0 to 65535, not {port}.")
    try:
        return ThreadingHTTPServer((host, port), Handler)
    except OSError as error:
        if error.errno != errno.EADDRINUSE:
            raise OSError(f"Cannot serve on {host}:{port}: {error.strerror}.") from error
        if not auto_select_port:
            raise OSError(f"Port {port} is in use. Choose another, or 0 for any.") from error
    return ThreadingHTTPServer((host, 0), Handler)

"""A reverse proxy that serves the daemon under a path, as nginx's proxy_pass does."""

import contextlib
import http.client
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Forwarder(BaseHTTPRequestHandler):
    def forward(self):
        if not self.path.startswith(self.server.prefix + "/"):
            return self.send_error(404)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        upstream = http.client.HTTPConnection("127.0.0.1", self.server.upstream_port)
        with contextlib.closing(upstream), contextlib.suppress(OSError, http.client.HTTPException):
            upstream.request(self.command, self.path.removeprefix(self.server.prefix), body or None,
                             dict(self.headers))
            reply = upstream.getresponse()
            self.send_response_only(reply.status)
            for name, value in reply.getheaders():
                if name.lower() not in ("transfer-encoding", "connection"):
                    self.send_header(name, value)
            self.end_headers()
            if self.server.cuts_exports and "format=csv" in self.path:
                return self.wfile.write(reply.read()[:-50])
            while chunk := reply.read1():
                self.wfile.write(chunk)

    do_GET = do_PATCH = forward


class PrefixProxy(ThreadingHTTPServer):
    request_queue_size = 64
    cuts_exports = False  # over HTTP/1.0, the end of a reply is just the end of the connection

    def __init__(self, upstream_port, prefix):
        super().__init__(("127.0.0.1", 0), Forwarder)
        self.upstream_port, self.prefix = upstream_port, prefix
        self.url = f"http://127.0.0.1:{self.server_port}{prefix}/"
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

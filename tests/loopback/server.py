"""Serves each stand-in on a port of its reply_of_stand_in, keeps a log, and injects faults."""

import socket
import threading
from contextlib import contextmanager, suppress
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from tests.loopback import endpoint, isni, loc, viaf, wikidata
from tests.loopback.holdings import HOLDINGS
from tests.loopback.messages import ReceivedRequest, Reply, page

_STAND_INS = {"loc": loc, "wikidata": wikidata, "viaf": viaf, "isni": isni, "gnd": endpoint}
BUILT_IN = ("loc", "wikidata", "viaf", "isni")

# Each makes a faulty reply of the good one.
FAULTS = {
    "429": lambda reply: Reply(status=429, headers={"Retry-After": "0"}),
    "403 page": lambda reply: page("Sorry, you have been blocked", 403),
    "500": lambda reply: page("Internal error", 500),
    "timeout": lambda reply: Reply(silent=True),
    "connection cut": lambda reply: replace(reply, cut_short=True, body=reply.body or "Moved"),
    "truncated body": lambda reply: Reply(reply.body[: len(reply.body) // 2]),
    "empty body": lambda reply: Reply(),
    "HTML for JSON": lambda reply: page("Down for maintenance"),
    "ISNI's quota": lambda reply: isni.response(3),
    "Wikidata's error": lambda reply: wikidata.error("maxlag"),
}


class Services:
    """Controls the running stand-ins: what they hold, what they were asked, and how they fail."""

    def __init__(self):
        self.urls = {}
        self.reset()

    def reset(self):
        self.holdings = list(HOLDINGS)
        self.log = []
        self.alter_reply = lambda request, reply: reply
        """Called with each request and its reply, and returns the reply to send."""

    @property
    def environment(self):
        """The environment variables that point the program at the stand-ins."""
        return {f"BF_RECONCILE_{name.upper()}_URL": self.urls[name] for name in BUILT_IN}

    def requests_to(self, service):
        return [request for request in self.log if request.service == service]

    def fail(self, fault, *names, after=0, times=10**9):
        """Spoil the replies of these services, by default all, once each has given `after` good ones."""

        def alter_reply(request, reply):
            due = after < len(self.requests_to(request.service)) <= after + times
            return FAULTS[fault](reply) if due and request.service in (names or _STAND_INS) else reply

        self.alter_reply = alter_reply

    def replay(self, service, reply):
        """Answer every request to a service with one reply, such as a recording."""
        self.alter_reply = lambda request, usual: reply if request.service == service else usual

    def answer(self, request):
        self.log.append(request)
        return self.alter_reply(request, _STAND_INS[request.service].answer(request, self.holdings))


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        address = urlsplit(self.path)
        form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        query = dict(parse_qsl(f"{address.query}&{form}"))
        reply = self.server.services.answer(ReceivedRequest(self.server.name, address.path, query, dict(self.headers)))
        self.close_connection = reply.silent or reply.cut_short
        if reply.silent:
            self.rfile.read(1)  # Until the client hangs up.
            return
        body = reply.body.encode() if isinstance(reply.body, str) else reply.body
        self.send_response(reply.status)
        for name, value in {**reply.headers, "Content-Length": len(body)}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if reply.cut_short else body)

    do_POST = do_GET

    def handle(self):
        with suppress(ConnectionError):
            super().handle()

    def log_message(self, *arguments):
        pass


@contextmanager
def serving():
    """Run every stand-in, and yield their `Services`."""
    services, servers = Services(), []
    for name in _STAND_INS:
        server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        server.name, server.services = name, services
        services.urls[name] = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
        servers.append(server)
    try:
        yield services
    finally:
        for server in servers:
            server.shutdown()
            server.server_close()


@contextmanager
def closed_port():
    """Yield the URL of a port that is ours, and refuses every connection."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{holder.getsockname()[1]}"

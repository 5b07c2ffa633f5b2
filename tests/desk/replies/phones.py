"""A stand-in for an ntfy server on loopback, and a driver's phone for that or a real one."""

import json
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.request import ProxyHandler, Request, build_opener

TOKEN = "tk_0ff1ce0ff1ce0ff1ce0ff1ce0ff1c"


def fetch(url, body=None, authorization=None):
    headers = {"Authorization": authorization} if authorization else {}
    request = Request(url, body and body.encode(), headers)
    with build_opener(ProxyHandler({})).open(request, timeout=5) as answer:
        return [json.loads(line) for line in answer]


def wait_for(is_so, seconds=20):
    ends = time.monotonic() + seconds
    while not is_so():
        assert time.monotonic() < ends
        time.sleep(0.02)


class Phone:
    def __init__(self, address, topic, authorization=f"Bearer {TOKEN}"):
        self.url, self.authorization = f"http://{address}/{topic}", authorization

    def messages(self):
        return fetch(f"{self.url}/json?poll=1", None, self.authorization)

    @property
    def last(self):
        return self.messages()[-1]

    def buttons(self):
        return [each["label"] for each in self.last.get("actions", [])]

    def tap(self, label, message=None):
        (button,) = (each for each in (message or self.last)["actions"] if each["label"] == label)
        fetch(button["url"], button["body"])

    def type(self, text):
        fetch(f"{self.url}-reply", text)


class Ntfy(ThreadingHTTPServer):
    """Anyone may post to a reply topic. All else needs the token."""

    daemon_threads = True

    def __init__(self, clock):
        super().__init__(("127.0.0.1", 0), Handler)
        self.clock, self.cache, self.requests = clock, [], 0
        self.is_open, self.address = True, f"127.0.0.1:{self.server_port}"

    def handle_error(self, request, address):
        """A client that has gone is expected."""


class Handler(BaseHTTPRequestHandler):
    def date_time_string(self, timestamp=None):
        return super().date_time_string(self.server.clock().timestamp())

    def begin(self, is_allowed):
        self.server.requests += 1
        is_allowed = is_allowed or self.headers["Authorization"] == f"Bearer {TOKEN}"
        self.send_response(200 if is_allowed else 403)
        self.end_headers()
        return is_allowed

    def write(self, row):
        self.wfile.write(json.dumps(row).encode() + b"\n")

    def do_POST(self):
        cache, body = self.server.cache, self.rfile.read(int(self.headers["Content-Length"]))
        row = {"topic": self.path[1:], "message": body.decode()}
        row = json.loads(body) if self.path == "/" else row
        row["actions"] = json.loads(self.headers.get("X-Actions", "[]"))
        row |= {"id": f"m{len(cache)}", "event": "message"}
        row["time"] = int(self.server.clock().timestamp())
        if self.begin(row["topic"].endswith("-reply")):
            cache.append(row)
            self.write(row)

    def do_GET(self):
        topics, seen = self.path.split("/")[1].split(","), 0
        if not self.begin(False):
            return
        if "poll=1" not in self.path:
            self.write({"id": "o", "event": "open", "time": 0, "topic": ",".join(topics)})
        with suppress(OSError):
            while self.server.is_open:
                for row in self.server.cache[seen:]:
                    seen += 1
                    if row["topic"] in topics:
                        self.write(row)
                if "poll=1" in self.path:
                    return
                time.sleep(0.02)

    def log_message(self, *arguments):
        """It stays quiet."""

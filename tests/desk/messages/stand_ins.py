"""Stand-ins for message services, on loopback."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import StreamRequestHandler, ThreadingTCPServer

SECRET = "hunter2secret"


@contextmanager
def serving(server):
    with server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


class Gateway(ThreadingHTTPServer):
    """Takes what Apprise posts. It can be made to refuse or to dawdle."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.status, self.answer, self.got = 200, b"", []
        # The statuses of the next requests, before `status` holds.
        self.next_statuses = []
        self.asked, self.may_answer = threading.Event(), threading.Event()
        self.may_answer.set()
        self.address = f"127.0.0.1:{self.server_port}"
        self.url = f"json://user:{SECRET}@{self.address}/{{to}}"

    def handle_error(self, request, address):
        """A client that has given up is expected."""


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        server, body = self.server, self.rfile.read(int(self.headers["Content-Length"])).decode()
        server.got.append((self.path, json.loads(body)["message"] if body[0] == "{" else body))
        server.asked.set()
        server.may_answer.wait(20)
        self.send_response((server.next_statuses or [server.status]).pop(0), SECRET)
        self.end_headers()
        self.wfile.write(server.answer)

    def log_message(self, *arguments):
        """It stays quiet."""


class MailServer(ThreadingTCPServer):
    """`answers` replaces its reply to a command, or to "." for the text. None is silence."""

    daemon_threads = True

    def __init__(self, answers):
        super().__init__(("127.0.0.1", 0), MailHandler)
        self.answers, self.recipients = answers, []
        port = self.server_address[1]
        self.url = f"mailto://127.0.0.1:{port}?from=yard@example.com&to={{to}}&cto=0.3"


class MailHandler(StreamRequestHandler):
    def reply(self, command, usual):
        if answer := self.server.answers.get(command, usual):
            self.wfile.write(f"{answer}\r\n".encode())

    def handle(self):
        self.reply("greeting", "220 ready")
        for line in self.rfile:
            command = line[:4].decode().upper()
            if command == "RCPT":
                self.server.recipients.append(line.decode().split("<")[1].split(">")[0])
            if command == "DATA":
                self.reply(command, "354 go on")
                command = next("." for each in self.rfile if each == b".\r\n")
            self.reply(command, "250 ok")

"""A real ntfy server on loopback."""

import json
import os
import shutil
import socket
import subprocess
import time
from contextlib import suppress
from urllib.request import ProxyHandler, build_opener

import pytest

PROGRAM = os.environ.get("HAULBOARD_TEST_NTFY") or shutil.which("ntfy")
NEEDS_NTFY = [pytest.mark.office, pytest.mark.skipif(not PROGRAM, reason="ntfy is not installed")]


class Ntfy:
    def __init__(self, folder):
        with socket.socket() as free:
            free.bind(("127.0.0.1", 0))
            self.address = f"127.0.0.1:{free.getsockname()[1]}"
        self.config = folder / "ntfy.yml"
        self.config.write_text(f"listen-http: {self.address}\ncache-file: {folder / 'ntfy.db'}\n")

    def set(self, *lines):
        self.stop()
        self.config.write_text(self.config.read_text() + "\n".join(lines))
        self.start()

    def start(self):
        command = [PROGRAM, "serve", "--config", self.config]
        self.process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        for _ in range(200):
            with suppress(OSError):
                return socket.create_connection(self.address.split(":")).close()
            time.sleep(0.05)
        raise TimeoutError("ntfy did not start")

    def stop(self):
        self.process.kill()
        self.process.wait()

    def admin(self, *words):
        command = [PROGRAM, words[0], "--config", self.config, *words[1:]]
        settings = os.environ | {"NTFY_PASSWORD": "made-up"}
        done = subprocess.run(command, env=settings, capture_output=True, text=True, check=True)
        return done.stdout + done.stderr

    def messages(self, topic):
        url = f"http://{self.address}/{topic}/json?poll=1"
        with build_opener(ProxyHandler({})).open(url, timeout=5) as answer:
            return [json.loads(line)["message"] for line in answer]

"""OpenSSH's server on a loopback port, with throw-away keys that each force one command."""

import getpass
import os
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

from tests.office_checks.terminal import eventually

CONFIG = """
ListenAddress 127.0.0.1:{port}
HostKey {folder}/host
AuthorizedKeysFile {folder}/authorized_keys
PidFile none
StrictModes no
UsePAM no
AuthenticationMethods publickey
AcceptEnv LANG
ClientAliveInterval 2
ClientAliveCountMax 3
"""


class Server:
    def __init__(self, folder):
        self.folder = folder
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        (folder / "known_hosts").write_text(f"[127.0.0.1]:{self.port} {self._new_key('host')}")
        (folder / "sshd_config").write_text(CONFIG.format(port=self.port, folder=folder))

    def _new_key(self, name):
        key = self.folder / name
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key], check=True)
        return key.with_suffix(".pub").read_text()

    def allow(self, name, command):
        with (self.folder / "authorized_keys").open("a") as keys:
            keys.write(f'restrict,pty,command="{command}" {self._new_key(name)}')

    def login(self, name, *options):
        settings = [f"UserKnownHostsFile={self.folder}/known_hosts", "BatchMode=yes", *options]
        settings += ["IdentitiesOnly=yes", "IdentityAgent=none", "SendEnv=LANG"]
        return [
            *("ssh", "-F", os.devnull, "-i", str(self.folder / name), "-p", str(self.port)),
            *(f"-o{setting}" for setting in settings),
            f"{getpass.getuser()}@127.0.0.1",
        ]


@contextmanager
def running_sshd(folder):
    folder.mkdir()
    server, log = Server(folder), folder / "sshd.log"
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)
    log.touch()
    command = ["/usr/sbin/sshd", "-D", "-f", folder / "sshd_config", "-E", log]
    with subprocess.Popen(command) as process:
        try:
            assert eventually(lambda: "listening" in log.read_text(), 10), log.read_text()
            yield server
        finally:
            process.terminate()

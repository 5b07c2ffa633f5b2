"""An ssh ProxyCommand to a port on this machine: 56 kbit/s, and 0.15 s of delay each way."""

import os
import queue
import socket
import sys
import threading
import time

BYTES_A_SECOND = 7000
DELAY_SECONDS = 0.15


def carry(source, target):
    on_the_way = queue.SimpleQueue()

    def deliver():
        while True:
            due, data = on_the_way.get()
            time.sleep(max(0, due - time.monotonic()) + len(data) / BYTES_A_SECOND)
            if not data:
                os._exit(0)
            os.write(target, data)

    threading.Thread(target=deliver).start()
    data = None
    while data != b"":
        data = os.read(source, 512)
        on_the_way.put((time.monotonic() + DELAY_SECONDS, data))


if __name__ == "__main__":
    server = socket.create_connection(("127.0.0.1", int(sys.argv[1])))
    threading.Thread(target=carry, args=(0, server.fileno())).start()
    carry(server.fileno(), 1)

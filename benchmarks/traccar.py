"""A stand-in for a Traccar server on loopback, as its openapi.yaml describes one."""

import json
import threading
from datetime import datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

TOKEN = "Rz/A+s3cret="


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        status, body = self.server.answer(self.path, self.headers.get("Authorization"))
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


class StandIn(ThreadingHTTPServer):
    """Use it in a `with`. `fault` is a status and a body to give for every request."""

    def __init__(self, *trackers):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.number_of = {each: number for number, each in enumerate(trackers, 11)}
        self.tracks = {number: [] for number in self.number_of.values()}
        self.latest, self.asked, self.fault = {}, [], None
        self.authorization = f"Bearer {TOKEN}"
        self.url = f"http://{TOKEN}@127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()

    def upload(self, tracker, fixes, *, valid=True):
        """Only a fix with a later time becomes the device's latest."""
        device = self.number_of[tracker]
        for fix in fixes:
            time = fix.at.isoformat(timespec="milliseconds")
            position = {
                "id": len(self.tracks[device]),
                "deviceId": device,
                "protocol": "osmand",
                **dict.fromkeys(("deviceTime", "fixTime", "serverTime"), time),
                "valid": valid,
                "latitude": fix.lat,
                "longitude": fix.lon,
                "altitude": 330.0,
                "speed": 31.2,
                "course": 90.0,
                "address": None,
                "accuracy": 8.0,
                "attributes": {"motion": True, "distance": 950.2, "totalDistance": 81234567.8},
            }
            self.tracks[device].append((fix.at, position))
            if device not in self.latest or fix.at >= self.latest[device][0]:
                self.latest[device] = fix.at, position

    def answer(self, path, authorization):
        self.asked.append(path)
        if self.fault or authorization != self.authorization:
            return self.fault or (401, b"")
        address = urlsplit(path)
        query = {key: value for key, (value,) in parse_qs(address.query).items()}
        if address.path == "/api/devices":
            rows = [
                {"id": n, "name": f"Unit {n}", "uniqueId": a} for a, n in self.number_of.items()
            ]
        elif address.path != "/api/positions":
            return 404, b""
        elif not query:
            rows = [position for _, position in self.latest.values()]
        else:
            start, end = (datetime.fromisoformat(query[key]) for key in ("from", "to"))
            track = sorted(self.tracks[int(query["deviceId"])], key=lambda each: each[0])
            rows = [position for at, position in track if start <= at <= end]
        return 200, json.dumps(rows).encode()

import http.server
import os
import re
import subprocess
import threading
from datetime import datetime, timedelta

import pytest


def stamp(number):
    return (datetime(2026, 12, 21) + timedelta(seconds=number)).isoformat(" ")


@pytest.fixture(scope="session")
def log():
    """A line a second, and now and then a stack trace."""
    lines = []
    for number in range(20_000):
        lines.append(f"{stamp(number)} served {number * 7919 % 10007} for café\n")
        if number % 997 == 0:
            lines += ["\tat Main.run\n"] * 60
    return "".join(lines).encode()


@pytest.fixture(scope="session")
def command():
    """Runs the huffstream command, and returns its output."""
    path = os.environ["HUFFSTREAM_COMMAND"]
    return lambda *arguments: subprocess.check_output([path, *map(str, arguments)])


class RangeHandler(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_HEAD(self):
        self.answer(with_body=False)

    def do_GET(self):
        self.answer(with_body=True)

    def answer(self, with_body):
        path = self.server.folder / self.path.lstrip("/")
        if not path.is_file():
            self.send_error(404)
            return
        body = path.read_bytes()
        wanted = re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))
        if wanted and self.server.serves_ranges:
            begin, end = int(wanted[1]), min(int(wanted[2]) + 1, len(body))
            self.send_response(206)
            self.send_header("Content-Range", f"bytes {begin}-{end - 1}/{len(body)}")
            body = body[begin:end]
        else:
            self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if with_body:
            self.server.sent.append(len(body))
            self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Serves tmp_path on loopback, and lists the sizes that it has sent."""
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), RangeHandler) as running:
        running.folder, running.sent, running.serves_ranges = tmp_path, [], True
        running.url = f"http://127.0.0.1:{running.server_port}"
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()

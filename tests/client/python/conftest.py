"""Each test has a state directory and a working directory of its own."""

import os
import subprocess
import time
from pathlib import Path

import pytest

BIN = Path(os.environ["PERCOLAB_BIN_DIR"])
ROOT = Path(__file__).resolve().parents[3]


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def printed(line, program="percolab"):
    """What the command line prints."""
    words = [BIN / program, *line.split()]
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


class Service:
    """A server on a free port of the loopback address, and its workers."""

    def __init__(self, folder):
        self.dir = folder
        self.access = folder / "client.json"
        self.processes = []

    def start(self, program, *flags):
        words = [BIN / program, f"--dir={self.dir}", *flags]
        self.processes.append(subprocess.Popen(words, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def start_server(self):
        self.server = self.start("percolab-server", "--listen=127.0.0.1:0", "--lease-time=0.1s")
        ask = [BIN / "percolab", "jobs", f"--access={self.access}"]
        eventually(lambda: subprocess.run(ask, capture_output=True).returncode == 0)

    def start_worker(self):
        self.start("percolab-worker", "--threads=1", "--priority=normal")


@pytest.fixture(autouse=True)
def own_directories(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PERCOLAB_DIR", str(tmp_path / "state"))
    monkeypatch.delenv("PERCOLAB_ACCESS", raising=False)


@pytest.fixture
def service(tmp_path):
    service = Service(tmp_path / "lab")
    try:
        service.start_server()
        yield service
    finally:
        for process in service.processes:
            process.kill()
            process.wait()

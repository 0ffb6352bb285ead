"""Finding and downloading records, from a server of our own on loopback."""

import hashlib
import os
import socket
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import edfio
import numpy as np
import pytest

import ecglab
from ecglab.errors import InputError, UnavailableError
from ecglab.sources import fetch, is_available, load_annotations
from ecglab.sources.physionet import download

COUNTS = np.arange(-20_000, 20_000, dtype="<i2")
BEATS = np.array([1 << 10 | 180] * 3 + [0], "<u2").tobytes()  # three N, 180 samples apart
FILES = {
    "100.hea": b"100 1 360 40000\r\n100.dat 16 200 16 0 0 0 0 MLII\r\n",
    "100.dat": COUNTS.tobytes(),
    "100.atr": BEATS,
    "100.alt": BEATS[2:],
    "r01.edf": edfio.Edf([edfio.EdfSignal(COUNTS[:1000] / 200, 100, label="ECG")]).to_bytes(),
    "r01.edf.qrs": BEATS,
}
FILES["SHA256SUMS.txt"] = "".join(
    f"{hashlib.sha256(x).hexdigest()} {name}\n" for name, x in FILES.items()
).encode()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        folder, name = self.path.rsplit("/", 1)
        self.server.asked.append(name)
        fault = self.server.faults.pop(0) if name == "100.dat" and self.server.faults else None
        if fault == "busy" or folder not in self.server.folders or name not in FILES:
            return self.send_error(503 if fault else 404)
        if fault == "hang up":
            return None
        content = FILES[name][::-1] if fault == "corrupt" else FILES[name]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[:70_000] if fault in ("cut", "stall") else content)
        if fault == "stall":
            self.rfile.read(1)  # until the client gives up

    def log_message(self, *_):
        pass


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ECGLAB_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("ECGLAB_DATA", raising=False)
    return tmp_path / "cache"


@pytest.fixture
def server(cache, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.faults, running.folders = [], [], ["/mitdb/1.0.0"]
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("ECGLAB_PHYSIONET_URL", f"http://127.0.0.1:{running.server_port}/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("ECGLAB_OFFLINE")
        monkeypatch.setattr(download, "PAUSES", (0, 0, 0))
        yield running
        running.shutdown()


def held(cache):
    return sorted(
        path.relative_to(cache).as_posix() for path in cache.rglob("*") if path.suffix or path.name[0] == "."
    )


def test_a_record_is_downloaded_once(server, cache, capsys):
    assert not is_available("mitdb/100")
    assert server.asked == []
    for _ in range(2):
        record = ecglab.load("mitdb/100")
        assert np.array_equal(record.signal, COUNTS / 200)
        assert record.annotations.beats.tolist() == [180, 360, 540]
    assert server.asked == ["SHA256SUMS.txt", "100.hea", "100.atr", "100.dat"]
    assert held(cache) == ["mitdb/100.atr", "mitdb/100.dat", "mitdb/100.hea"]
    assert is_available("mitdb/100")
    assert capsys.readouterr().err == ""


def test_intervals_and_annotations_need_no_signal(server):
    assert ecglab.load_rr("mitdb/100").intervals.tolist() == [0.5, 0.5]
    assert load_annotations("mitdb/100", "alt").beats.tolist() == [180, 360]
    assert "100.dat" not in server.asked
    assert (is_available("mitdb/100", signal=False), is_available("mitdb/100")) == (True, False)
    assert len(ecglab.load("mitdb/100").signal) == len(COUNTS)


def test_the_data_folder_comes_first(server, cache, tmp_path, monkeypatch):
    (tmp_path / "mitdb").mkdir()
    for name, content in FILES.items():
        (tmp_path / "mitdb" / name).write_bytes(content.replace(b"MLII", b"own"))
    fetch("mitdb/100")
    monkeypatch.setenv("ECGLAB_DATA", str(tmp_path))
    assert ecglab.load("mitdb/100").lead == "own"


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("corrupt", "checksum"),
        ("cut", "broke off"),
        ("hang up", "broke off"),
        ("busy", "503"),
        ("stall", "timed out"),
    ],
)
def test_a_fault_is_retried_and_leaves_nothing_behind(server, cache, monkeypatch, fault, cause):
    server.faults = [fault] * 4
    with monkeypatch.context() as patch:
        patch.setattr(download, "TIMEOUT", (4, 0.4 if fault == "stall" else 20))
        with pytest.raises(UnavailableError, match=f"{cause}.*3 attempts"):
            fetch("mitdb/100")
        assert list(cache.iterdir()) == []
        assert fetch("mitdb/100").with_suffix(".dat").read_bytes() == FILES["100.dat"]


def test_an_interrupt_leaves_nothing_behind_and_old_leftovers_go(server, cache, monkeypatch):
    def interrupt(self, name, target):
        target.write_bytes(b"half")
        raise KeyboardInterrupt

    (cache / ".download-old").mkdir(parents=True)
    os.utime(cache / ".download-old", (0, 0))
    monkeypatch.setattr(download.Server, "save", interrupt)
    with pytest.raises(KeyboardInterrupt):
        fetch("mitdb/100")
    assert list(cache.iterdir()) == []


def test_two_processes_at_once(server, cache):
    code = "from ecglab.sources import fetch; import requests; print(flush=True); input(); fetch('mitdb/100')"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    both = [subprocess.Popen([sys.executable, "-c", code], **pipes) for _ in range(2)]
    for process in both:
        process.stdout.readline()
    for process in both:
        process.stdin.write(b"\n")
        process.stdin.flush()
    assert [(process.communicate()[1], process.returncode) for process in both] == [(b"", 0)] * 2
    assert held(cache) == ["mitdb/100.atr", "mitdb/100.dat", "mitdb/100.hea"]
    assert (cache / "mitdb/100.dat").read_bytes() == FILES["100.dat"]


def test_offline_nothing_is_asked(server, monkeypatch):
    monkeypatch.setenv("ECGLAB_OFFLINE", "1")
    with pytest.raises(UnavailableError, match=r"ECGLAB_OFFLINE.*ecglab fetch mitdb/100.*ECGLAB_DATA"):
        ecglab.load("mitdb/100")
    assert server.asked == []


def test_without_a_connection_there_is_no_second_attempt(server, monkeypatch):
    pauses = []
    monkeypatch.setattr(download.time, "sleep", pauses.append)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("ECGLAB_PHYSIONET_URL", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(UnavailableError, match=r"cannot be reached.*ecglab fetch"):
            fetch("mitdb/100")
    assert len(pauses) == 1


def test_other_databases_and_a_mirror_of_the_whole_site(server, cache):
    server.folders = ["/files/ltdb/2.1.0"]
    assert len(ecglab.load("ltdb/2.1.0/100").annotations) == 3
    assert (cache / "ltdb/2.1.0/100.hea").is_file()


def test_wrong_names(server):
    with pytest.raises(UnavailableError, match="There is no file 'data/ada'"):
        ecglab.load("data/ada")
    with pytest.raises(InputError, match="not the name of a PhysioNet record"):
        fetch("mitdb/../../100")
    assert server.asked == []
    with pytest.raises(UnavailableError, match=r"mitdb has no 999\.hea"):
        ecglab.load("mitdb/999")


def test_a_cache_that_cannot_be_written(server, cache):
    cache.write_text("a file in the way")
    with pytest.raises(UnavailableError, match="Set ECGLAB_CACHE"):
        fetch("mitdb/100")


def test_a_version_of_two_parts_with_a_long_list_that_is_fetched_once(server, cache, monkeypatch):
    monkeypatch.setattr(download, "LONG_LIST", 100)
    server.folders = ["/files/big-ecg/1.0"]
    assert ecglab.load("big-ecg/1.0/100").fs == 360
    server.asked.clear()
    assert ecglab.load("big-ecg/1.0/r01.edf").fs == 100
    assert "SHA256SUMS.txt" not in server.asked
    assert "big-ecg/1.0/100.hea" in held(cache)


@pytest.mark.parametrize("name", ["r01.edf", "r01"])
def test_a_record_in_edf(server, cache, name):
    server.folders = ["/fetal/1.0.0"]
    assert not is_available(f"fetal/1.0.0/{name}")
    record = ecglab.load(f"fetal/1.0.0/{name}")
    assert np.allclose(record.signal, COUNTS[:1000] / 200, atol=1e-3)
    assert record.annotations.beats.tolist() == [180, 360, 540]
    assert "Goldberger" in record.notes[-1]
    assert np.allclose(ecglab.load_rr(f"fetal/1.0.0/{name}").intervals, 1.8)
    assert server.asked == ["SHA256SUMS.txt", "r01.edf", "r01.edf.qrs"]
    assert fetch(f"fetal/1.0.0/{name}") == cache / "fetal/1.0.0/r01.edf"

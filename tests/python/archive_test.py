import io
import os
import random
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime

import fsspec
import huffstream
import pytest


@pytest.fixture
def path(tmp_path, log):
    (tmp_path / "log.hfs").write_bytes(huffstream.compress(log, 6, block_size=8192))
    return tmp_path / "log.hfs"


@pytest.mark.parametrize("end", [b"", b"no newline"])
def test_ranges_are_those_of_the_plain_text(end, log):
    plain = log[: log.index(b"\n", 30_000) + 1] + end
    lines = plain.splitlines(keepends=True)
    archive = huffstream.Archive(io.BytesIO(huffstream.compress(plain, block_size=1024)))
    assert (archive.size, archive.newlines) == (len(plain), plain.count(b"\n"))
    assert archive.read() == archive.lines() == archive.tail(10**30) == plain
    assert archive.read(10**30) == archive.tail(0) == archive.lines(10**30) == b""
    chance = random.Random(1)
    for _ in range(300):
        offset, size = chance.randrange(len(plain) + 9), chance.randrange(5000)
        assert archive.read(offset, size) == plain[offset : offset + size]
        first = chance.choice([chance.randint(1, len(lines)), len(lines) + chance.randint(-2, 3)])
        last = first + chance.randrange(4)
        assert archive.lines(first, last) == b"".join(lines[first - 1 : last])
        assert archive.tail(first) == b"".join(lines[-first:])


def test_parts_and_times_are_the_commands(path, command):
    times = {"since": "2026-12-21 00:16:37", "until": datetime(2026, 12, 21, 3)}
    with huffstream.Archive(path) as archive, ThreadPoolExecutor(3) as pool:
        assert archive.part(2, 7) == command("--part", "2/7", path)
        assert b"".join(pool.map(lambda n: archive.part(n + 1, 9), range(9))) == archive.read()
        wanted = command("--since", times["since"], "--until", "2026-12-21 03:00", path)
        assert archive.between(**times) == wanted
        for options in (times, {**times, "time_format": "%Y-%m-%d %H:%M:%S"}):
            assert b"".join(archive.part(n + 1, 90, **options) for n in range(90)) == wanted
        assert archive.between(until=date(2026, 12, 21)) == b""
        assert archive.between(datetime(2020, 1, 1, tzinfo=UTC)) == archive.read()
    with pytest.raises(ValueError, match="closed"):
        archive.read()


def test_mistakes_are_named(path):
    archive = huffstream.Archive(path)
    for mistake in [
        lambda: archive.read(-1),
        lambda: archive.lines(0),
        lambda: archive.lines(5, 4),
        lambda: archive.part(0, 2),
        lambda: archive.part(3, 2),
        lambda: archive.between("noon-ish \udcff".encode(errors="replace").decode()),
        lambda: archive.between("2026-12-22", "2026-12-21"),
    ]:
        with pytest.raises(ValueError):
            mistake()
    with pytest.raises(huffstream.Error) as caught:
        huffstream.Archive(io.BytesIO(huffstream.compress(b"no time\n"))).between("-2h")
    assert caught.value.cause == "unreadable_time"
    os.mkfifo(path.parent / "pipe")
    with pytest.raises(ValueError, match="seek"):
        huffstream.Archive(path.parent / "pipe")


def test_an_unfinished_archive_gives_no_short_answer_unless_allowed(path, log):
    path.write_bytes(path.read_bytes()[:9000])
    archive = huffstream.Archive(path)
    assert not archive.finished
    assert archive.read(0, archive.size) == log[: archive.size]
    for read in (
        archive.read,
        archive.lines,
        archive.tail,
        lambda: archive.lines(10**6, 10**6),
        lambda: archive.part(1, 2),
        lambda: archive.between("2026-12-21"),
    ):
        with pytest.raises(huffstream.Error) as caught:
            read()
        assert caught.value.cause == "truncated"
    live = huffstream.Archive(path, allow_unfinished=True)
    assert live.read() == live.lines() == live.between("2026-12-21") == log[: archive.size]


def test_the_files_own_exception_comes_through(path):
    class Failing(io.BytesIO):
        fails = False

        def read(self, size):
            if self.fails:
                raise ConnectionError
            return super().read(size)

    file = Failing(path.read_bytes())
    archive = huffstream.Archive(file)
    file.fails = True
    for read in (archive.read, lambda: archive.between("2026-12-21")):
        with pytest.raises(ConnectionError):
            read()
    file.fails = False
    assert archive.lines(1, 1).startswith(b"2026")


def test_a_remote_archive_is_read_by_ranges(server, tmp_path, log):
    whole = huffstream.compress(log * 20)
    (tmp_path / "a.hfs").write_bytes(whole)
    url = f"{server.url}/a.hfs"
    for file in (url, fsspec.open(url).open()):
        server.sent.clear()
        with huffstream.Archive(file) as archive:
            assert archive.tail(1) == log.splitlines(keepends=True)[-1]
            assert sum(server.sent) < len(whole) / 30
            server.sent.clear()
            assert archive.part(2, 2) == log * 10
            assert sum(server.sent) < len(whole) * 0.6
            assert len(server.sent) < 50


def test_a_server_without_ranges_is_an_error(server, path):
    server.serves_ranges = False
    with pytest.raises((ValueError, huffstream.Error), match="range"):
        huffstream.Archive(f"{server.url}/log.hfs").read()

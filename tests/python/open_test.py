import errno
import gc
import gzip
import io
import os
import random
import signal
import subprocess
import sys
import tarfile
import threading

import huffstream
import pytest


@pytest.fixture
def path(tmp_path):
    return tmp_path / "log.hfs"


class Stream:
    """It has nothing but `read`, and gives few bytes at a time."""

    def __init__(self, data):
        self.data = io.BytesIO(data)

    def read(self, size):
        return self.data.read(min(size, 777))


def test_random_reads_and_seeks_give_what_gzip_gives(log):
    plain = log[:300_000]
    for seed in range(20):
        chance = random.Random(seed)
        mode = chance.choice(["r", "rb", "rt"])
        options = {"encoding": "latin-1"} if mode == "rt" else {}
        file = io.BytesIO(b"before" + huffstream.compress(plain, 3, block_size=5000))
        file.seek(6)
        ours = huffstream.open(file, mode, **options)
        theirs = gzip.open(io.BytesIO(gzip.compress(plain, 1)), mode, **options)  # noqa: SIM115
        for _ in range(40):
            steps = [("read", chance.randrange(9000)), ("readline",), ("tell",)]
            steps += [("seek", chance.randrange(len(plain))), ("seek", 0, os.SEEK_END)]
            if mode != "rt":
                steps += [("seek", chance.randrange(-900, 900), 1), ("seek", -99, 2), ("read",)]
                steps += [("seek", len(plain) + 5), ("readlines", 500)]
            name, *arguments = chance.choice(steps)
            assert getattr(ours, name)(*arguments) == getattr(theirs, name)(*arguments)
        ours.close()
        assert not file.closed


def test_a_seek_reads_little(log):
    class Counting(io.BytesIO):
        total = 0

        def read(self, size):
            self.total += size
            return super().read(size)

    file = Counting(huffstream.compress(log * 9))
    with huffstream.open(file) as reader:
        reader.seek(len(log) * 8)
        assert reader.read(50) == log[:50]
    assert file.total < len(file.getvalue()) / 10


def test_a_stream_is_read_in_order_and_seeks_forward(log):
    with huffstream.open(Stream(huffstream.compress(log))) as file:
        file.seek(700_000)
        assert file.read(9) == log[700_000:700_009]
        with pytest.raises(io.UnsupportedOperation):
            file.seek(0)
        assert list(file) == log[700_009:].splitlines(keepends=True)


@pytest.mark.parametrize("as_file", [False, True])
@pytest.mark.parametrize("kind", ["", "b", "t"])
def test_every_mode_writes_and_appends(kind, as_file, path, command):
    options = {"encoding": "utf-8", "newline": "\r\n"} if kind == "t" else {}
    for letter, text in (("x", "lost\n"), ("w", "é\n"), ("a", "two\n"), ("a", ""), ("a", "3")):
        target = path.open(letter + "b") if as_file else path
        with huffstream.open(target, letter + kind, level=6, **options) as file:
            assert file.write(text if kind == "t" else text.encode()) >= len(text)
            assert (file.name, file.writable(), file.readable()) == (str(path), True, False)
        assert file.closed
        if as_file:
            target.close()
    assert command("-dc", path).decode() == ("é\r\ntwo\r\n3" if kind == "t" else "é\ntwo\n3")


def test_mistakes_raise_what_gzip_raises_and_spare_the_file(path):
    for module in (gzip, huffstream):
        path.write_bytes(b"precious")
        for kind, arguments, options in [
            (FileExistsError, (path, "x"), {}),
            (FileNotFoundError, (path.parent / "no" / "a", "a"), {}),
            (FileNotFoundError, (path.parent / "missing",), {}),
            (IsADirectoryError, (path.parent,), {}),
            (ValueError, (path, "wbt"), {}),
            (ValueError, (path, "q"), {}),
            (ValueError, (path, "wb"), {"encoding": "utf-8"}),
            (TypeError, (1.5,), {}),
        ]:
            with pytest.raises(kind):
                module.open(*arguments, **options)
    for options in ({"level": 0}, {"encoding": "none"}, {"newline": "x"}, {"errors": "none"}):
        with pytest.raises((ValueError, LookupError)):
            huffstream.open(path, "wt", **options)
    with pytest.raises(huffstream.Error, match=r"log\.hfs") as caught:
        huffstream.open(path, "a")
    assert caught.value.cause == "not_an_archive"
    assert path.read_bytes() == b"precious"


def test_a_writer_tells_seeks_flushes_and_refuses_when_closed(path):
    file = huffstream.open(path, "wb", compresslevel=2)
    file.writelines([b"a", bytearray(b"b"), memoryview(b"cxd")[::2]])
    file.seek(6)
    assert file.tell() == 6
    with pytest.raises(OSError):
        file.seek(0)
    file.flush()
    assert huffstream.Archive(path, allow_unfinished=True).read() == b"abcd\0\0"
    file.close()
    file.close()
    with pytest.raises(ValueError):
        file.write(b"late")
    assert huffstream.decompress(path.read_bytes()) == b"abcd\0\0"


def test_a_forgotten_writer_is_finished_as_gzips_is(path):
    huffstream.open(path, "wt").write("kept")
    assert huffstream.decompress(path.read_bytes()) == b"kept"


def test_tarfile_works_on_it(path, log):
    member = tarfile.TarInfo("log")
    member.size = len(log)
    with huffstream.open(path, "wb") as file, tarfile.open(fileobj=file, mode="w") as tar:
        tar.addfile(member, io.BytesIO(log))
    with huffstream.open(path) as file, tarfile.open(fileobj=file) as tar:
        assert tar.extractfile("log").read() == log


def test_threads_may_share_a_writer(path):
    with huffstream.open(path, "wb", block_size=1024, threads=2) as file:

        def write(letter):
            for _ in range(3000):
                file.write(letter * 200 + b"\n")

        threads = [threading.Thread(target=write, args=(each,)) for each in (b"a", b"b", b"c")]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    lines = huffstream.decompress(path.read_bytes()).split()
    assert sorted(lines) == [each * 200 for each in (b"a", b"b", b"c") for _ in range(3000)]


@pytest.mark.parametrize("seeks", [False, True])
@pytest.mark.parametrize("mode", ["rb", "rt"])
def test_damage_and_truncation_raise_again_and_again(mode, seeks, path, log):
    archive = huffstream.compress(log)
    middle = len(archive) // 2
    damaged = archive[:middle] + b"!" + archive[middle + 1 :]
    for cause, bad in (("corrupt", damaged), ("truncated", archive[:-1]), ("truncated", b"")):
        path.write_bytes(bad)
        with huffstream.open(path, mode) as file:
            if seeks and bad:
                file.seek(log.index(b"\n", 200_000))
            for _ in range(2):
                with pytest.raises(huffstream.Error, match=r"log\.hfs") as caught:
                    list(file)
                assert caught.value.cause == cause
            with pytest.raises(huffstream.Error):
                file.read()


@pytest.mark.parametrize("mode", ["wb", "wt", "ab", "at"])
def test_an_exception_keeps_the_bytes_but_leaves_the_archive_unfinished(mode, path, command):
    with pytest.raises(KeyError), huffstream.open(path, mode) as file:
        file.write("so far\n" if "t" in mode else b"so far\n")
        raise KeyError
    with pytest.raises(huffstream.Error):
        huffstream.decompress(path.read_bytes())
    with path.open("ab") as target, pytest.raises(huffstream.Error, match="by its path"):
        huffstream.open(target, "ab")
    with pytest.warns(RuntimeWarning, match="not finish"), huffstream.open(path, "ab") as file:
        file.write(b"more\n")
    assert command("-dc", path) == b"so far\nmore\n"


@pytest.mark.parametrize("mode", ["ab", "wb"])
def test_an_archive_that_is_appended_to_has_no_other_writer(mode, path):
    with huffstream.open(path, "ab"), pytest.raises(huffstream.Error, match="another"):
        huffstream.open(path, mode)


class Disk(io.RawIOBase):
    """It takes few bytes at a time, and fails once when it has `room` bytes."""

    def __init__(self, room):
        self.data, self.room = b"", room

    def write(self, data):
        if len(self.data) >= self.room:
            self.room = float("inf")
            raise OSError(errno.ENOSPC, "full")
        self.data += data[:500]
        return len(data[:500])


def test_short_writes_are_completed(log):
    disk = Disk(float("inf"))
    with huffstream.open(disk, "wb", 6) as file:
        file.write(log)
    assert huffstream.decompress(disk.data) == log


def test_a_failed_write_is_never_followed_by_an_end(log):
    disk = Disk(2000)
    file = huffstream.open(disk, "wb")
    with pytest.raises(OSError, match="full"):
        file.write(log)
    size = len(disk.data)
    with pytest.raises(huffstream.Error):
        file.write(b"more")
    with pytest.raises(huffstream.Error):
        file.close()
    assert file.closed
    assert len(disk.data) == size


@pytest.mark.parametrize("mode", ["wb", "wt"])
@pytest.mark.parametrize("size", [1, 900_000])
def test_a_full_disk_raises_at_close_at_the_latest(mode, size):
    with pytest.raises(OSError) as caught, huffstream.open(Disk(0), mode) as file:
        file.write("x" * size if "t" in mode else b"x" * size)
    assert caught.value.errno == errno.ENOSPC


def interrupt_after(seconds):
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, seconds)


@pytest.mark.parametrize("mode", ["wb", "ab"])
def test_ctrl_c_costs_no_write_that_had_returned(mode, tmp_path):
    for turn in range(40):
        path, count = tmp_path / f"{turn}.hfs", 0
        with pytest.raises(KeyboardInterrupt), huffstream.open(path, mode, block_size=1024) as file:
            file.write(b"%d\n" % count)
            interrupt_after(0.0005 + turn / 50_000)
            while True:
                file.write(b"%d\n" % (count + 1))
                count += 1
        archive = huffstream.Archive(path, allow_unfinished=True)
        assert not archive.finished
        assert archive.read().startswith(b"".join(b"%d\n" % n for n in range(count + 1)))


def test_after_an_interrupted_read_it_reads_on_only_from_a_seek(log):
    class Interrupting(io.BytesIO):
        calls = 0

        def read(self, size):
            data = super().read(size)
            self.calls += 1
            if self.calls == 5:
                raise KeyboardInterrupt
            return data

    file = huffstream.open(Interrupting(huffstream.compress(log)))
    with pytest.raises(KeyboardInterrupt):
        file.read()
    with pytest.raises(huffstream.Error, match="interrupted"):
        file.read()
    file.seek(5)
    assert file.read() == log[5:]


@pytest.mark.parametrize("mode", ["wb", "wt", "at"])
def test_a_writer_in_a_cycle_of_garbage_keeps_its_bytes(mode, path):
    cycle = [huffstream.open(path, mode)]
    cycle[0].write("kept" if "t" in mode else b"kept")
    cycle.append(cycle)
    del cycle
    gc.collect()
    assert huffstream.decompress(path.read_bytes()) == b"kept"


def run_python(program, *arguments):
    command = [sys.executable, "-c", "import huffstream, os, sys, threading, time\n" + program]
    result = subprocess.run([*command, *arguments], capture_output=True, timeout=60)
    assert (result.returncode, result.stderr) == (0, b"")


@pytest.mark.parametrize("mode", ["wt", "at"])
def test_the_child_of_a_fork_leaves_the_archive_alone(mode, path):
    program = """
with huffstream.open(sys.argv[1], sys.argv[2], threads=2) as file:
    file.write("before\\n" * 900_000)
    if os.fork() == 0:
        sys.exit()
    assert os.wait()[1] == 0
    file.write("after")
"""
    run_python(program, path, mode)
    assert huffstream.decompress(path.read_bytes()) == b"before\n" * 900_000 + b"after"


@pytest.mark.parametrize(
    "work",
    [
        "huffstream.compress(plain)",
        "huffstream.open(path).read()",
        "huffstream.Archive(file).read()",
    ],
)
def test_a_daemon_thread_that_is_coding_lets_the_program_end(work, path, log):
    path.write_bytes(huffstream.compress(log))
    program = f"""
path = sys.argv[1]
plain, file = huffstream.open(path).read(), open(path, "rb", buffering=0)
def work():
    while True:
        file.seek(0)
        {work}
threading.Thread(target=work, daemon=True).start()
time.sleep(0.05)
"""
    run_python(program, path)

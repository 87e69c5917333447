import array
import pickle
import random
import signal
import threading
import time

import huffstream
import pytest


@pytest.mark.parametrize("level", [1, 2, 6, 9])
def test_it_writes_what_the_command_does(level, log, command, tmp_path):
    (tmp_path / "log").write_bytes(log)
    archive = huffstream.compress(log, level=level)
    assert archive == command(f"-{level}c", tmp_path / "log")
    assert huffstream.decompress(archive + archive) == log + log


def test_any_buffer_will_do():
    for data in (b"", bytearray(b"abc"), memoryview(b"abcdef")[::2], array.array("I", [1, 2])):
        assert huffstream.decompress(bytearray(huffstream.compress(data))) == bytes(data)
    with pytest.raises(TypeError):
        huffstream.compress("text")


def test_an_input_that_is_coded_in_steps_gives_the_same_archive(log, command, tmp_path):
    (tmp_path / "log").write_bytes(log * 6)
    assert huffstream.compress(log * 6, 7, threads=2) == command("-7c", tmp_path / "log")
    zeros = huffstream.compress(bytes(16 << 20), block_size=16 << 20)
    assert huffstream.decompress(zeros * 17).count(0) == 17 << 24


@pytest.mark.parametrize("wrong", [{"level": 0}, {"level": 10}, {"block_size": 5}, {"threads": -1}])
def test_bad_settings_are_value_errors(wrong):
    with pytest.raises(ValueError):
        huffstream.compress(b"", **wrong)


def failure_of(archive, **options):
    with pytest.raises(huffstream.Error) as caught:
        huffstream.decompress(archive, **options)
    return caught.value


def test_an_error_has_its_cause_and_offset(log):
    archive = huffstream.compress(log)
    assert failure_of(b"").cause == "truncated"
    assert failure_of(log).cause == "not_an_archive"
    assert failure_of(archive + b"junk").offset == len(archive)
    error = pickle.loads(pickle.dumps(failure_of(archive[:1000])))
    assert isinstance(error, OSError)
    assert (error.cause, error.offset) == ("truncated", 1000)
    assert "1000" in str(error)


def test_no_damage_or_cut_gives_a_result(log):
    archive = huffstream.compress(log[:9000], 6, block_size=2048)
    for at in range(len(archive)):
        failure_of(archive[:at])
        failure_of(archive[:at] + bytes([archive[at] ^ 2]) + archive[at + 1 :])


def test_the_size_is_capped(log):
    archive = huffstream.compress(log)
    assert huffstream.decompress(archive, max_size=len(log)) == log
    assert huffstream.decompress(archive, max_size=None) == log
    assert failure_of(archive, max_size=len(log) - 1).cause == "over_limit"
    bomb = huffstream.compress(bytes(16 << 20), block_size=16 << 20) * 65
    assert failure_of(bomb).cause == "over_limit"


def slow_input(size):
    words = [random.Random(seed).randbytes(3).hex().encode() for seed in range(999)]
    return b" ".join(random.Random(1).choices(words, k=size // 7)).translate(
        bytes.maketrans(b"0123456789", b"ghijklmnop")
    )


def test_other_threads_run_while_it_codes():
    data, ticks, is_done = slow_input(2 << 20), [], threading.Event()

    def tick():
        while not is_done.wait(0.001):
            ticks.append(time.monotonic())

    thread = threading.Thread(target=tick)
    thread.start()
    start = time.monotonic()
    huffstream.compress(data, 9)
    end = time.monotonic()
    is_done.set()
    thread.join()
    quarter = (end - start) / 4
    assert any(start + quarter < each < end - quarter for each in ticks)


@pytest.mark.parametrize("way", ["compress", "write"])
def test_ctrl_c_stops_it(way, tmp_path):
    # Coding all of this would take minutes.
    data = slow_input(2 << 20) * 150
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    start = time.process_time()
    try:
        with pytest.raises(KeyboardInterrupt), huffstream.open(tmp_path / "a", "wb", 9) as file:
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            huffstream.compress(data, 9) if way == "compress" else file.write(data)
    finally:
        signal.signal(signal.SIGALRM, previous)
    assert time.process_time() - start < 20
    assert failure_of((tmp_path / "a").read_bytes()).cause == "truncated"

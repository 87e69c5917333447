#!/usr/bin/env python3
"""Measures hfslog as a whole process: its speed, delay, memory and rest.

tests/bench/run hfslog /var/log/*.log
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from process import MB, shell, wall_time, write_log

ARCHIVE = Path("app.hfs")


def peak_memory(process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


def switches(process):
    texts = (path.read_text() for path in Path(f"/proc/{process.pid}/task").glob("*/status"))
    return sum(int(text.split("\nvoluntary_ctxt_switches:")[1].split()[0]) for text in texts)


def start(*options):
    return subprocess.Popen(["hfslog", *options, ARCHIVE], stdin=subprocess.PIPE, bufsize=0)


def finish(writer):
    writer.stdin.close()
    if writer.wait() != 0:
        sys.exit("hfslog failed")
    shell(f"huffstream -t {ARCHIVE}")
    ARCHIVE.unlink()


def busy(options):
    pipelines = ["cat log | huffstream -6 -o app.hfs", "cat log | hfslog app.hfs"]
    best = [float("inf")] * 2
    for _ in range(options.rounds):
        for number, pipeline in enumerate(pipelines):
            best[number] = min(best[number], wall_time(pipeline))
            ARCHIVE.unlink()
    print(f"A busy pipe: {best[0] / best[1]:.2f}x the speed of huffstream -6")
    writer = start()
    subprocess.run(["cat", "log"], stdout=writer.stdin, check=True)
    print(f"  at most {peak_memory(writer):.1f} MiB")
    finish(writer)


def compaction(_options):
    """A 1 GB archive, of which a quarter is small frames."""
    with ARCHIVE.open("wb") as archive:
        for flags, size in (("-1", 750 * MB), ("-1 -B 1K", 1000 * MB)):
            shell(f"head -c {100 * MB} log | huffstream {flags} > piece")
            piece = Path("piece").read_bytes()
            while archive.tell() < size:
                archive.write(piece)
    shell(f"sync {ARCHIVE}")
    before = ARCHIVE.stat()
    began = time.monotonic()
    writer = start()
    delays = []
    while ARCHIVE.stat().st_ino == before.st_ino:
        sent, size = time.monotonic(), ARCHIVE.stat().st_size
        writer.stdin.write(b"a line\n")
        while ARCHIVE.stat().st_size == size:
            time.sleep(0.002)
        delays.append(time.monotonic() - sent)
    print(
        f"Compacting {before.st_size // MB} MB to {ARCHIVE.stat().st_size // MB} MB took "
        f"{time.monotonic() - began:.1f} s and at most {peak_memory(writer):.1f} MiB"
    )
    print(f"  the slowest of {len(delays)} lines was in the file after {max(delays):.3f} s")
    finish(writer)


def silence(_options):
    seconds = 10
    writer = start("--sync-interval", "1000")
    writer.stdin.write(b"started\n")
    time.sleep(2)
    before = switches(writer)
    time.sleep(seconds)
    print(f"A silent pipe: {(switches(writer) - before) / seconds:.1f} wake-ups a second")
    finish(writer)


def main():
    sections = {section.__name__: section for section in (busy, compaction, silence)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", type=Path, help="the huffstream program")
    parser.add_argument("logs", type=Path, nargs="+")
    parser.add_argument("--size", type=int, default=500, help="in MB (default 500)")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--only", action="append", choices=sections, help="may be repeated")
    options = parser.parse_args()

    sample = b"".join(path.read_bytes() for path in options.logs)
    if not sample:
        parser.error("there is nothing to measure")
    os.environ["PATH"] = f"{options.command.resolve(strict=True).parent}:{os.environ['PATH']}"
    with tempfile.TemporaryDirectory(prefix="huffstream-bench-") as folder:
        os.chdir(folder)
        write_log(sample, options.size * MB)
        for name in options.only or sections:
            sections[name](options)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Measures the command and the library beside release 1.0, taking turns in one run.

    tests/bench/run release /var/log/*.log

Release 1.0 is built from the git history, unless --baseline names a folder that holds its
huffstream and libhuffstream.a. Each ratio is the median of the rounds' ratios of times.
"""

import argparse
import os
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from process import MB, shell, wall_time

ROOT = Path(__file__).resolve().parents[2]

# HS stands for either command. The short ones get more rounds.
LONG = [
    "cat log | HS", "HS -c log", "HS -T1 -c log", "HS -6 -c log",
    "HS -t 1.hfs", "HS -T1 -t 1.hfs", "HS -t 6.hfs", "HS -T1 -t 6.hfs", "HS -t small.hfs",
    "HS -d < 1.hfs | cat", "cat 1.hfs | HS -d", "cat 1.hfs | HS -d | cat", "cat 6.hfs | HS -d",
    "HS -dcf log", "HS --lines 2: 1.hfs", "HS -T1 --lines 2: 6.hfs", "HS --recover 1.hfs",
    "HS -T1 --recover 6.hfs", "cat 1.hfs | HS --tail 10", "HS -lv small.hfs",
]  # fmt: skip
SHORT = [
    "HS < 1k", "HS -d < 1k.hfs", "HS -l 1.hfs", "HS --tail 10 1.hfs", "HS --tail 10 6.hfs",
    "HS --bytes 9M:9220K 6.hfs",
]  # fmt: skip
LIBRARY = [
    "compress_into log", "decompress_into 1.hfs", "decompress_into small.hfs",
    "decoder::write 1.hfs", "decoder::write,2 1.hfs", "decoder::commit 1.hfs",
    "decoder::commit small.hfs", "archive::read 1.hfs",
]  # fmt: skip


def build_release():
    return Path(subprocess.check_output([ROOT / "tests/bench/release/build"], text=True).strip())


def take_turns(first, second, rounds):
    """The median times of two functions, and the median ratio of the second to the first."""
    pairs = []
    for number in range(rounds + 1):
        # Whichever runs second finds the caches warm, so the order alternates.
        pairs.append((first(), second()) if number % 2 else (second(), first())[::-1])
    one, other = zip(*pairs[1:], strict=True)
    ratio = statistics.median(b / a for a, b in pairs[1:])
    return statistics.median(one), statistics.median(other), ratio


def compare(names, measure, rounds):
    for name in names:
        old, new, ratio = take_turns(
            lambda name=name: measure(name, "old"), lambda name=name: measure(name, "new"), rounds
        )
        print(f"  {name:<30}{old * 1000:10.2f}{new * 1000:10.2f}{ratio:9.3f}", flush=True)


def time_command(pipeline, which):
    return wall_time(pipeline.replace("HS", f"./{which}"))


def time_library(task, which):
    return float(shell(f"./{which}-library {task}"))


def bytes_read(command):
    """What a command reads, by the kernel's count for the shell that waited for it."""
    report = shell(f"{command} > /dev/null; cat /proc/$$/io; true")
    return int(re.search(r"rchar: (\d+)", report)[1])


def live_archive():
    """What --tail 1 and a restart read of 100,000 frames of 2 KiB whose writer died."""
    print(f"\n{'MiB read of a live archive':<32}{'1.0':>10}{'now':>10}")
    copies = 100_000 * 2048 // os.path.getsize("log") + 1
    for level in (1, 6):
        shell(f"head -c {100_000 * 2048} < <(cat {'log ' * copies}) | ./new -{level} -B2K > live")
        last_index = 64 + 16 * (100_000 % 4096)
        os.truncate("live", os.path.getsize("live") - 64 - last_index)
        for job in ("-q --tail 1 copy", "-q --append -o copy < /dev/null"):
            sizes = []
            for which in ("old", "new"):
                shell("cp live copy")
                sizes.append(bytes_read(f"./{which} {job}") / 2**20)
            name = f"-{level}, {job.split()[1]}"
            print(f"  {name:<30}{sizes[0]:10.1f}{sizes[1]:10.1f}")


def prepare(folders, sample, size):
    Path("log").write_bytes((sample * (size // len(sample) + 1))[:size])
    source = ROOT / "tests" / "bench" / "release" / "library_tasks.cpp"
    subprocess.run(["c++", "-std=c++20", "-O2", f"-I{ROOT}/include", "-c", source], check=True)
    for which, folder in folders.items():
        os.symlink(folder / "huffstream", which)
        link = ["library_tasks.o", folder / "libhuffstream.a", "-pthread"]
        subprocess.run(["c++", *link, "-o", f"{which}-library"], check=True)
    shell("./old -c log > 1.hfs && ./old -6 -c log > 6.hfs && ./old -B2K -c log > small.hfs")
    shell("head -c 1000 log > 1k && ./old 1k && ./new -dc 6.hfs | cmp - log")
    shell("./new -6 -c log | ./old -d | cmp - log && sync log *.hfs")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("command", type=Path, help="the huffstream program")
    parser.add_argument("logs", type=Path, nargs="+")
    parser.add_argument("--baseline", type=Path)
    parser.add_argument("--size", type=int, default=150, help="in MB (default 150)")
    parser.add_argument("--rounds", type=int, default=9)
    parser.add_argument("--only", default="", help="a regular expression for the rows")
    options = parser.parse_args()
    sample = b"".join(path.read_bytes() for path in options.logs)
    if not sample or options.size < 10 or options.rounds < 1:
        parser.error("there is too little to measure")
    folders = {
        "old": (options.baseline or build_release()).resolve(),
        "new": options.command.resolve().parent,
    }

    def chosen(names):
        return [name for name in names if re.search(options.only, name)]

    with tempfile.TemporaryDirectory(prefix="huffstream-bench-") as folder:
        os.chdir(folder)
        prepare(folders, sample, options.size * MB)
        started = time.monotonic()
        print(f"{'Milliseconds':<32}{'1.0':>10}{'now':>10}{'ratio':>9}")
        compare(chosen(LONG), time_command, options.rounds)
        compare(chosen(SHORT), time_command, 10 * options.rounds)
        compare(chosen(LIBRARY), time_library, (options.rounds + 1) // 2)
        if chosen(["threads"]):
            two, one, gain = take_turns(
                lambda: wall_time("./new -T2 --lines 2: 6.hfs"),
                lambda: wall_time("./new -T1 --lines 2: 6.hfs"),
                options.rounds,
            )
            print(f"\n--lines 2: at -6 takes {one * 1000:.0f} ms on one thread, and is")
            print(f"{gain:.2f} times as fast on two: {two * 1000:.0f} ms")
        if chosen(["live"]):
            live_archive()
        print(f"\nMeasured in {time.monotonic() - started:.0f} s")


if __name__ == "__main__":
    main()

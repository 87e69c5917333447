#!/usr/bin/env python3
"""Measures hfsgrep as a whole process, beside other ways to search a log.

The logs are joined and compressed at -6, in the page cache. The commands take turns, each with its
default threads, and the median of the rounds counts. Each counts the lines, and all must agree.

    tests/bench/run search /var/log/*.log
"""

import argparse
import json
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from process import MB, shell

# The rare ones are rare in the logs that docs/performance.md names.
WORDS = ["quagga", "-i quagga", "OutOfMemoryError", "-i segfault", "'panic|quagga|deadlock'"]
OTHERS = [
    "error",
    "-i error",
    "-w failed",
    "attempt_1445062781478_0011",
    "0x7f3a9c",
    r"'10\.190\.173\.170'",
    r"'[0-9]{1,3}(\.[0-9]{1,3}){3}'",
    "'[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}'",
    "'[0-9a-f]{32}'",
    r"'[a-z]+@[a-z]+\.[a-z]+'",
    "'(WARN|ERROR).*(timeout|refused)'",
    "'[A-Z][a-z]+ [A-Z][a-z]+ [A-Z]'",
    "-v INFO",
]
RIVALS = {
    "rg": "rg -ac {} log",
    "zstd|rg": "zstd -dc log.zst | rg -ac {}",
    "ugrep -z": "ugrep -zac {} log.zst",
    "zgrep": "zgrep -acE {} log.gz",
}


def timed(command):
    """The seconds and the count. No shell is involved, so none is measured."""
    stages = [shlex.split(stage) for stage in command.split(" | ")]
    children = []
    start = time.perf_counter()
    for stage in stages:
        source = children[-1].stdout if children else subprocess.DEVNULL
        children.append(subprocess.Popen(stage, stdin=source, stdout=subprocess.PIPE))
    count = children[-1].communicate()[0]
    if any(child.wait() > 1 for child in children):
        sys.exit(f"failed: {command}")
    return time.perf_counter() - start, int(count or 0)


def race(commands, rounds):
    """The count, and each one's median seconds."""
    results = [[timed(command) for command in commands] for _ in range(rounds)]
    counts = [count for _, count in results[0]]
    if len(set(counts)) != 1:
        sys.exit(f"the counts differ: {dict(zip(commands, counts, strict=True))}")
    return counts[0], [statistics.median(s for s, _ in each) for each in zip(*results, strict=True)]


def compare(pattern, rivals, rounds):
    commands = [
        f"hfsgrep -cE {pattern} log.hfs",
        *(RIVALS[name].format(pattern) for name in rivals),
    ]
    count, (ours, *theirs) = race(commands, rounds)
    frames = shell(f"hfsgrep -cE --stats {pattern} log.hfs 2>&1 | tail -1 || true").split()
    shares = "".join(f"{ours / seconds:10.2f}" for seconds in theirs)
    print(f"{pattern:<42}{count:8}{frames[1]:>8}{ours * 1000:8.1f}{shares}", flush=True)


def compare_clp(program, rounds):
    """clp-s takes only JSON, so each line becomes an object. It has wildcards, not expressions."""
    with Path("log").open(errors="replace", newline="\n") as lines, Path("json").open("w") as out:
        out.writelines(json.dumps({"m": line.rstrip("\n")}) + "\n" for line in lines)
    shell(f"{program} c clp json 2> /dev/null")
    size = sum(path.stat().st_size for path in Path("clp").rglob("*") if path.is_file())
    print(f"\nCLP's archive is {size / Path('log.hfs').stat().st_size:.2f}x ours; our time, of its")
    for word in ("quagga", "OutOfMemoryError", "attempt_1445062781478_0011"):
        commands = [f"hfsgrep {word} log.hfs | wc -l", f"{program} s clp m:*{word}* | wc -l"]
        ours, theirs = race(commands, rounds)[1]
        print(f"  {word:<40}{ours / theirs:8.2f}")


def memory():
    print("\nPeak MiB")
    for copies in (1, 20):
        shell(f"cat {'log.hfs ' * copies} > many.hfs")
        shell(f"{shutil.which('time')} -f %M -o peak hfsgrep -c '[0-9]' many.hfs")
        size = copies * Path("log").stat().st_size // MB
        print(f"  {size} MB of logs: {int(Path('peak').read_text()) / 1024:.1f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", type=Path, help="the huffstream program")
    parser.add_argument("logs", type=Path, nargs="+")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--rival", action="append", choices=RIVALS, help="may be repeated")
    parser.add_argument("--pattern", action="append", help="with its options, quoted for a shell")
    parser.add_argument("--clp", type=os.path.abspath, help="clp-s, from PyPI's yscope-clp-core")
    options = parser.parse_args()

    rivals = options.rival or list(RIVALS)
    sample = b"".join(path.read_bytes() for path in options.logs)
    os.environ["PATH"] = f"{options.command.resolve(strict=True).parent}:{os.environ['PATH']}"
    os.environ["LC_ALL"] = "C.UTF-8"
    with tempfile.TemporaryDirectory(prefix="huffstream-bench-") as folder:
        os.chdir(folder)
        Path("log").write_bytes(sample)
        shell("huffstream -6 log && zstd -q log && gzip -k log && sync log*")
        print(f"{len(sample) // MB} MB; hfsgrep's time, and that as a share of each rival's")
        names = "".join(f"{name:>10}" for name in rivals)
        print(f"{'':<42}{'lines':>8}{'decoded':>8}{'ms':>8}{names}")
        for pattern in options.pattern or WORDS + OTHERS:
            compare(pattern, rivals, options.rounds)
        if options.clp:
            compare_clp(options.clp, options.rounds)
        memory()


if __name__ == "__main__":
    main()

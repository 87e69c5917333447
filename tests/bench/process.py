#!/usr/bin/env python3
"""Measures the huffstream command as a whole process, beside its peers.

The given logs are joined and repeated up to --size, in the page cache. The commands of each
comparison take turns, and the median of the rounds counts.

    tests/bench/run process /var/log/*.log
"""

import argparse
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MB = 1_000_000
PEERS = {"pigz -H": "pigz", "lz4 -1": "lz4", "zstd -1": "zstd"}


def shell(command):
    """Runs a pipeline, every part of which must succeed, and returns its output."""
    return subprocess.run(["bash", "-o", "pipefail", "-c", command], check=True,
                          stdout=subprocess.PIPE, text=True).stdout


def wall_time(pipeline):
    """Times "a < in | b" into /dev/null. No shell is involved, so none is measured."""
    stages = [shlex.split(stage) for stage in pipeline.split("|")]
    source = os.devnull
    if "<" in stages[0]:
        *stages[0], _, source = stages[0]
    programs = [shutil.which(stage[0]) for stage in stages]
    reader = os.open(source, os.O_RDONLY)
    children = []
    start = time.perf_counter()
    for program, stage in zip(programs, stages):
        following, writer = (None, os.open(os.devnull, os.O_WRONLY)) if stage is stages[-1] else os.pipe()
        wiring = [(os.POSIX_SPAWN_DUP2, reader, 0), (os.POSIX_SPAWN_DUP2, writer, 1)]
        children.append(os.posix_spawn(program, stage, os.environ, file_actions=wiring))
        os.close(reader)
        os.close(writer)
        reader = following
    statuses = [os.waitpid(child, 0)[1] for child in children]
    elapsed = time.perf_counter() - start
    if any(statuses):
        sys.exit(f"failed: {pipeline}")
    return elapsed


def race(pipelines, rounds):
    """The median seconds of each, after a round that warms the caches."""
    times = [[wall_time(pipeline) for pipeline in pipelines] for _ in range(rounds + 1)]
    return [statistics.median(column) for column in zip(*times[1:])]


def compare(title, pipelines, rounds):
    print(f"\n{title:<50}{'ms':>9}{'of first':>10}")
    times = race(pipelines, rounds)
    for pipeline, seconds in zip(pipelines, times):
        print(f"  {pipeline:<48}{seconds * 1000:9.2f}{seconds / times[0]:9.2f}x")


def pipes(options):
    compare("Through a pipe", ["cat log | cat", "cat log | huffstream",
                               "huffstream -d < log.hfs | cat"], options.rounds)


def threads(options):
    print(f"\n{'From a file':<39}{'-T1 ms':>10}{'-T2 ms':>10}{'speed-up':>10}")
    for job in ("-c log", "-dc log.hfs"):
        one, two = race([f"huffstream -T{count} {job}" for count in (1, 2)], options.rounds)
        print(f"  huffstream {job:<26}{one * 1000:10.1f}{two * 1000:10.1f}{one / two:9.2f}x")


def peers(options):
    tools = {f"huffstream -{level}": "huffstream" for level in (1, 2, 6)}
    for command, program in PEERS.items():
        if shutil.which(program):
            tools[command] = program
        else:
            print(f"{program} is not installed, and is left out")
    for number, (command, program) in enumerate(tools.items()):
        shell(f"{command} < log > packed{number} && {program} -d < packed{number} | cmp - log")
    rounds = max(1, options.rounds // 3)
    packing = race([f"{command} < log" for command in tools], rounds)
    unpacking = race([f"{program} -d < packed{number}"
                      for number, program in enumerate(tools.values())], rounds)
    size = os.path.getsize("log")
    print(f"\n{'Each with its default threads':<30}{'bytes':>12}{'ratio':>8}"
          f"{'encode MB/s':>13}{'decode MB/s':>13}")
    for number, command in enumerate(tools):
        packed = os.path.getsize(f"packed{number}")
        print(f"  {command:<28}{packed:12}{size / packed:8.2f}"
              f"{size / MB / packing[number]:13.0f}{size / MB / unpacking[number]:13.0f}")


def startup(options):
    shell("head -c 1000 log > 1k && gzip -k 1k && huffstream 1k")
    compare("Compressing 1 KB", ["gzip < 1k", "huffstream < 1k"], options.rounds * 30)
    compare("Restoring 1 KB", ["gzip -d < 1k.gz", "huffstream -d < 1k.hfs"], options.rounds * 30)


def memory(_options):
    # GNU time, because a child's peak starts from its parent's, and Python's is the larger.
    timed = f"{shutil.which('time') or sys.exit('GNU time is not installed')} -f %M -o"
    shell(f"head -c {50 * MB} log > piece")
    piece = os.path.getsize("piece")
    print(f"\n{'Peak resident MiB':<30}{'encode':>12}{'decode':>12}")
    for count in (1, 2):
        for total in (50 * MB, 5000 * MB):
            copies = max(1, total // piece)
            restored = shell(f"cat {'piece ' * copies} | {timed} encode.kib huffstream -T{count}"
                             f" | {timed} decode.kib huffstream -d -T{count} | wc -c")
            if int(restored) != copies * piece:
                sys.exit("the round trip changed the size")
            encode, decode = (int(Path(name).read_text()) / 1024
                              for name in ("encode.kib", "decode.kib"))
            print(f"  {f'{int(restored) // MB} MB, -T{count}':<28}{encode:12.1f}{decode:12.1f}")


SECTIONS = {section.__name__: section for section in (pipes, threads, startup, memory, peers)}


def write_log(sample, size):
    with open("log", "wb") as log:
        while log.tell() < size:
            log.write(sample[:size - log.tell()])
    # Synced, so that writing back does not run during the measurements.
    shell("huffstream log && huffstream -dc log.hfs | cmp - log && sync log log.hfs")


def main():
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("command", type=Path, help="the huffstream program")
    parser.add_argument("logs", type=Path, nargs="+")
    parser.add_argument("--size", type=int, default=500, help="in MB (default 500)")
    parser.add_argument("--rounds", type=int, default=9)
    parser.add_argument("--only", action="append", choices=SECTIONS, help="may be repeated")
    options = parser.parse_args()

    sample = b"".join(path.read_bytes() for path in options.logs)
    if not sample or options.size < 1 or options.rounds < 1:
        parser.error("there is nothing to measure")
    command = options.command.resolve(strict=True)
    with tempfile.TemporaryDirectory(prefix="huffstream-bench-") as folder:
        os.chdir(folder)
        os.symlink(command, "huffstream")
        os.environ["PATH"] = folder + os.pathsep + os.environ["PATH"]
        write_log(sample, options.size * MB)
        print(f"{shell('huffstream -V').strip()}, {len(os.sched_getaffinity(0))} cores, "
              f"{options.size} MB from {len(sample) / MB:.1f} MB of logs")
        for name in options.only or SECTIONS:
            SECTIONS[name](options)


if __name__ == "__main__":
    main()

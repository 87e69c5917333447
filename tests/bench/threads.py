#!/usr/bin/env python3
"""Compares -T0 with the other thread counts, and a pipe through huffstream with one through cat.

    tests/bench/run threads /var/log/*.log

Each figure is a ratio of median times, from rounds in which all the commands take turns.
"""

import argparse
import os
import subprocess
import tempfile
from pathlib import Path

from process import MB, race, shell

KERNELS = ["avx512", "avx2", "ssse3", "neon", "portable"]
JOBS = {
    "encode a file": "{hs} -c log",
    "encode a pipe": "cat log | {hs}",
    "decode a file": "{hs} -dc log.hfs",
    "decode a pipe": "cat log.hfs | {hs} -d",
}


def has_kernel(command, kernel):
    forced = {**os.environ, "HUFFSTREAM_KERNEL": kernel}
    return subprocess.run([command, "-V"], env=forced, capture_output=True).returncode == 0


def measure(kernel, level, rounds):
    os.environ["HUFFSTREAM_KERNEL"] = kernel
    hs = f"./huffstream -{level}"
    counts = [0, *range(1, min(os.cpu_count(), 8) + 1)]
    shell(f"{hs} -c log > log.hfs")
    row = f"{kernel:<9}{level:>6}"
    for job in JOBS.values():
        chosen, *others = race([job.format(hs=f"{hs} -T{n}") for n in counts], rounds)
        row += f"{chosen / min(others):15.2f}"
    ours, cat = race([f"cat log | {hs}", "cat log | cat"], rounds)
    print(f"{row}{ours / cat:15.2f}", flush=True)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("command", type=Path, help="the huffstream program")
    parser.add_argument("logs", type=Path, nargs="+")
    parser.add_argument("--levels", default="1,2,6", help="(default 1,2,6)")
    parser.add_argument("--kernels", default=",".join(KERNELS), help="(default all)")
    parser.add_argument("--size", type=int, default=150, help="in MB (default 150)")
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    sample = b"".join(path.read_bytes() for path in options.logs)
    if not sample or options.size < 1 or options.rounds < 1:
        parser.error("there is too little to measure")
    command, size = options.command.resolve(), options.size * MB

    with tempfile.TemporaryDirectory(prefix="huffstream-bench-") as folder:
        os.chdir(folder)
        os.symlink(command, "huffstream")
        Path("log").write_bytes((sample * (size // len(sample) + 1))[:size])
        shell("sync log")
        print("The time with -T0, of the best other -T's; and of cat | cat's")
        print(f"{'kernel':<9}{'level':>6}" + "".join(f"{name:>15}" for name in [*JOBS, "cat"]))
        for kernel in options.kernels.split(","):
            if has_kernel(command, kernel):
                for level in options.levels.split(","):
                    measure(kernel, int(level), options.rounds)


if __name__ == "__main__":
    main()

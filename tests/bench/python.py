#!/usr/bin/env python3
"""Measures the Python package at level 6: beside the library, beside gzip, and on a Dask cluster.

    tests/bench/run python /var/log/*.log

The contestants take turns. The first two tables take each file alone, and the best of the rounds.
The cluster reads the files joined and repeated, and the median counts.
"""

import argparse
import ctypes
import gzip
import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from process import MB


def seconds_of(task):
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def speed_ups(pairs, rounds):
    """How many times as fast the first of each pair is as the second."""
    times = [[list(map(seconds_of, pair)) for pair in pairs] for _ in range(rounds)]
    return [
        min(each[n][1] for each in times) / min(each[n][0] for each in times)
        for n in range(len(pairs))
    ]


def library_call(function, data, capacity, *more):
    """The C function only catches exceptions. Its output is new memory, as a C++ user's is."""
    libc = ctypes.CDLL(None)
    libc.malloc.restype = ctypes.c_void_p
    out, size = ctypes.c_void_p(libc.malloc(ctypes.c_size_t(capacity))), ctypes.c_size_t()
    sizes = ctypes.c_size_t(len(data)), ctypes.c_size_t(capacity)
    status = function(data, sizes[0], out, sizes[1], ctypes.byref(size), *more)
    libc.free(out)
    assert status == 0


def count_lines(module, path, mode):
    with module.open(path, mode, **({"encoding": "latin-1"} if "t" in mode else {})) as file:
        for _line in file:
            pass


def one_file(path, library, rounds):
    import huffstream

    plain = path.read_bytes()
    archive = huffstream.compress(plain, 6)
    assert huffstream.decompress(archive) == plain
    Path("one.hfs").write_bytes(archive)
    Path("one.gz").write_bytes(gzip.compress(plain, 6))
    pairs = [
        (
            lambda: huffstream.compress(plain, 6),
            lambda: library_call(library.hfs_compress, plain, 2 * len(plain) + 999, 6),
        ),
        (
            lambda: huffstream.decompress(archive),
            lambda: library_call(library.hfs_decompress, archive, len(plain)),
        ),
    ]
    for mode in ("rb", "rt"):
        pairs.append(
            (
                lambda mode=mode: count_lines(huffstream, "one.hfs", mode),
                lambda mode=mode: count_lines(gzip, "one.gz", mode),
            )
        )
    return speed_ups(pairs, rounds)


def in_one_process(logs, library, rounds):
    print(f"{'Speed, of':<28}{'the library':^22}{'gzip.open':^22}")
    print(f"{'':<28}" + "".join(f"{n:>11}" for n in ("compress", "decompress", "lines rb", "rt")))
    rows = []
    for path in logs:
        rows.append(one_file(path, library, rounds))
        print(f"{path.name[:27]:<28}" + "".join(f"{each:11.2f}" for each in rows[-1]), flush=True)
    means = [statistics.geometric_mean(column) for column in zip(*rows, strict=True)]
    print(f"{'geometric mean':<28}" + "".join(f"{each:11.2f}" for each in means))


def peak_mib():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def on_clusters(command, sample, size, rounds):
    import dask.bag
    import huffstream.dask
    from distributed import Client, LocalCluster

    # Joined archives, and joined .gz files, are one.
    copies = max(size // len(sample), 1)
    packed = subprocess.run([command, "-6"], input=sample, capture_output=True, check=True).stdout
    Path("small.hfs").write_bytes(packed * max(copies // 4, 1))
    Path("large.hfs").write_bytes(packed * copies)
    Path("large.gz").write_bytes(gzip.compress(sample, 6) * copies)
    wanted = copies * len(re.findall(b"^.*error.*$", sample, re.MULTILINE))

    def count(client, lines):
        return client.compute(lines.filter(lambda line: "error" in line).count()).result()

    def cluster_of(workers):
        settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": None}
        return LocalCluster(n_workers=workers, threads_per_worker=1, **settings)

    def ours(name):
        return huffstream.dask.read_text(os.path.abspath(name), encoding="latin-1")

    with cluster_of(1) as one, cluster_of(2) as two, Client(one) as single, Client(two) as double:
        count(single, ours("small.hfs"))
        count(double, ours("small.hfs"))
        small_peak = max(double.run(peak_mib).values())
        assert count(double, ours("large.hfs")) == wanted
        times = [
            [seconds_of(lambda c=c: count(c, ours("large.hfs"))) for c in (single, double)]
            for _ in range(rounds)
        ]
        alone, together = (statistics.median(column) for column in zip(*times, strict=True))
        peak = max(double.run(peak_mib).values())
        zipped = dask.bag.read_text(os.path.abspath("large.gz"), encoding="latin-1")
        as_gzip = seconds_of(lambda: count(double, zipped))
    print(f"\nCounting the lines that match in {copies * len(sample) / MB:.0f} MB")
    print(f"  one worker   {alone:6.2f} s")
    print(f"  two workers  {together:6.2f} s, {alone / together:.2f} times as fast")
    print(f"  as one .gz   {as_gzip:6.2f} s, on two workers")
    print(f"  a worker's peak memory: {peak:.0f} MiB, and {small_peak:.0f} MiB for a quarter of it")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("command", type=Path, help="the huffstream program")
    parser.add_argument("logs", type=Path, nargs="+")
    parser.add_argument("--size", type=int, default=2100, help="in MB; 0 for no cluster")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    command, logs = options.command.resolve(), [path.resolve() for path in options.logs]
    os.environ["PYTHONPATH"] = str(command.parent / "python")
    sys.path.insert(0, os.environ["PYTHONPATH"])
    with tempfile.TemporaryDirectory(prefix="huffstream-bench-") as folder:
        os.chdir(folder)
        in_one_process(logs, ctypes.CDLL(command.parent / "libhuffstream.so"), options.rounds)
        if options.size:
            sample = b"".join(path.read_bytes().rstrip(b"\n") + b"\n" for path in logs)
            on_clusters(command, sample, options.size * MB, (options.rounds + 1) // 2)


if __name__ == "__main__":
    main()

import io
import json
import os
import signal

import huffstream
import huffstream.dask
import pandas
import pytest
from conftest import stamp
from distributed import Client, LocalCluster

TIMES = {"since": "2026-12-21 00:16:37", "until": "2026-12-21 03:00"}


@pytest.fixture(scope="module", autouse=True)
def client():
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster) as connected,
    ):
        yield connected


def write(path, text, level=6):
    plain = text if isinstance(text, bytes) else text.encode()
    path.write_bytes(huffstream.compress(plain, level, block_size=8192))
    return str(path)


def assert_same(found, wanted):
    pandas.testing.assert_frame_equal(found.compute().reset_index(drop=True), wanted)


def test_a_glob_is_read_in_partitions_of_whole_lines_by_both_workers(tmp_path, log):
    texts = [log, b"", b"crlf\r\nand\rno end"]
    for number, text in enumerate(texts):
        write(tmp_path / f"{number}.hfs", text)
    lines = huffstream.dask.read_text(f"{tmp_path}/*.hfs", blocksize="20KiB")
    assert lines.npartitions == len(log) // 20480 + 3
    assert lines.compute() == [line.decode() for text in texts for line in io.BytesIO(text)]
    workers = set(lines.map_partitions(lambda _: [os.getpid()]).compute())
    assert len(workers - {os.getpid()}) == 2
    last = huffstream.dask.read_text([tmp_path / "2.hfs"], None, include_path=True)
    assert last.take(1) == (("crlf\r\n", str(tmp_path / "2.hfs")),)


def test_over_http_each_worker_fetches_only_its_frames(tmp_path, server, log):
    write(tmp_path / "a.hfs", log, level=1)
    size = (tmp_path / "a.hfs").stat().st_size
    lines = huffstream.dask.read_text(f"{server.url}/a.hfs", blocksize=len(log) // 5)
    assert sum(server.sent) < size / 20
    assert "".join(lines.compute()).encode() == log
    assert sum(server.sent) < size * 1.4


def test_a_range_of_times_is_the_commands(tmp_path, server, log, command):
    path = write(tmp_path / "a.hfs", log)
    wanted = command("--since", TIMES["since"], "--until", TIMES["until"], path).decode()
    for place, size in ((path, 9000), (f"{server.url}/a.hfs", 200_000)):
        assert "".join(huffstream.dask.read_text(place, size, **TIMES).compute()) == wanted


def test_json_lines_make_the_frame_that_pandas_makes(tmp_path):
    rows = [
        {"t": stamp(n), "n": n, "code": f"{n:05}" if n else "x", "tags": {"a": n}}
        | ({"rare": 0.5} if n < 9 else {})
        for n in range(12_000)
    ]
    text = "".join(json.dumps(row) + "\n" for row in rows)
    path = write(tmp_path / "a.hfs", text)
    wanted = pandas.read_json(io.StringIO(text), lines=True)
    assert_same(huffstream.dask.read_json(path, "100kB"), wanted)
    in_range = wanted[997:10800].reset_index(drop=True)
    assert_same(huffstream.dask.read_json(path, "100kB", **TIMES), in_range)


def test_a_late_column_or_type_is_never_dropped_or_cut(tmp_path):
    start = '{"n": 1}\n' * 150_000
    for late, hint in (('{"n": 1, "new": 2}', "new columns"), ('{"n": 1.5}', "dtype=")):
        path = write(tmp_path / "a.hfs", start + late)
        with pytest.raises(ValueError, match=hint):
            huffstream.dask.read_json(path, "500kB").compute()
    assert huffstream.dask.read_json(path, "500kB", meta={"n": float}).n.sum().compute() == 150001.5


def test_every_partition_of_csv_gets_the_header(tmp_path):
    rows = "".join(f'{stamp(n)},{n},"a, ""b""",{f"{n:05}" if n else "x"}\n' for n in range(12_000))
    text = "t,n,quoted,code\n" + rows
    path = write(tmp_path / "a.hfs", text)
    wanted = pandas.read_csv(io.StringIO(text))
    twice = pandas.concat([wanted] * 2, ignore_index=True)
    assert_same(huffstream.dask.read_csv([path, path], "50kB"), twice)
    in_range = wanted[997:10800].reset_index(drop=True)
    assert_same(huffstream.dask.read_csv(path, "50kB", **TIMES), in_range)
    bare = write(tmp_path / "bare.hfs", rows)
    assert_same(huffstream.dask.read_csv(bare, "50kB", names=list(wanted.columns)), wanted)


def test_what_partitions_would_parse_wrongly_is_refused(tmp_path):
    rows = "13/01/2026,1\n" * 300
    for text, options, hint in [
        ("# note\nday,n\n" + rows, {"comment": "#"}, "first line"),
        ("\nday,n\n" + rows, {}, "first line"),
        ("day,n\n" + rows, {"meta": {"other": int}}, "lacks"),
        ("day,n\n" + rows, {"parse_dates": ["day"]}, "date_format"),
    ]:
        with pytest.raises(ValueError, match=hint):
            huffstream.dask.read_csv(write(tmp_path / "a.hfs", text), 999, **options).compute()
    dated = write(tmp_path / "a.hfs", '{"date": "01/02/2026"}\n')
    with pytest.raises(ValueError, match="dtype="):
        huffstream.dask.read_json(dated)
    assert list(huffstream.dask.read_json(dated, dtype=False).date.compute()) == ["01/02/2026"]
    mixed = write(tmp_path / "a.hfs", '{"a": "text"}\n' * 90_000 + '{"a": true}\n')
    with pytest.raises(ValueError, match="'a'"):
        huffstream.dask.read_json(mixed).compute()


def test_given_types_reach_the_parser(tmp_path):
    text = "id,code,kind,day\n" + "1234567890123456789,007,a,13/01/2026\n,8,b,10/02/2026\n" * 200
    path = write(tmp_path / "a.hfs", text)
    dates = {"parse_dates": ["day"], "date_format": "%d/%m/%Y"}
    types = {"id": "Int64", "code": object, "kind": "category"}
    wanted = pandas.read_csv(io.StringIO(text), dtype=types, **dates)
    assert_same(huffstream.dask.read_csv(path, 999, dtype=types, **dates), wanted)
    assert_same(huffstream.dask.read_csv(path, 999, meta=types), wanted[list(types)])


def test_a_quoted_newline_needs_one_partition_for_each_archive(tmp_path):
    text = "n,query\n" + '1,"select\n2,\n3,from"\n' * 3000
    path = write(tmp_path / "a.hfs", text)
    with pytest.raises(ValueError, match="blocksize=None"):
        huffstream.dask.read_csv(path, 5000).compute()
    assert_same(huffstream.dask.read_csv(path, None), pandas.read_csv(io.StringIO(text)))


def test_damage_truncation_and_change_fail_the_job(tmp_path, log):
    path = tmp_path / "a.hfs"
    write(path, log)
    whole = path.read_bytes()
    for cause, bad in [
        ("corrupt", whole[:9000] + b"!" + whole[9001:]),
        ("io", whole * 2),
        ("truncated", whole[:-1]),
    ]:
        path.write_bytes(whole)
        lines = huffstream.dask.read_text(path, "100kB")
        path.write_bytes(bad)
        with pytest.raises(huffstream.Error, match=r"a\.hfs") as caught:
            lines.count().compute()
        assert caught.value.cause == cause
    with pytest.raises(huffstream.Error):
        huffstream.dask.read_text(path)


def test_mistakes_are_found_before_any_work(tmp_path, log):
    path = write(tmp_path / "a.hfs", log)
    with pytest.raises(FileNotFoundError):
        huffstream.dask.read_text(f"{tmp_path}/*.none")
    for options in ({"since": "soon"}, {"blocksize": 0}, {"encoding": "utf-16"}, {"skiprows": 2}):
        with pytest.raises(ValueError):
            huffstream.dask.read_csv(path, **options)


def test_a_worker_that_is_killed_midway_costs_no_line(tmp_path, log, client):
    lines = huffstream.dask.read_text(write(tmp_path / "a.hfs", log), "40kB")
    victim = tmp_path / "victim"

    def die_once(line):
        if line.startswith("2026-12-21 02:47:00") and not victim.exists():
            victim.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return line

    assert "".join(lines.map(die_once).compute()).encode() == log
    assert int(victim.read_text()) not in client.run(os.getpid).values()

import subprocess
import sys

import fsspec
import huffstream
import pandas
import pytest
import smart_open


def test_pandas_reads_json_lines_through_fsspec(tmp_path, server):
    frame = pandas.DataFrame({"n": range(5000), "word": ["a", "é"] * 2500})
    path = str(tmp_path / "a.jsonl.hfs")
    with fsspec.open(path, "wt", compression="infer", encoding="utf-8") as file:
        frame.to_json(file, orient="records", lines=True)
    for place in (path, f"{server.url}/a.jsonl.hfs"):
        found = pandas.read_json(fsspec.open(place, compression="infer").open(), lines=True)
        pandas.testing.assert_frame_equal(found, frame)


def open_with_fsspec(path, mode):
    return fsspec.open(path, mode, compression="infer")


@pytest.mark.parametrize("kind", ["b", "t"])
@pytest.mark.parametrize("opener", [open_with_fsspec, smart_open.open])
def test_they_write_append_and_read_and_never_finish_after_an_exception(opener, kind, tmp_path):
    path = tmp_path / "a.hfs"
    text = "line\n" if kind == "t" else b"line\n"
    for letter in "wa":
        with opener(str(path), letter + kind) as file:
            file.write(text)
    with opener(str(path), "r" + kind) as file:
        assert list(file) == [text, text]
    assert huffstream.decompress(path.read_bytes()) == b"line\nline\n"

    with pytest.raises(KeyError), opener(str(path), "w" + kind) as file:
        file.write(text)
        raise KeyError
    del file
    with pytest.raises(huffstream.Error):
        huffstream.decompress(path.read_bytes())


@pytest.mark.parametrize(
    "imports",
    [
        "import fsspec, smart_open, huffstream",
        "import huffstream; assert 'fsspec' not in sys.modules; import fsspec, smart_open",
    ],
)
def test_the_order_of_imports_does_not_matter(imports):
    check = "assert fsspec.utils.infer_compression('a.hfs') == 'huffstream'"
    check += "; assert '.hfs' in smart_open.compression.get_supported_extensions()"
    assert subprocess.run([sys.executable, "-c", f"import sys; {imports}; {check}"]).returncode == 0

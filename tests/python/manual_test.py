import os
import re
from pathlib import Path


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    manual = Path(os.environ["HUFFSTREAM_DOCS"], "python.md").read_text(encoding="utf-8")
    examples = re.findall(r"^```python\n(.*?)^```", manual, re.MULTILINE | re.DOTALL)
    assert len(examples) == 4
    monkeypatch.chdir(tmp_path)
    exec("\n".join(examples), {})

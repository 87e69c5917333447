"""Usage: check_console.py COMMAND_FOLDER PAGE.md

Runs the commands in a page's console blocks, in order and in one scratch folder. Each must print
what follows it on the page, and must succeed unless that is a message from one of our commands.
"""

import difflib
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

BLOCK = re.compile(r"^```console\n(.*?)^```$", re.MULTILINE | re.DOTALL)
STEP = re.compile(r"^\$ (.*\n(?:> .*\n)*)((?:(?!\$ ).*\n)*)", re.MULTILINE)
MESSAGE = re.compile(r"^(huffstream|hfslog|hfsgrep): ", re.MULTILINE)


def main():
    commands, page = sys.argv[1:]
    text = Path(page).read_text(encoding="utf-8")
    steps = [step for block in BLOCK.findall(text) for step in STEP.findall(block)]
    path = os.path.abspath(commands) + os.pathsep + os.environ["PATH"]
    environment = {**os.environ, "PATH": path, "TZ": "UTC", "LC_ALL": "C"}
    failed = 0
    with tempfile.TemporaryDirectory(prefix="huffstream-guide-") as folder:
        for typed, expected in steps:
            result = subprocess.run(
                ["bash", "-o", "pipefail", "-c", typed.replace("\n> ", "\n")],
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                check=False,
            )
            if result.stdout != expected or (result.returncode and not MESSAGE.search(expected)):
                failed += 1
                print(f"$ {typed}status {result.returncode}")
                lines = (expected.splitlines(True), result.stdout.splitlines(True))
                sys.stdout.writelines(difflib.unified_diff(*lines, "the page", "the command"))
    print(
        f"{len(steps) - failed} commands of {Path(page).name} print what it says, {failed} do not"
    )
    return 1 if failed or not steps else 0


if __name__ == "__main__":
    sys.exit(main())

"""Checks the includes of the given files, or of all in include/ and src/.

Only the platform folders may include the operating system's headers, and a command may not
include the library's private ones. Unity builds and precompiled headers hide a missing include, so
each file is also compiled alone. `--no-compile` leaves that out.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INCLUDE = re.compile(r'^\s*#\s*include\s*[<"]([^>"\s]+)[>"]', re.MULTILINE)
PYTHON_FOLDER = ROOT / "src/python"
PLATFORM_FOLDERS = (ROOT / "src/platform", ROOT / "include/huffstream/platform")

# The C++ library's headers have no suffix. The rest are those of C, the compiler and dependencies.
STANDARD = re.compile(r"[a-z_]+")
PORTABLE = re.compile(
    r"(stddef|stdint|stdbool|immintrin|arm_neon|xxhash)\.h|(boost|nanobind|re2|sanitizer)/.*"
)

# Parsing these takes most of the time. A file that includes all of one set gets it precompiled.
COMMON_SETS = (
    ("functional", "ios", "memory", "span", "string", "system_error", "vector"),
    ("span", "vector"),
    ("string",),
)

COMPILER = [
    "clang++",
    "-std=c++20",
    "-Wshadow",
    "-Werror",
    '-DHUFFSTREAM_VERSION="0"',
    f"-I{ROOT / 'include'}",
]


def command_folders() -> list[Path]:
    return [path.parent for path in sorted(ROOT.glob("src/*/CMakeLists.txt"))]


def private_folders(file: Path) -> list[Path]:
    """The include path of a file, apart from include/."""
    for folder in command_folders():
        if file.is_relative_to(folder):
            # src/cli has the code that all the commands share.
            return [folder, ROOT / "src/cli"]
    if file.is_relative_to(PYTHON_FOLDER):
        return [PYTHON_FOLDER]
    return [ROOT / "src"] if file.is_relative_to(ROOT / "src") else []


@cache
def includes(file: Path) -> tuple[Path | str, ...]:
    """In order, the path of each project header that a file includes, and the name of any other."""
    folders = [ROOT / "include", *private_folders(file), file.parent]
    return tuple(
        next((path.resolve() for at in folders if (path := at / name).is_file()), name)
        for name in INCLUDE.findall(file.read_text(encoding="utf-8"))
    )


@cache
def outside_headers(file: Path) -> frozenset[str]:
    """The headers from outside the project that a file includes, itself or through its own."""
    return frozenset().union(
        *({used} if isinstance(used, str) else outside_headers(used) for used in includes(file))
    )


def forbidden_includes(file: Path) -> list[str]:
    allowed = [ROOT / "include", *private_folders(file)]
    is_platform = any(file.is_relative_to(folder) for folder in PLATFORM_FOLDERS)
    problems = []
    for used in includes(file):
        if isinstance(used, Path):
            if not any(used.is_relative_to(folder) for folder in allowed):
                problems.append(f"{file}: may not include {used}")
        elif (ROOT / "src" / used).is_file():
            problems.append(f"{file}: {used} is not on its include path")
        elif not (is_platform or STANDARD.fullmatch(used) or PORTABLE.fullmatch(used)):
            problems.append(f"{file}: <{used}> is a system header, for src/platform only")
    return problems


def compile_with(arguments: list[str]) -> list[str]:
    result = subprocess.run([*COMPILER, *arguments], capture_output=True, text=True, check=False)
    return [] if result.returncode == 0 else [result.stderr]


def compile_alone(file: Path, precompiled: Path) -> list[str]:
    flags = [f"-I{folder}" for folder in private_folders(file)]
    for number, names in enumerate(COMMON_SETS):
        if outside_headers(file).issuperset(names):
            flags += ["-include-pch", f"{precompiled}/{number}.pch"]
            break
    return compile_with([*flags, "-fsyntax-only", "-include", str(file), "-xc++", os.devnull])


def compile_each(files: list[Path]) -> list[str]:
    # Builds compile the kernels and the Python module file by file. A header that a source includes
    # first is checked with that source.
    first = {used for file in files if file.suffix == ".cpp" for used in includes(file)[:1]}
    built_alone = (ROOT / "src/kernels", PYTHON_FOLDER / "native")
    units = [file for file in files if file not in first and file.parent not in built_alone]
    problems = []
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        for number, names in enumerate(COMMON_SETS):
            header = Path(folder, f"{number}.hpp")
            header.write_text("".join(f"#include <{name}>\n" for name in names), encoding="utf-8")
            output = str(header.with_suffix(".pch"))
            problems += compile_with(["-fpch-instantiate-templates", str(header), "-o", output])
        for found in pool.map(lambda unit: compile_alone(unit, Path(folder)), units):
            problems += found
    return problems


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-compile", action="store_true")
    parser.add_argument("files", nargs="*", type=Path)
    arguments = parser.parse_args()
    files = [file.resolve() for file in arguments.files] or sorted(
        file
        for folder in ("include", "src")
        for file in (ROOT / folder).rglob("*")
        if file.suffix in (".cpp", ".hpp", ".h")
    )
    problems = [problem for file in files for problem in forbidden_includes(file)]
    if not arguments.no_compile:
        problems += compile_each(files)
    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())

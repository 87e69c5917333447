"""Usage: extract_examples.py PAGE.md OUT.cpp

Turns a page's C++ examples into one test. They run in order, in one scratch folder, and each must
print the text block that follows it.
"""

import re
import sys
from pathlib import Path

INCLUDE = re.compile(r"^#include .*", re.MULTILINE)
EXAMPLE = re.compile(r"^```cpp\n(.*?)^```\n(?:\s*```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)

page = Path(sys.argv[1])
text = page.read_text(encoding="utf-8")
checks = []
for example in EXAMPLE.finditer(text):
    line = text.count("\n", 0, example.start(1)) + 1
    code, printed = example.groups()
    if printed is None:
        sys.exit(f"{page}:{line}: no text block says what this example prints")
    checks.append(f'''
    check_prints(R"page({printed})page", [] {{
#line {line} "{page.name}"
{INCLUDE.sub("", code)}    }});''')
if not checks:
    sys.exit(f"{page}: no examples")

includes = "\n".join(sorted(set(INCLUDE.findall(text))))
Path(sys.argv[2]).write_text(f'''{includes}

#include <doctest/doctest.h>

#include <iostream>
#include <sstream>

#include "filter/scratch_folder.hpp"

static void check_prints(const std::string& expected, void (*example)()) {{
    std::ostringstream printed;
    std::streambuf* const terminal = std::cout.rdbuf(printed.rdbuf());
    try {{
        example();
    }} catch (const std::exception& thrown) {{
        printed << "thrown: " << thrown.what();
    }}
    std::cout.rdbuf(terminal);
    CHECK(printed.str() == expected);
}}

TEST_CASE("the examples of {page.name} print what it says") {{
    const huffstream::test::scratch_folder folder;
{"".join(checks)}
}}
''', encoding="utf-8")

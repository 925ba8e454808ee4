"""Every public header compiles alone, and with all the others, as C and as C++."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

HEADERS = sorted(Path("include/iolab").glob("*.h"))
FLAGS = ["-Iinclude", "-fsyntax-only", "-Wall", "-Wextra", "-Wconversion", "-Wpedantic", "-Werror"]
LANGUAGES = {
    "C": [os.environ.get("CC", "cc"), "-std=c11", "-x", "c"],
    "C++": [os.environ.get("CXX", "c++"), "-std=c++11", "-x", "c++"],
}


class Headers(unittest.TestCase):
    def compile(self, groups, *flags):
        with tempfile.TemporaryDirectory() as folder:
            sources = [Path(folder, f"{number}.c") for number in range(len(groups))]
            for source, group in zip(sources, groups):
                includes = "".join(f"#include <iolab/{header.name}>\n" for header in group)
                source.write_text(includes + "typedef int not_empty;\n")
            for language, compiler in LANGUAGES.items():
                with self.subTest(language):
                    done = subprocess.run(
                        [*compiler, *FLAGS, *flags, *sources], capture_output=True, text=True
                    )
                    self.assertEqual(done.returncode, 0, done.stderr)

    def test_alone_and_twice(self):
        self.assertGreater(len(HEADERS), 20)
        self.compile([[header, header] for header in HEADERS])

    def test_together_in_either_order(self):
        self.compile([HEADERS, HEADERS[::-1]])

    def test_the_minimal_device(self):
        self.compile([[Path("device.h")]], "-DIOL_DEVICE_MINIMAL=1")

    def test_functions_have_c_linkage(self):
        for header in HEADERS:
            before, _, _ = header.read_text().partition('extern "C" {')
            self.assertIsNone(re.search(r"(?m)^(?!static)\w.*\biol_\w+\(", before), header)


if __name__ == "__main__":
    unittest.main()

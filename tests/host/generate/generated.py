"""Generating a device, and compiling it with the project's warnings."""

import os
import subprocess

from harness import CliTest

FLAGS = """-std=c11 -Iinclude -Werror -Wall -Wextra -Wpedantic -Wconversion -Wshadow
           -Wstrict-prototypes -Wmissing-prototypes -Wundef""".split()

DEVICE = """#include "dev.c"
dev_image values, staged;
const iol_device_config config = {DEV_DEVICE_CONFIG(&values)};
const iol_parameters_config parameters_config = {DEV_PARAMETERS_CONFIG(&values, &staged)};
"""


class GeneratedTest(CliTest):
    def succeed(self, *command):
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def generate(self, iodd, *options):
        self.iolab("iodd", "gen-c", iodd, "-o", self.scratch / "dev", *options)
        return [(self.scratch / name).read_text(encoding="utf-8") for name in ("dev.h", "dev.c")]

    def compile(self, source, *options):
        output = self.scratch / "built"
        self.succeed(os.environ["CC"], *FLAGS, *options, self.file("use.c", source), "-o", output)
        return output

    def run_main(self, body):
        head = '#include <stdio.h>\n#include "dev.c"\nint main(void) {\n'
        return self.succeed(self.compile(head + body + "\n}\n"))

    def assert_like_virtual_device(self, iodd):
        self.generate(iodd)
        library = self.compile(DEVICE, "-shared", "-fPIC")
        self.assertGreater(int(self.succeed(os.environ["COMPARE"], iodd, library)), 0)

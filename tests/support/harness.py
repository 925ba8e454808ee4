"""What the tests of the command line share. They run in the project's root."""

import json
import os
import re
import subprocess
import sys
import tempfile
import tty
import unittest
from pathlib import Path

IOLAB = os.path.abspath(os.environ.get("IOLAB", "build/iolab"))
DATA = Path(os.environ.get("IOLAB_DATA", "../shared/data"))
EXIT_SKIPPED = 77


class CliTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="iolab-test-")
        self.addCleanup(folder.cleanup)
        self.scratch = Path(folder.name)

    def iolab(self, *arguments, status=0, **options):
        """Runs the command, checks its exit status, and returns the finished process."""
        command = [IOLAB, *map(str, arguments)]
        options.setdefault("stdout", subprocess.PIPE)
        done = subprocess.run(
            command, stderr=subprocess.PIPE, encoding="utf-8", timeout=120, check=False, **options
        )
        self.assertEqual(done.returncode, status, f"{command}\n{done.stderr}")
        # A sanitizer exits with 1, as a refusal does.
        self.assertNotRegex(done.stderr, "Sanitizer|runtime error:")
        return done

    def json(self, *arguments, **options):
        return json.loads(self.iolab(*arguments, "--json", **options).stdout)

    def refusal(self, *arguments, status=2, **options):
        """The message with which the command refuses its input."""
        return self.iolab(*arguments, status=status, **options).stderr

    def helps(self, *path):
        """The path and the help of the command, and of all below it."""
        text = self.iolab(*path, "--help").stdout
        yield path, text
        listing = re.search(r"^Commands:\n((?:  .*\n)*)", text, re.M)
        for name in re.findall(r"^  (\S+)", listing[1], re.M) if listing else []:
            yield from self.helps(*path, name)

    def pty(self):
        """One end as a file, and the path of the other."""
        near, far = os.openpty()
        tty.setraw(far)
        self.addCleanup(os.close, far)
        ours = os.fdopen(near, "r+b", buffering=0)
        self.addCleanup(ours.close)
        return ours, os.ttyname(far)

    def file(self, name, content):
        path = self.scratch / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path


def main(needs_data=False):
    if needs_data and not DATA.is_dir():
        print(f"skipped: {DATA} is not there")
        sys.exit(EXIT_SKIPPED)
    unittest.main()

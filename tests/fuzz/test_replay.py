"""Each fuzz target takes its seeds, and the inputs that once made it fail."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import seeds

HERE = Path(__file__).resolve().parent


class Replay(unittest.TestCase):
    def test_seeds_and_findings(self):
        for source in sorted(HERE.glob("fuzz_*.c")):
            name = source.stem.removeprefix("fuzz_")
            with self.subTest(name), tempfile.TemporaryDirectory() as folder:
                files = seeds.write(name, Path(folder))
                target = Path(os.environ["FUZZERS"], source.stem)
                done = subprocess.run([target, *files], capture_output=True, timeout=60)
                self.assertEqual(done.returncode, 0, done.stderr.decode(errors="replace")[-4000:])


if __name__ == "__main__":
    unittest.main()

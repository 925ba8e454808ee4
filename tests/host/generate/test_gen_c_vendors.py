"""Every real IODD compiles, and answers as its virtual device does."""

import re

from generated import GeneratedTest
from harness import DATA, main


class Vendors(GeneratedTest):
    def test_every_description(self):
        files = (DATA / "iodd").rglob("*")
        paths = [p for p in files if re.search(r"IODD1\.[01](\.1)?\.(xml|zip)$", p.name)]
        self.assertGreater(len(paths), 30)
        for path in sorted(paths):
            with self.subTest(path.name):
                self.assert_like_virtual_device(path)


if __name__ == "__main__":
    main(needs_data=True)

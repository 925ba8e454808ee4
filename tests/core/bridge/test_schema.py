"""The bridge's IODD against the official schema."""

from harness import DATA, CliTest, main
from test_description import IODD


class Schema(CliTest):
    def test_it_is_valid(self):
        report = self.json("iodd", "check", IODD, "--schemas", DATA / "standards/iodd/schemas")
        self.assertEqual(report["findings"], [])


if __name__ == "__main__":
    main(needs_data=True)

"""The bridge's IODD, and the tables that are made from it."""

import subprocess
from pathlib import Path

from harness import CliTest, main

FOLDER = Path("core/bridge")
IODD = FOLDER / "iolab-SerialBridge-20261220-IODD1.1.xml"


class Description(CliTest):
    def test_the_committed_tables_are_not_stale(self):
        subprocess.run(["tools/generate-bridge", self.scratch], check=True)
        for name in ("description.h", "description.c"):
            fresh = (self.scratch / name).read_text()
            self.assertEqual((FOLDER / name).read_text(), fresh, "run tools/generate-bridge")

    def test_it_has_no_flaw_and_the_right_stamp(self):
        self.assertEqual(self.json("iodd", "check", IODD, "--strict")["findings"], [])

    def test_it_names_the_bits_of_the_headers(self):
        inputs = "Data Available,Job Accepted,Job End,Error,DIN1,Toggle,DIN2,Ready".split(",")
        ways = {"--pd-in": dict(enumerate(inputs)), "--pd-out": {0: "Job", 2: "Reset", 6: "Toggle"}}
        for way, bits in ways.items():
            for bit, name in bits.items():
                values = self.json("iodd", "decode", IODD, way, f"{1 << bit:02x}" + "00" * 31)["values"]
                self.assertEqual([v["name"] for v in values[:-2] if v["raw"]], [name])


if __name__ == "__main__":
    main()

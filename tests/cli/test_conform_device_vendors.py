"""Our device passes as every vendor's IODD describes it, except where the file itself is at fault."""

import re

from harness import DATA, CliTest, main

# The cases that a file cannot pass, by a pattern of its name.
FLAWS = [
    # Config1 is outside the range, or not of the length, that the file gives its variable.
    (r"IO-Link-(09|1\d|2\d)-", {56}),
    # MinCycleTime is shorter than the M-sequence.
    (r"IO-Link-(17|2\d)-|Balluff-BNI_IOL_355", {375}),
    # Index 61 belongs to the profiles, and the file names none.
    (r"OMRON-", {136, 137}),
    # The default of ProductID is none of the variants'.
    (r"CGI-|STEGO-|WIKA-|ifm-000174", {149}),
]


class ConformVendors(CliTest):
    def test_only_the_files_own_flaws_fail(self):
        files = [*DATA.glob("iodd/community/*IODD1.1.xml"), *DATA.glob("iodd/vendor/*")]
        self.assertGreater(len(files), 50)
        for path in files:
            with self.subTest(path.name):
                flaws = {n for name, cases in FLAWS if re.match(name, path.name) for n in cases}
                report = self.json("conform", "device", path, status=1 if flaws else 0)
                failed = [case for case in report["cases"] if case["result"] == "failed"]
                self.assertEqual({int(case["id"][-4:]) for case in failed}, flaws, failed)
                self.assertGreater(report["passed"], 15)


if __name__ == "__main__":
    main(needs_data=True)

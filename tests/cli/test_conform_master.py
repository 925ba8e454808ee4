"""iolab conform master, on our own master and on the example plug-in."""

import xml.etree.ElementTree as ElementTree
from pathlib import Path

from harness import IOLAB, CliTest, main

PLUGINS = Path(IOLAB).parent / "examples"


class ConformMaster(CliTest):
    def test_our_stack_passes_every_case(self):
        report = self.json("conform", "master", "--junit", "out.xml", cwd=self.scratch)
        self.assertEqual([report[key] for key in ("passed", "failed", "skipped")], [141, 0, 0])
        suite = ElementTree.parse(self.scratch / "out.xml").find("testsuite")
        self.assertEqual(len(suite.findall("testcase")), 141)

    def test_no_clause_is_left_out(self):
        last = {2: 13, 3: 12, 4: 5, 5: 12, 6: 8, 7: 5, 8: 4, 9: 13, 10: 15, 11: 5, 12: 11, 13: 14,
                14: 21, 15: 6}
        # From 9.13 on, the first subclause is an introduction.
        clauses = [f"9.{a}.{b}" for a in last for b in range(1 if a < 13 else 2, last[a] + 1)]
        cases = self.json("conform", "master", "--list")["cases"]
        self.assertEqual([case["clause"] for case in cases], clauses)
        self.assertEqual(len({case["id"] for case in cases}), 141)

    def test_measured_times_are_shown(self):
        self.assertIn("TSD: 750 ms", self.iolab("conform", "master", "--only", "161").stdout)

    def test_a_list_needs_no_master(self):
        target = ("--rest", "http://127.0.0.1:1", "--tester", self.scratch / "none")
        self.assertEqual(len(self.json("conform", "master", "--list", *target)["cases"]), 141)

    def test_targets_that_make_no_sense_are_refused(self):
        real = ("--rest", "http://127.0.0.1:1", "--tester", "sim:")
        for arguments, message in (
            (("--adapter", PLUGINS / "libdevice_plugin.so"), "does not export `iol_plugin_master`"),
            (("--adapter", PLUGINS / "libmaster_plugin.so", *real), "either real or behind"),
            (real[:2], "needs both"),
            (real[2:], "needs both"),
            (("--port", "2"), "--port is only for --rest"),
            ((*real, "--port", "0"), "--port counts from 1"),
            (("--rest", "127.0.0.1:1", *real[2:]), "like http://HOST:PORT"),
        ):
            with self.subTest(message):
                self.assertIn(message, self.refusal("conform", "master", *arguments))


if __name__ == "__main__":
    main()

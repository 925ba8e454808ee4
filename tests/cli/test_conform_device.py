"""iolab conform device, on our own device and on the example plug-in."""

import xml.etree.ElementTree as ElementTree
from pathlib import Path

from harness import IOLAB, CliTest, main
from iodd_files import TANK, changed

HUB_TEXT = Path("host/conform/device/iolab-TestHub-20261220-IODD1.1.xml").read_text("utf-8")
LAMP = Path("host/conform/device/iolab-TestLamp-20261220-IODD1.1.xml")
SWITCH = Path("examples/iolab-Switch-20261220-IODD1.1.xml").resolve()
PLUGIN = Path(IOLAB).parent / "examples/libdevice_plugin.so"


class ConformDevice(CliTest):
    def results(self, *arguments, **options):
        report = self.json("conform", "device", *arguments, **options)
        return {int(case["id"][-4:]): case for case in report["cases"]}

    def test_our_stack_passes_every_case_from_any_folder(self):
        report = self.json("conform", "device", "--junit", "out.xml", cwd=self.scratch)
        self.assertEqual([report[key] for key in ("passed", "failed", "skipped")], [128, 0, 0])
        suite = ElementTree.parse(self.scratch / "out.xml").find("testsuite")
        self.assertEqual(len(suite.findall("testcase")), 128)

    def test_no_clause_is_left_out(self):
        spans = {"7.2": (1, 6), "7.3": (1, 6), "7.4": (1, 7), "7.5": (2, 19), "7.6": (2, 10),
                 "7.7": (2, 13), "7.8": (3, 5), "7.9": (1, 11), "7.10": (2, 32), "7.11": (2, 14),
                 "8.3": (1, 5), "8.4": (2, 8)}
        clauses = [f"{name}.{n}" for name, (a, b) in spans.items() for n in range(a, b + 1)]
        self.assertEqual([case["clause"] for case in self.results("--list").values()], clauses)

    def test_shards_share_out_the_cases(self):
        parts = [list(self.results("--shard", f"{n}/3")) for n in (1, 2, 3)]
        self.assertCountEqual(sum(parts, []), self.results("--list"))
        self.assertEqual(list(self.results("--only", "34", "--only", "7.8")), [34, 85, 86, 87])

    def test_what_does_not_apply_is_skipped_with_the_reason(self):
        cases = self.results(TANK)
        self.assertEqual(cases[69]["result"], "skipped")
        self.assertIn("no test event", cases[69]["reason"])
        self.assertEqual(cases[143]["result"], "passed")

    def test_a_device_without_system_commands_refuses_them_as_functions(self):
        case = self.results(LAMP)[324]
        self.assertEqual(case["result"], "passed")

    def test_test_events_may_be_notifications(self):
        text = changed('disappearValue="2"', 'disappearValue="1"', HUB_TEXT)
        text = changed('disappearValue="4"', 'disappearValue="3"', text)
        cases = self.results(self.file("hub.xml", text), "--only", "events")
        passed = [number for number, case in cases.items() if case["result"] == "passed"]
        self.assertEqual(passed, [69, 70, 71, 72, 75])

    def test_the_test_index_need_not_be_a_variable(self):
        text = changed('<Config1 index="64"', '<Config1 index="200"', HUB_TEXT)
        self.assertEqual(self.results(self.file("hub.xml", text))[56]["result"], "passed")

    def test_a_failure_shows_its_evidence_in_every_report(self):
        iodd = self.file("other.xml", changed('"4355"', '"4356"', SWITCH.read_text("utf-8")))
        junit, page = self.scratch / "out.xml", self.scratch / "out.html"
        shown = self.iolab("conform", "device", iodd, "--adapter", PLUGIN, "--only", "96",
                           "--junit", junit, "--html", page, status=1).stdout
        self.assertIn("0 passed, 1 failed, 0 skipped", shown)
        self.assertIsNotNone(ElementTree.parse(junit).find(".//failure"))
        for text in shown, junit.read_text("utf-8"), page.read_text("utf-8"):
            for part in "SDCI_TC_0096", "DeviceID: 0x1104", "0x1103", "# read page 0x0B":
                self.assertIn(part, text)
        self.assertNotRegex(page.read_text("utf-8"), r"src=|url\(|<link|<script")

    def test_a_plugin_is_found_by_its_bare_name(self):
        cases = self.results(SWITCH, "--adapter", PLUGIN.name, cwd=PLUGIN.parent)
        self.assertEqual(cases[44]["result"], "passed")
        self.assertEqual(cases[54]["reason"], "the device has no ISDUs")

    def test_bad_usage_is_explained(self):
        for arguments, message in [
            (["--only", "9999"], 'no case, clause or section "9999"'),
            (["--shard", "0/2"], "no shard 0 of 2"),
            (["--shard", "2"], "--shard takes I/N"),
            (["--adapter", PLUGIN], "need the device's IODD"),
            ([SWITCH, "--adapter", "missing.so"], "missing.so: No such file"),
            ([SWITCH, "--adapter", SWITCH], "cannot load the plug-in"),
            ([SWITCH, "--adapter", PLUGIN, "--port", self.scratch / "tty"], "not both"),
            ([SWITCH, "--cycle", "5ms"], "only for --port"),
            ([SWITCH, "--rts", "on"], "only for --port"),
            ([SWITCH, "--port", self.scratch / "tty", "--echo", "maybe"], "yes or no"),
            ([SWITCH, "--port", self.scratch / "tty", "--cycle", "1s"], "to 132.8ms"),
        ]:
            with self.subTest(message):
                self.assertIn(message, self.refusal("conform", "device", *arguments))

    def test_a_missing_port_is_no_communication(self):
        port = self.scratch / "tty"
        self.assertIn(str(port), self.refusal("conform", "device", SWITCH, "--port", port, status=3))


if __name__ == "__main__":
    main()

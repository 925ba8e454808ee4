"""`iolab trace`, on the traces of `iolab sim` and on logs as people paste them."""

import csv
import io

from harness import CliTest, main

TANK = "examples/iolab-TankSensor-20261220-IODD1.1.xml"
RUN = ["--read", "0", "--read", "16", "--read", "999", "--write", "24==cell", "--write", "2=0x03",
       "--write", "2=0x05", "--pd-in", "Level=50", "--duration", "500ms"]
IDLE = "F1 94 - 00 00 00 2D\n"
DAMAGED = "F1 94 - 00 00 01 2D\n"


class Trace(CliTest):
    def trace(self, name="run.vcd"):
        path = self.scratch / name
        self.sim = self.json("sim", TANK, *RUN, "--trace", path, status=1)
        return path

    def decode(self, *arguments, **options):
        return self.iolab("trace", "decode", *arguments, **options).stdout

    def test_every_format_tells_the_same(self):
        for name in ["run.txt", "run.vcd", "run.pcapng"]:
            result = self.json("trace", "decode", self.trace(name), "--strict")
            for key in ["vendorId", "deviceId", "mSequenceType", "cycleTimeUs"]:
                self.assertEqual(result[key], self.sim[key])
            self.assertEqual(
                [(isdu["service"], isdu["index"], isdu.get("error")) for isdu in result["isdu"][-5:]],
                [("read", 16, None), ("read", 999, "0x8011"), ("write", 24, None),
                 ("write", 2, None), ("write", 2, None)])
            self.assertEqual(result["isdu"][-3]["data"], b"=cell".hex())
            self.assertEqual([event["code"] for event in result["events"]], [0xFF91])
            self.assertEqual((result["checksumErrors"], result["violations"]), (0, []))
            for side in ["master", "device"]:
                replay = self.json("trace", "replay", self.scratch / name, "--side", side)
                self.assertEqual(replay["played"], result["mSequences"])

    def test_text_has_names_and_folds_idle_cycles(self):
        text = self.decode(self.trace(), "--iodd", TANK)
        self.assertRegex(text, r"wake-up +pulse of 80.0 us")
        self.assertRegex(text, r"read 999, refused with 0x8011 \(\w")
        self.assertRegex(text, r"idle +\d\d+ cycles; last in: Level = 50")
        self.assertLess(len(text.splitlines()), 60)

    def test_filters(self):
        path = self.trace()
        everything = self.json("trace", "decode", path, "--show", "all")
        self.assertEqual(sum(m["outcome"] == "good" for m in everything["messages"]),
                         everything["mSequences"])
        only = self.json("trace", "decode", path, "--only", "events,isdu")
        self.assertEqual([key for key in only if isinstance(only[key], list)], ["isdu", "events"])
        self.assertEqual(len(self.json("trace", "decode", path, "--index", "2")["isdu"]), 2)
        span = self.json("trace", "decode", path, "--only", "pd", "--from", "0.3", "--to", "400ms")
        self.assertEqual(span["processData"],
                         [pd for pd in everything["processData"] if 0.3 <= pd["time"] <= 0.4])
        self.assertTrue(span["processData"])
        self.assertIn("is not one of", self.refusal("trace", "decode", path, "--only", "isdu,x"))
        self.assertIn("--rate", self.refusal("trace", "decode", path, "--rate", "9600"))
        self.assertIn("either", self.refusal("trace", "decode", path, "--csv", "--json"))

    def test_csv_has_a_row_for_each_cycle(self):
        path = self.trace()
        rows = list(csv.DictReader(io.StringIO(self.decode(path, "--csv", "--iodd", TANK))))
        inputs = [pd for pd in self.json("trace", "decode", path, "--only", "pd")["processData"]
                  if pd["direction"] == "in"]
        self.assertEqual([row["in"] for row in rows], ["0x" + pd["data"] for pd in inputs])
        self.assertEqual(float(rows[-1]["Level"]), 50)
        self.assertTrue(rows[-1]["Level unit"])
        self.assertNotIn(None, rows[-1])

    def test_violations_fail_only_on_request(self):
        path = self.file("log.txt", IDLE * 3 + (DAMAGED + IDLE) * 12)
        result = self.json("trace", "decode", path)
        self.assertEqual((result["vendorId"], result["checksumErrors"]), (None, 12))
        first = result["violations"][0]
        self.assertEqual([first[key] for key in ["rule", "side", "line", "measured", "limit"]],
                         ["checksum", "device", 4, 0x2D, 0x3C])
        self.assertEqual(self.decode(path, "--strict", status=1).count("VIOLATION"), 10)
        self.assertEqual(self.decode(path, "--only", "violation").count("VIOLATION"), 12)

    def test_a_pasted_log_on_standard_input(self):
        log = "// startup\nA2h 00h - 62h 68h\n0xa3 0x11 - 0x21 0x40\n"
        page = self.json("trace", "decode", "-", input=log)["page"]
        self.assertEqual([(read["address"], read["value"]) for read in page], [(2, 0x62), (3, 0x21)])

    def test_a_master_that_finds_no_device_is_a_result(self):
        self.assertIn("No device answered", self.decode(self.file("log.txt", "A2 00 -\n" * 3)))

    def test_wrong_files_are_refused_with_the_reason(self):
        self.assertIn("not a capture", self.refusal("trace", "decode", TANK))
        other = self.file("modbus.txt", "01 03 00 6B 00 03 74 17\n" * 20)
        self.assertIn("no IO-Link", self.refusal("trace", "decode", other))
        self.assertIn("no startup", self.refusal("trace", "replay", self.file("a.txt", IDLE * 5)))

    def test_a_full_disk_is_an_error(self):
        with open("/dev/full", "w", encoding="utf-8") as full:
            self.refusal("trace", "decode", self.trace(), status=3, stdout=full)


if __name__ == "__main__":
    main()

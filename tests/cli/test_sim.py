from harness import CliTest, main
from iodd_files import changed

TANK = "examples/iolab-TankSensor-20261220-IODD1.1.xml"


def inputs(report):
    return {value["name"]: value["value"] for value in report["values"]}


class Sim(CliTest):
    def results(self, *arguments, status=0):
        return self.json("sim", TANK, *arguments, status=status)["results"]

    def levels(self, *arguments):
        samples = self.json("sim", TANK, *arguments)["samples"]
        return [inputs(sample)["Level"] for sample in samples]

    def test_link_settings_and_duration(self):
        report = self.json("sim", TANK, "--duration", "2s")
        expected = {"state": "OPERATE", "vendorId": 65535, "deviceId": 4097, "bitrate": "COM2",
                    "mSequenceType": "TYPE_2_V", "cycleTimeUs": 5000, "retries": 0}
        self.assertEqual({key: report[key] for key in expected}, expected)
        self.assertIn(report["cycles"], (398, 399, 400))

    def test_text_shows_names_scaling_and_units(self):
        text = self.iolab("sim", TANK, "--pd-in", "Temperature=-3.5", "--read", "all").stdout
        self.assertRegex(text, r"Temperature +-3\.5 °C")
        self.assertRegex(text, r"65 +Tank Height +150\.0 cm")

    def test_reads_and_writes_go_in_order(self):
        results = self.results("--read", "24", "--write", "24=cell-7", "--read", "0x18",
                               "--write", "Switch Points.Low=33.3", "--read", "80")
        self.assertEqual([result["value"] for result in results],
                         ["***", "cell-7", "cell-7", 33.3, [120.0, 33.3]])
        self.assertEqual(results[2]["raw"], b"cell-7".hex())
        self.assertEqual(results[4]["raw"], "04b0014d")

    def test_the_unit_follows_the_device(self):
        results = self.results("--write", "Level Unit=in", "--read", "Tank Height")
        self.assertEqual((results[1]["raw"], results[1]["unit"]), ("05dc", "in"))

    def test_the_device_refuses_with_the_standards_codes(self):
        cases = {"999=01": "0x8011", "65.1=00": "0x8012", "16=me": "0x8023", "67=9": "0x8030",
                 "65=200.1": "0x8031", "65=9.9": "0x8032", "24=" + "x" * 33: "0x8033",
                 "2=200": "0x8035"}
        arguments = [word for case in cases for word in ("--write", case)]
        results = self.results(*arguments, "--read", "2", "--read", "65", status=1)
        self.assertEqual([result.get("error") for result in results],
                         [*cases.values(), "0x8023", None])
        self.assertEqual(results[-1]["value"], 150.0)

    def test_an_item_without_subindex_access_is_written_with_its_record(self):
        results = self.results("--write", "12.2=true", "--write", "12.1=true", "--read", "12")
        self.assertEqual([(each["subindex"], each["raw"]) for each in results],
                         [(2, "0002"), (1, "0003"), (0, "0003")])
        written, read = self.results("--write", "81.1=true", "--read", "V_SwitchingOutput.1")
        self.assertEqual((read["value"], read["raw"]), (True, written["raw"]))

    def test_an_address_with_no_value_to_encode_goes_to_the_device_as_it_is(self):
        results = self.results("--read", "81.1", "--write", "81.1=hex:ff", "--write", "80.1=hex:01", status=1)
        self.assertEqual([each["error"] for each in results], ["0x8012", "0x8012", "0x8034"])

    def test_a_part_is_not_written_if_the_rest_cannot_be_read(self):
        download_start, download_end = "2=3", "2=4"
        results = self.results("--write", download_start, "--write", "12.2=true",
                               "--write", download_end, "--read", "12", status=1)
        self.assertEqual([(each["service"], each.get("error")) for each in results],
                         [("write", None), ("read", "0x8022"), ("write", None), ("read", None)])
        self.assertEqual(results[-1]["raw"], "0000")

    def test_a_read_only_item_is_not_passed_off_as_written(self):
        item = '<RecordItem subindex="1" bitOffset="15"'
        path = self.file("a.xml", changed(item, item + ' accessRightRestriction="ro"'))
        self.assertIn("is read-only", self.refusal("sim", path, "--write", "81.1=true"))

    def test_resets_are_waited_out(self):
        for command, tag in (("128", "x"), ("129", "x"), ("130", "***"), ("131", "***")):
            with self.subTest(command):
                results = self.results("--write", "24=x", "--write", f"2={command}", "--read", "24")
                self.assertEqual(results[-1]["value"], tag)

    def test_outputs_reach_the_device(self):
        results = self.results("--pd-out", "Valve Opening=50", "--pd-out", "Pump=On", "--read", "41")
        self.assertEqual(results[0]["raw"], "1f41")

    def test_ramp_and_sine(self):
        ramp = self.levels("--pd-in", "Level=ramp:0:100:10s", "--duration", "4s", "--watch", "1s")
        for before, after in zip(ramp, ramp[1:]):
            self.assertAlmostEqual(after - before, 10, delta=0.11)
        sine = self.levels("--pd-in", "Level=sine:20:80:1s", "--duration", "1s", "--watch", "10ms")
        self.assertEqual((len(ramp), round(min(sine)), round(max(sine))), (4, 20, 80))

    def test_csv_however_it_was_saved(self):
        clean = "time,Level,Full\n0,10.5,false\n1.5,,true\n2.5,30,\n"
        excel = "Tank, north\r\n\r\nTime [ms];LEVEL [cm];full\r\n0;10,5;0\r\n;;\r\n1500;;1\r\n2500;30\r\n"
        reordered = "# by the PLC!\nFull,Time (ms),Level\nfalse,0,10.5\ntrue,1500\n,2500,30\n"
        for content in (clean, excel.encode("utf-16"), reordered):
            report = self.json("sim", TANK, "--pd-in-csv", self.file("in.csv", content),
                               "--duration", "3s", "--watch", "1s")
            self.assertEqual([(inputs(at)["Level"], inputs(at)["Full"]) for at in report["samples"]],
                             [(10.5, False), (10.5, True), (30, True)])

    def test_bad_input_names_its_cause(self):
        files = {"time,Level\n0,1\n1,wet\n": "in.csv:3", "time,Depth\n0,1\n": "Depth",
                 "0,1\n": "no header", "time,Level\n2,1\n1,1\n": "before", "": "no rows",
                 "time,Level\n0,1,5\n": "3 values under 2",
                 "Level,Temperature\n1,20\n": 'no column is headed "time"',
                 "time,Level\n0,1\n#DIV/0!,2\n": "in.csv:3", "time,Depth\n1s,1\n": "Depth"}
        for content, cause in files.items():
            self.assertIn(cause, self.refusal("sim", TANK, "--pd-in-csv", self.file("in.csv", content)))
        for option, value, cause in (("--read", "Nothing", "Nothing"), ("--write", "24", "P=VALUE"),
                                     ("--duration", "5", "duration"),
                                     ("--pd-in", "Level=sine:1:2", "PERIOD")):
            self.assertIn(cause, self.refusal("sim", TANK, option, value))

    def test_process_data_of_no_bits_is_none(self):
        text = changed('"PO_Tank" bitLength="16"', '"PO_Tank" bitLength="0"')
        report = self.json("sim", self.file("a.xml", text), "--read", "all")
        self.assertEqual(report["state"], "OPERATE")
        self.assertNotIn("processDataOut", report)
        self.assertNotIn(41, [result["index"] for result in report["results"]])

    def test_a_cycle_that_is_too_short_is_a_port_fault(self):
        self.assertIn("invalid cycle time", self.refusal("sim", TANK, "--cycle-time", "1ms", status=1))


main()

"""The minimal sensor, in QEMU."""

from emulator import FirmwareTest, main

IODD = "firmware/sensor/iolab-VoltageSwitch-20261220-IODD1.1.xml"


def inputs(report):
    return [value["value"] for value in report["processDataIn"]["values"]]


class Sensor(FirmwareTest):
    image = "sensor"

    def test_it_measures_switches_and_keeps_its_settings(self):
        self.assertEqual(self.json("iodd", "check", IODD)["findings"], [])
        report, values = self.master(IODD, "--read", "all", "--write", "Hysteresis=501", status=1)
        self.assertEqual((values[18], values[21], values[64]), ("Voltage Switch", "0000000000000001", 1650))
        self.assertEqual(report["results"][-1]["error"], "0x8031")
        self.assertEqual(inputs(report), [1200, False])

        backup = self.scratch / "sensor.json"
        report, _ = self.master(IODD, "--backup", backup, "--write", "Switch Point=1000", "--write", "24=cell-7")
        self.assertEqual(inputs(report), [1200, True])

        self.board.reset_once_stored(b"cell-7")
        _, values = self.master(IODD, "--read", "64", "--restore", backup, "--read", "24")
        self.assertEqual(values, {64: 1000, 24: "***"})

        _, values = self.master(IODD, "--write", "64=5", "--write", "2=129", "--read", "64", "--read", "21")
        self.assertEqual((values[64], values[21]), (1650, "0000000000000001"))


main()

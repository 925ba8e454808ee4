"""`iolab trace` on captures of real masters and sensors."""

import re

from harness import DATA, CliTest, main

CAPTURES = DATA / "captures"
IFM = CAPTURES / "ifm-ki5307-startup.txt"
COM2 = CAPTURES / "com2-events-octets.csv"
COM3 = [CAPTURES / "com3-torque-edges.csv", CAPTURES / "com3-torque-octets.csv"]
TANK = "examples/iolab-TankSensor-20261220-IODD1.1.xml"
TORQUE_READS = [("read", 21, 0, b"123"), ("read", 18, 0, b"T3X-2Nm"), ("read", 21, 0, b"123")]


def transfers(result):
    return [(isdu["service"], isdu["index"], isdu["subindex"], bytes.fromhex(isdu["data"]))
            for isdu in result["isdu"]]


class Captures(CliTest):
    def decode(self, path):
        result = self.json("trace", "decode", path)
        self.assertEqual((result["checksumErrors"], result["violations"]), (0, []))
        return result

    def test_ifm(self):
        text = IFM.read_text()
        for content in [text, text.replace(" - ", " "), re.sub(r" - |\n", " ", text)]:
            result = self.decode(self.file("ifm.txt", content))
            self.assertEqual([result[key] for key in ["vendorId", "deviceId", "mSequences"]],
                             [310, 722, 22])
            self.assertEqual(transfers(result), [("read", 21, 0, b"000002336109")])

    def test_com3_edges_and_octets_agree(self):
        for path in COM3:
            result = self.decode(path)
            self.assertEqual([result[key] for key in ["vendorId", "deviceId", "bitrate", "wakeUps"]],
                             [429, 1, "COM3", 1])
            self.assertEqual(transfers(result), TORQUE_READS)

    def test_com2(self):
        result = self.decode(COM2)
        self.assertEqual([event["code"] for event in result["events"]], [0x1804, 0xB00A])
        self.assertEqual(transfers(result), [("read", 3, 5, bytes.fromhex("00f0000000"))])
        self.assertEqual([state["state"] for state in result["states"]],
                         ["ESTABLISH_COM", "STARTUP", "PREOPERATE", "OPERATE", "FALLBACK"])

    def test_captures_that_begin_in_operate(self):
        rows = COM3[1].read_text().splitlines(keepends=True)
        for first in range(140, 150):
            octets = " ".join(row.split(",")[1] for row in rows[first:])
            for name, content in [("cut.csv", "".join(rows[first:])), ("cut.txt", octets)]:
                result = self.decode(self.file(name, content))
                self.assertEqual(transfers(result), TORQUE_READS[1:])
                self.assertEqual(result["layout"],
                                 {"od": 2, "pdIn": 4, "pdOut": 0, "source": "inferred"})
        rows = COM2.read_text().splitlines(keepends=True)
        for first in range(170, 192):
            result = self.decode(self.file("cut.csv", "".join(rows[first:])))
            self.assertEqual([event["code"] for event in result["events"]], [0xB00A])
            self.assertEqual(result["layout"], {"od": 2, "pdIn": 10, "pdOut": 7, "source": "inferred"})

    def test_edges_that_begin_or_end_inside_an_octet_accuse_nobody(self):
        header, *rows = COM3[0].read_text().splitlines(keepends=True)
        for cut in range(40):
            self.decode(self.file("cut.csv", header + "".join(rows[cut:1500 + cut])))

    def test_the_wrong_iodd_draws_a_warning(self):
        done = self.iolab("trace", "decode", IFM, "--iodd", TANK)
        self.assertIn("the capture has vendor 310, device 722", done.stderr)

    def test_our_device_answers_as_the_real_ones_did(self):
        for path in [IFM, COM2, *COM3]:
            result = self.json("trace", "replay", path)
            self.assertEqual((result["differences"], result["played"]), ([], result["mSequences"]))

    def test_our_master_also_reads_the_function_id(self):
        result = self.json("trace", "replay", IFM, "--side", "device", status=1)
        self.assertEqual([(d["capture"], d["ours"]) for d in result["differences"]],
                         [("", "ac11"), ("", "ad00")])
        self.assertEqual(self.json("trace", "replay", COM3[0], "--side", "device")["played"], 331)


if __name__ == "__main__":
    main(needs_data=True)

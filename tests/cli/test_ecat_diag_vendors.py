"""Every text of every device in vendors' ESI files, against Python's own XML and formatting."""

import re
import struct
import xml.etree.ElementTree as ElementTree

from harness import DATA, CliTest, main

WATCHDOG_OF_AN_EL7201 = "00e0211c02000581f4f3b6ba4f7e772e060000000600000005000000"


def message(text_id, values):
    header = struct.pack("<IBBHQ", 0xE000, 0, len(values), text_id, 0)
    return (header + b"".join(struct.pack("<HH", 6, value) for value in values)).hex()


def texts_of(device, language):
    texts = {}
    for each in device.iter("DiagMessage"):
        text = each.findtext(f"MessageText[@LcId='{language}']", "").strip()
        if text:
            texts[int(each.findtext("TextId").replace("#x", "0x"), 0)] = text
    return texts


class Vendors(CliTest):
    def test_every_text(self):
        values = (1000, 2748, 3, 4, 5, 6)
        checked = 0
        for path in sorted((DATA / "esi").glob("*.xml")):
            for device in ElementTree.parse(path).iter("Device"):
                kind = device.find("Type")
                choice = ["--device", kind.text, "--revision", kind.get("RevisionNo", "0")]
                texts = texts_of(device, 1031)
                if not texts:
                    continue
                lines = "\n".join(message(text_id, values) for text_id in texts)
                found = self.json(
                    "ecat-diag", "--history", "--esi", path, "--lang=de", *choice, input=lines
                )
                for text, each in zip(texts.values(), found["messages"], strict=True):
                    places = len(re.findall("%", text.replace("%%", "")))
                    self.assertEqual(each["text"], text % values[:places])
                    checked += 1
        self.assertGreater(checked, 400)

    def test_a_real_message(self):
        esi = DATA / "esi/Beckhoff-EJ7xxx.xml"
        found = self.json("ecat-diag", WATCHDOG_OF_AN_EL7201, "--esi", esi)
        self.assertEqual(found["text"], "PD-Watchdog")

    def test_an_io_link_event(self):
        esi = DATA / "esi/Beckhoff-EP6xxx.xml"
        found = self.json("ecat-diag", message(1, (2, 0xE4, 0x4210)), "--esi", esi)
        self.assertEqual(
            found["text"],
            "IO-Link Master Port 2:  Eventqualifier = 0xE4 0x4210 (temperature too high)",
        )


if __name__ == "__main__":
    main(needs_data=True)

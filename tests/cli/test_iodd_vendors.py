"""Real IODDs and the official definitions, each read a second time here for what to expect."""

import re
import struct
import xml.etree.ElementTree as ET

from harness import DATA, CliTest, main
from iodd_files import TANK, TANK_TEXT, changed

STANDARDS = DATA / "standards/iodd"
SCHEMAS = STANDARDS / "schemas"
XSI_TYPE = "{http://www.w3.org/2001/XMLSchema-instance}type"


def real(pattern):
    return sorted(DATA.glob(f"iodd/**/{pattern}"))


def definition(root, owner):
    reference = owner.find("{*}DatatypeRef")
    if reference is not None:
        return root.find(f".//{{*}}Datatype[@id='{reference.get('datatypeId')}']")
    return next(child for child in owner if child.tag.endswith("Datatype"))


def bits_of(node):
    fixed = {"BooleanT": 1, "Float32T": 32, "TimeT": 64, "TimeSpanT": 64}
    if node.get("fixedLength"):
        return 8 * int(node.get("fixedLength"))
    return fixed.get(node.get(XSI_TYPE)) or int(node.get("bitLength"))


def items_of(root, variable):
    """Subindex, bit offset, type and default of each item."""
    node = definition(root, variable)
    if node.get(XSI_TYPE) == "RecordT":
        infos = variable.findall("{*}RecordItemInfo")
        defaults = {info.get("subindex"): info.get("defaultValue") for info in infos}
        return [(int(item.get("subindex")), int(item.get("bitOffset")), definition(root, item),
                 defaults.get(item.get("subindex"))) for item in node.findall("{*}RecordItem")]
    default = variable.get("defaultValue")
    if node.get(XSI_TYPE) == "ArrayT":
        element, count = definition(root, node), int(node.get("count"))
        return [(n, (count - n) * bits_of(element), element, default) for n in range(1, count + 1)]
    return [(0, 0, node, default)]


def pattern_of(node, text):
    kind, bits = node.get(XSI_TYPE), bits_of(node)
    if kind == "BooleanT":
        return int(text in ("true", "1"))
    if kind == "Float32T":
        return int.from_bytes(struct.pack(">f", float(text)), "big")
    if kind in ("StringT", "OctetStringT"):
        octets = text.encode() if kind == "StringT" else bytes(int(x, 16) for x in text.split(","))
        return int.from_bytes(octets.ljust(bits // 8, b"\0"), "big")
    return int(text) % (1 << bits)


class Vendors(CliTest):
    def test_every_default_is_packed_as_its_file_says(self):
        compared = 0
        for path in real("*IODD1*[0-9].xml"):
            root = ET.parse(path).getroot()
            ours = {v["id"]: v for v in self.json("iodd", "info", path)["variables"]}
            for variable in root.findall(".//{*}Variable"):
                found = ours[variable.get("id")]
                image = int(found["defaultOctets"].ljust(2 * found["length"], "0"), 16)
                for subindex, offset, node, default in items_of(root, variable):
                    if default is not None and not node.get(XSI_TYPE).startswith("Time"):
                        self.assertEqual(image >> offset & (1 << bits_of(node)) - 1,
                                         pattern_of(node, default), (path, found["id"], subindex))
                        compared += 1
        self.assertGreater(compared, 1000)

    def test_checks_pass_and_stamps_match(self):
        changed_since = []
        for path in real("*IODD1*[0-9].xml") + real("*.zip"):
            schemas = ["--schemas", SCHEMAS] if "IODD1.1" in path.name else []
            findings = self.json("iodd", "check", path, *schemas)["findings"]
            changed_since += [f["file"] for f in findings if f["rule"] == "stamp"]
        for file in changed_since:
            self.assertRegex(file, "Pepperl-Fuchs.*20131029")

    def test_the_example_is_valid_and_a_wrong_one_is_not(self):
        self.iolab("iodd", "check", TANK, "--schemas", SCHEMAS, "--strict")
        wrong = self.file("a.xml", changed("<Wire3/>", '<Wire3 color="RD"/>'))
        findings = self.json("iodd", "check", wrong, "--schemas", SCHEMAS, status=1)["findings"]
        self.assertTrue(any(f["rule"] == "schema" and "Wire3" in f["message"] for f in findings))

    def test_link_settings_of_old_files(self):
        turck = self.json("iodd", "info", real("Turck-LI100*.xml")[0])
        self.assertEqual((turck["minCycleTimeUs"], turck["mSequenceCapability"]), (2300, 1))
        balluff = self.json("iodd", "info", real("Balluff-BAW*.xml")[0])
        self.assertEqual((balluff["revision"], balluff["isdu"]), ("1.0", True))
        self.assertFalse(self.json("iodd", "info", real("Siemens-K20*.xml")[0])["isdu"])

    def test_process_data(self):
        def first(pattern, *arguments):
            value = self.json("iodd", "decode", real(pattern)[0], *arguments)["values"][0]
            return value["name"], value["raw"], value["value"], value["unit"]

        self.assertEqual(first("ifm-000174*.zip", "--pd-in", "0641"), ("Distance", 100, 100, "cm"))
        self.assertEqual(first("ifm-000174*.zip", "--pd-in", "0641", "--lang", "de")[0], "Abstand")
        # Scaled only in a menu, under the condition of the unit.
        _, raw, value, unit = first("Turck-TTM*.xml", "--pd-in", "4e20")
        self.assertEqual((raw, unit), (10000, "°C"))
        self.assertAlmostEqual(value, 10000 * 0.03110644916 - 289.6325099)

    def test_our_standard_variables_are_the_official_ones(self):
        for version, namespace in ("1.1", "2010/10"), ("1.0.1", "2009/11"):
            root = ET.parse(STANDARDS / f"IODD-StandardDefinitions{version}.xml").getroot()
            official = root.findall(".//{*}Variable")
            references = "".join(f'<StdVariableRef id="{v.get("id")}"/>' for v in official)
            events = root.findall(".//{*}Event")
            codes = "".join(f'<StdEventRef code="{event.get("code")}"/>' for event in events)
            text = re.sub("(?s)(?<=<VariableCollection>).*(?=</VariableC)", references, TANK_TEXT)
            text = re.sub("(?s)(?<=<EventCollection>).*(?=</EventC)", codes, text)
            info = self.json("iodd", "info", self.file("a.xml", text.replace("2010/10", namespace)))
            self.assertEqual([event["type"] for event in info["events"]],
                             [event.get("type").lower() for event in events])
            self.assertEqual(len(info["variables"]), len(official))
            for ours, theirs in zip(info["variables"], official):
                self.assertEqual(
                    (ours["id"], ours["index"], ours["access"], ours["dynamic"]),
                    (theirs.get("id"), int(theirs.get("index")), theirs.get("accessRights"),
                     theirs.get("dynamic") == "true"))
                if ours["index"] not in (40, 41):
                    self.assertEqual(
                        [(i["subindex"], i["bitOffset"], i["type"], i["bitLength"])
                         for i in ours["items"]],
                        [(n, offset, node.get(XSI_TYPE), bits_of(node))
                         for n, offset, node, _ in items_of(root, theirs)])


main(needs_data=True)

"""The main job on every real IODD, judged by a reading of the XML that shares no code with ours."""

import re
import struct
import zipfile
from xml.etree import ElementTree

from harness import DATA, CliTest, main

XSI_TYPE = "{http://www.w3.org/2001/XMLSchema-instance}type"
MAIN_FILE = re.compile(r"IODD1\.[01](\.1)?\.(xml|zip)$")


def parse(path):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            return ElementTree.fromstring(archive.read(next(filter(MAIN_FILE.search, archive.namelist()))))
    return ElementTree.parse(path).getroot()


def type_of(root, element):
    reference = element.find("{*}DatatypeRef")
    if reference is not None:
        return root.find(f".//{{*}}Datatype[@id='{reference.get('datatypeId')}']")
    return next((child for child in element if child.tag.endswith("Datatype")), None)


def stated_defaults(root):
    """(index, subindex, type, text) of each vendor's variable and item that states a default."""
    for variable in root.iterfind(".//{*}Variable"):
        datatype = type_of(root, variable)
        if variable.get("accessRights") == "wo" or datatype is None:
            continue
        index = int(variable.get("index"))
        if "defaultValue" in variable.attrib and datatype.get(XSI_TYPE) != "ArrayT":
            yield index, 0, datatype.get(XSI_TYPE), variable.get("defaultValue")
        for info in variable.iterfind("{*}RecordItemInfo[@defaultValue]"):
            item = datatype.find(f"{{*}}RecordItem[@subindex='{info.get('subindex')}']")
            if type_of(root, item) is not None:
                kind = type_of(root, item).get(XSI_TYPE)
                yield index, int(info.get("subindex")), kind, info.get("defaultValue")


def as_float32(number):
    return struct.pack(">f", float(number))


class Vendors(CliTest):
    def check_default(self, kind, text, value):
        if kind == "StringT":
            self.assertEqual(value["value"], text)
        elif kind == "BooleanT":
            self.assertEqual(value["value"], text in ("true", "1"))
        elif kind == "Float32T":
            self.assertEqual(as_float32(value["raw"]), as_float32(text))
        elif kind == "OctetStringT":
            self.assertEqual(value["raw"], bytes(int(octet, 16) for octet in text.split(",")).hex())
        elif kind in ("UIntegerT", "IntegerT"):
            self.assertEqual(int(value["raw"]), int(text))
        else:
            return 0
        return 1

    def test_every_description_reaches_operate_and_reads_back_its_defaults(self):
        paths = sorted(path for path in (DATA / "iodd").rglob("*") if MAIN_FILE.search(path.name))
        checked = 0
        for path in paths:
            with self.subTest(path.name):
                root = parse(path)
                identity = root.find(".//{*}DeviceIdentity")
                report = self.json("sim", path, "--read", "all")
                self.assertEqual(
                    [report[key] for key in ("state", "retries", "vendorId", "deviceId")],
                    ["OPERATE", 0, int(identity.get("vendorId")), int(identity.get("deviceId"))])
                values = {(result["index"], value["subindex"]): value
                          for result in report["results"] for value in result["values"]}
                for index, subindex, kind, text in stated_defaults(root):
                    checked += self.check_default(kind, text, values[index, subindex])
        print(f"{len(paths)} descriptions, {checked} stated defaults")
        self.assertGreater(len(paths), 50)
        self.assertGreater(checked, 1000)


main(needs_data=True)

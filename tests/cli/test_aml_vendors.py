"""iolab aml on every vendor's description, against the CAEX schemas and DD2AML's results."""

import subprocess
import zipfile
from pathlib import Path

from aml_files import ESI_RULES, AmlTest, device, parse, value
from harness import DATA, main

SCHEMAS = {"2.15": "CAEX_ClassModel_V2.15.xsd", "3.0": "CAEX_ClassModel_V.3.0.xsd"}
# Beyond these, the counts of a folder would pass with nothing in it.
LEAST = {"iodd": 54, "gsdml": 8, "cspp": 4, "esi": 2}


def paths(node, above=""):
    """Those of the elements, and of the attributes that have a value."""
    for child in node:
        if child.get("Name") and (len(child) > 1 or child.findtext("Value")):
            yield f"{above}/{child.get('Name')}"
            yield from paths(child, f"{above}/{child.get('Name')}")


class Vendors(AmlTest):
    def convert_all(self, version, *options):
        for folder, least in LEAST.items():
            target = self.scratch / version / folder
            result = self.json("aml", DATA / folder, "-o", target, "-v", version, "--rules", ESI_RULES, *options)
            self.assertGreaterEqual(result["converted"], least)
            self.assertEqual([text for text in result["warnings"] if "no picture" not in text], [])
            yield from ((Path(each["source"]), Path(each["output"])) for each in result["files"] if "output" in each)

    def check_schema(self, version):
        schema = DATA / "standards/caex" / SCHEMAS[version]
        files = list((self.scratch / version).rglob("*.aml"))
        done = subprocess.run(["xmllint", "--noout", "--stream", "--schema", schema, *files], capture_output=True, text=True, check=False)
        self.assertEqual((done.returncode, done.stderr.count(" validates")), (0, len(files)), done.stderr[-2000:])

    def test_packages_in_caex_3_lose_nothing(self):
        for source, output in self.convert_all("3.0"):
            with self.subTest(source):
                root = self.check_package(output)
                output.with_suffix(".aml").write_bytes(self.aml)
                self.check_nothing_lost(self.file("source.xml", self.parts[source.name]), root)
        self.check_schema("3.0")

    def test_files_in_caex_2(self):
        for source, output in self.convert_all("2.15", "--plain"):
            with self.subTest(source):
                self.check_file(output)
        self.check_schema("2.15")

    def test_the_official_schemas_are_found(self):
        for pattern in ("iodd/community/*-04-*1.1.xml", "gsdml/*Small*/*.xml", "cspp/*BNI*/*.cspp"):
            (source,) = DATA.glob(pattern)
            self.convert(source, "--schemas", DATA / "standards")
            self.assertNotIn("not validated", self.messages)
            wrong = self.file("wrong.xml", source.read_bytes().replace(b"</", b"<Stray/></", 1))
            self.assertRegex(self.refusal("aml", wrong, "-s", "--schemas", DATA / "standards"), r"wrong.xml:\d+: against")

    def test_the_names_of_dd2aml_are_kept(self):
        for reference in (DATA / "aml-reference").glob("*.amlx"):
            with self.subTest(reference), zipfile.ZipFile(reference) as package:
                (name,) = [name for name in package.namelist() if name.endswith(".aml")]
                (source,) = [name for name in package.namelist() if name.endswith((".xml", ".cspp")) and name[0] != "["]
                (original,) = DATA.rglob(source)
                theirs = set(paths(device(parse(package.read(name)))))
                ours = set(paths(device(self.convert(original))))
                # It gives every variable the items of the first, and the commIfInfo the input's name.
                faults = ("/RecordItem", "/CommIf Input/")
                self.assertEqual({path for path in theirs - ours if not any(part in path for part in faults)}, set())

    def test_values_from_a_vendors_zip(self):
        sensor = device(self.convert(DATA / "iodd/vendor/ifm-000174-20210526-IODD1.1.zip"))
        self.assertEqual(value(sensor, "DeviceIdentity/VendorId"), "310")
        self.assertEqual(value(sensor, "DeviceIdentity/DeviceId"), str(0x174))
        self.assertEqual(self.messages, "")


main(needs_data=True)

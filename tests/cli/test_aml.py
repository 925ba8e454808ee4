"""iolab aml: what comes out, for descriptions of our own."""

import os
import pty
import shutil
import subprocess
import zipfile
from pathlib import Path

from aml_files import CSPP, GSDML, IODD, AmlTest, device, find, links, parse, value
from harness import IOLAB, main

os.environ.pop("SOURCE_DATE_EPOCH", None)
OWN_IODDS = [*Path("examples").glob("*IODD1.1.xml"), Path("tests/host/iodd/types-IODD1.1.xml")]


class Content(AmlTest):
    def test_nothing_is_lost_in_either_version(self):
        for source in (*OWN_IODDS, GSDML, CSPP):
            for version in ("2.15", "3.0"):
                with self.subTest(source=source, version=version):
                    root = self.convert(source, "--caex", version)
                    self.assertEqual(root.get("SchemaVersion"), version)
                    self.check_nothing_lost(source, root)
                    self.assertEqual(self.parts[source.name], source.read_bytes())

    def test_each_version_has_its_header(self):
        old = self.convert(IODD, "--caex", "2.15")
        self.assertEqual(old.findtext("AdditionalInformation/WriterHeader/WriterName"), "iolab")
        new = self.convert(IODD)
        self.assertEqual([node.tag for node in new[:2]], ["SuperiorStandardVersion", "SourceDocumentInformation"])
        self.assertIn(b'xmlns="http://www.dke.de/CAEX"', self.aml)

    def test_iodd(self):
        root = self.convert(IODD)
        self.assertEqual(self.messages, "")
        self.assertEqual(len(links(root)), 4)  # itself, the logo, the picture and the icon
        tank = device(root)
        self.assertEqual(find(tank, "DeviceIdentity/VendorId").get("AttributeDataType"), "xs:integer")
        standard = find(tank, "DeviceFunction/VariableCollection/StdVariableRef/V_VendorName")
        self.assertEqual([value(standard, name) for name in ("index", "accessRights", "xsi:type")], ["16", "ro", "StringT"])
        self.assertIn("°C", [node.findtext("Value") for node in root.iterfind(".//*[@Name='unit']")])
        self.assertEqual(value(tank, "IO-Link Device Port/Wire1/Pin1/function"), "L+")

    def test_language_files(self):
        for source, name, text, path in (
            (IODD, "-it.xml", '<ExternalTextDocument><Language xml:lang="it"><Text id="T" value="Füllstand"/></Language>', "ExternalTextCollection/it/T"),
            (GSDML, "-Text-fr.xml", '<ExternalTextDocument xml:lang="fr"><Text TextId="T" Value="Füllstand"/>', "ExternalTextList/fr/T"),
            (GSDML, "-Text-es.xml", '<ExternalTextDocument xml:lang="es"><Text TextId="T" Value="Füllstand"/>', "ExternalTextList/es/T"),
        ):
            self.file(("es/" if "-es" in name else "") + source.stem + name, text + "</ExternalTextDocument>")
            root = self.convert(shutil.copy(source, self.scratch))
            self.assertEqual(value(device(root), path), "Füllstand")
            self.assertIn(source.stem + name, links(root))

    def test_gsdml(self):
        self.file("gsdml-rack.BMP", b"BM")
        root = self.convert(shutil.copy(GSDML, self.scratch))
        rack = device(root)
        self.assertEqual(rack.get("Name"), "Rack head")
        channel = "ModuleList/Analog/VirtualSubmoduleList/Channel/"
        for path, expected in {
            "DeviceIdentification/OrderNumber": "0815",
            "DeviceIdentification/ProductText": 'Inputs & "outputs" <24 V>',
            "GSDML/GSDML 2.35/refURI": GSDML.name,
            "PhysicalInterfaces/Port 1/SubslotNumber": "32769",
            "LogicalInterface/X1/ApplicationRelations/TimingProperties/SendClock": "32 64",
            "DeviceSymbol/ExternalDataReference/refURI": "gsdml-rack.BMP",
            "DeviceAccessPointList/FibreHead/DeviceIdentification/DeviceName": "Rack head for fibre",
            channel + "IOData/Input/Temperature in °C/DataType": "Integer16",
            channel + "RecordDataList/Settings/Filter/AllowedValues": "0..1",
            channel + "RecordDataList/Settings/Reserved (2)/ByteOffset": "2",
            "ValueList/Filter/Assignments/on/Content": "1",
            "ChannelDiagList/Open circuit/Help": "Check the sensor.\nThen the cable.",
            "ExternalTextList/de/T_Open": "Leitungsbruch",
        }.items():
            self.assertEqual(value(rack, path), expected)

    def test_an_id_may_have_runs_of_spaces(self):
        text = GSDML.read_text(encoding="utf-8").replace('"T_Head"', '"Head  of   rack"')
        self.assertEqual(device(self.convert(self.file("rack.xml", text))).get("Name"), "Rack head")
        self.assertNotIn("no text", self.messages)

    def test_cspp(self):
        self.file("valve.ico", b"icon")
        valve = device(self.convert(shutil.copy(CSPP, self.scratch)))
        self.assertEqual(self.parts["valve.ico"], b"icon")
        for path, expected in {
            "File Information/ModDate/Datatype": "STRING(10)",
            "Device Information/DeviceModel/Value": "Valve island",
            "Device Information/SpecList/Value/item 2": "24 V",
            "CommIf Information/CommIf Output/RY0/Access": "RF",
            "CommIf Information/CommIf Command/Flush/Argument": "FlushArguments",
            "CommIf Information/FlushArguments/Duration/Range/enumRefItem": "Durations",
            "Block Information/Block Parameter/Pressure/Range": "[1,10]",
        }.items():
            self.assertEqual(value(valve, path), expected)


class Repeatability(AmlTest):
    def test_the_same_bytes_whatever_the_place_the_name_and_the_zone(self):
        copy = self.file("elsewhere/" + CSPP.name, CSPP.read_bytes())
        for suffix in (".aml", ".amlx"):
            one, other = self.scratch / ("one" + suffix), copy.with_name("other" + suffix)
            self.iolab("aml", CSPP, "-o", one, env={**os.environ, "TZ": "AAA-13"})
            self.iolab("aml", copy, "-o", other, env={**os.environ, "TZ": "BBB+11"})
            self.assertEqual(one.read_bytes(), other.read_bytes())

    def test_ids_come_from_the_content(self):
        def first_id(text):
            return device(self.convert(self.file("valve.cspp", text))).get("ID")

        text = CSPP.read_text()
        self.assertEqual(first_id(text), first_id(text.replace("\n", "\r\n\t")))
        self.assertNotEqual(first_id(text), first_id(text.replace("24 V", "12 V")))

    def test_the_time_is_the_descriptions_or_source_date_epoch(self):
        self.assertEqual(self.convert(CSPP)[1].get("LastWritingDateTime"), "2026-12-19T00:00:00Z")
        root = self.convert(CSPP, env={**os.environ, "SOURCE_DATE_EPOCH": "1700000000"})
        self.assertEqual(root[1].get("LastWritingDateTime"), "2023-11-14T22:13:20Z")
        with zipfile.ZipFile(self.scratch / "converted.amlx") as package:
            self.assertEqual({part.date_time[:3] for part in package.infolist()}, {(2023, 11, 14)})
        message = self.refusal("aml", CSPP, "-s", env={**os.environ, "SOURCE_DATE_EPOCH": "soon"})
        self.assertIn("SOURCE_DATE_EPOCH", message)


class Places(AmlTest):
    def test_flags_of_dd2aml(self):
        text = self.iolab("aml", "-i", IODD, "-s", "-n", "-v", "2").stdout
        self.assertEqual(parse(text).get("SchemaVersion"), "2.15")
        copy = shutil.copy(CSPP, self.scratch)
        self.iolab("aml", "--input", copy, "--version", "3")
        self.assertEqual(self.check_package(self.scratch / "valve.amlx").get("SchemaVersion"), "3.0")

    def test_bad_usage(self):
        self.assertIn("expected one", self.refusal("aml"))
        self.assertIn("2.15 and 3.0", self.refusal("aml", IODD, "-s", "--caex", "4"))
        self.assertIn(".amlx", self.refusal("aml", IODD, "-o", self.scratch / "out.txt"))
        self.assertIn("--string", self.refusal("aml", IODD, "-s", "-o", self.scratch / "out.aml"))

    def test_plain_aml_gets_its_files_and_replaces_none(self):
        logo = self.file("iolab-logo.png", b"somebody else's")
        self.iolab("aml", IODD, "-o", self.scratch / "tank.aml")
        (link,) = [link for link in links(self.check_file(self.scratch / "tank.aml")) if "logo" in link]
        self.assertEqual(logo.read_bytes(), b"somebody else's")
        self.assertEqual((self.scratch / link).read_bytes(), Path("examples/iolab-logo.png").read_bytes())

    def folder(self):
        self.file("in/a/broken.xml", "<IODevice>\n<a></b>\n</IODevice>")
        self.file("in/b/valve.cspp", CSPP.read_bytes())
        self.file("in/b/valve.xml", GSDML.read_bytes())
        self.file("in/notes.xml", "<notes/>")
        with zipfile.ZipFile(self.scratch / "in/vendor.zip", "w") as package:
            package.write(IODD, "../../tank.xml")
            package.write(GSDML, "gsd/rack.xml")
        return self.scratch / "in"

    def test_one_bad_file_does_not_stop_a_folder(self):
        folder, out = self.folder(), self.scratch / "in/out"
        for _ in range(2):  # the second run must not take up the results of the first
            result = self.json("aml", folder, "-o", out, "--plain", status=2)
            self.assertEqual([result[name] for name in ("converted", "failed", "skipped")], [4, 1, 1])
        self.assertIn("broken.xml:2: not well-formed", result["files"][0]["error"])
        made = sorted(self.scratch.rglob("*.aml"))
        self.assertEqual(made, [out / name for name in ("b/valve-2.aml", "b/valve.aml", "vendor/rack.aml", "vendor/tank.aml")])
        for path in made:
            self.check_file(path)

    def test_a_terminal_is_shown_the_progress(self):
        ours, theirs = pty.openpty()
        command = [IOLAB, "aml", self.folder(), "-o", self.scratch / "out"]
        subprocess.run(command, stdout=subprocess.DEVNULL, stderr=theirs, check=False)
        shown = b""
        while b"converted" not in shown:
            shown += os.read(ours, 4096)
        os.close(ours)
        os.close(theirs)
        self.assertIn(b"3 of 5 files", shown)

    def test_a_broken_file_beside_the_description_is_told(self):
        with zipfile.ZipFile(self.scratch / "a.zip", "w") as package:
            package.write(CSPP, "old.cspp")
            package.writestr("new.cspp", "<profile>")
        self.convert(package.filename)
        self.assertIn("a.zip/new.cspp:1: the file is cut off", self.messages)

    def test_a_zip_of_several_is_told_apart(self):
        packed = self.folder() / "vendor.zip"
        self.assertIn("gsd/rack.xml", self.refusal("aml", packed, "-s"))
        self.assertEqual(device(self.convert(packed / "gsd/rack.xml")).get("Name"), "Rack head")
        self.assertEqual(self.json("aml", packed, "-o", f"{self.scratch}/out/")["converted"], 2)


main()

"""Reads AML and AMLX with Python's own XML and zip readers, and checks what must always hold."""

import re
import xml.etree.ElementTree as ET
import zipfile
from collections import Counter
from pathlib import Path

from harness import CliTest

GSDML = Path("tests/host/aml/GSDML-V2.35-iolab-Rack-20261220.xml")
CSPP = Path("tests/host/aml/valve.cspp")
IODD = Path("examples/iolab-TankSensor-20261220-IODD1.1.xml")
ESI_RULES = Path("share/aml/esi.xsl")
RELATIONSHIP = "http://schemas.automationml.org/container/relationship/"
UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")

# What a conversion marks with a role or a semantic of the same name, by the source's root.
COUNTED = {
    "IODevice": """DeviceVariant Variable StdVariableRef StdSingleValueRef RecordItemInfo Condition
        ProcessDataIn ProcessDataOut ProcessDataInfo ProcessDataRecordItemInfo Event StdEventRef
        ErrorType StdErrorTypeRef Menu MenuRef VariableRef RecordItemRef Button""",
    "ISO15745Profile": """ModuleItem SubmoduleItem VirtualSubmoduleItem PortSubmoduleItem Ref Assign
        InterfaceSubmoduleItem ModuleItemRef DataItem BitDataItem ParameterRecordDataItem ValueItem
        ChannelDiagItem ExtChannelDiagItem SystemDefinedChannelDiagItem UnitDiagTypeItem""",
    "profile": """block blockInputMember blockOutputMember blockParameterMember commIf struct enum
        commIfInputMember commIfOutputMember commIfParameterMember commIfCommandMember structMember
        enumMember commandArgument commandArgumentMember messageMember deviceInfoMember""",
    "EtherCATInfo": "Device Module Object SubItem RxPdo TxPdo Entry DiagMessage Slot",
}


def parse(content):
    root = ET.fromstring(content)
    for node in root.iter():
        node.tag = node.tag.rpartition("}")[2]
    return root


def find(node, path):
    """The object at a path of names, such as "DeviceIdentity/VendorId"."""
    for name in path.split("/"):
        names = {child.get("Name"): child for child in node}
        assert name in names, f"no {name!r} of {path!r} among {list(names)}"
        node = names[name]
    return node


def value(node, path):
    return find(node, path).findtext("Value")


def device(root):
    return root.find("SystemUnitClassLib[@Name='ComponentSystemUnitClassLib']/SystemUnitClass")


def links(root):
    return {node.findtext("Value") for node in root.iterfind(".//Attribute[@Name='refURI']")}


def class_paths(node, tag, above):
    for child in node.findall(tag):
        path = f"{above}/{child.get('Name')}"
        yield path
        yield from class_paths(child, tag, path)


def kinds(root):
    marks = [node.get("RefRoleClassPath") for node in root.iter("SupportedRoleClass")]
    marks += [node.get("CorrespondingAttributePath") for node in root.iter("RefSemantic")]
    return Counter(re.split("[/:]", mark)[-1] for mark in marks)


def expected_kinds(source):
    """The count of each kind in an IODD's types, where a reference stands for what it names."""
    types = {node.get("id"): node for node in source.iterfind(".//DatatypeCollection/Datatype")}

    def count(node, tag):
        if node.tag == "DatatypeRef" and node.get("datatypeId") in types:
            return count(types[node.get("datatypeId")], tag)
        return (node.tag == tag) + sum(count(child, tag) for child in node)

    return {tag: count(source, tag) for tag in ("SingleValue", "ValueRange", "RecordItem")}


def facts(node):
    """Every value that a source has, in an attribute or as text."""
    for each in node.iter():
        texts = [text for name, text in each.items() if not name.endswith("chemaLocation")]
        yield from (" ".join(text.split()) for text in [*texts, each.text or ""])


class AmlTest(CliTest):
    def convert(self, source, *options, **keywords):
        """The checked AML of a source, by way of a package."""
        target = self.scratch / "converted.amlx"
        self.messages = self.iolab("aml", source, "-o", target, *options, **keywords).stderr
        return self.check_package(target)

    def check_aml(self, root, has_file):
        for kind, users, reference in (
            ("InterfaceClass", ("ExternalInterface", "InterfaceClass"), "RefBaseClassPath"),
            ("RoleClass", ("RoleClass",), "RefBaseClassPath"),
            ("RoleClass", ("SupportedRoleClass",), "RefRoleClassPath"),
        ):
            libraries = root.findall(kind + "Lib")
            known = {path for lib in libraries for path in class_paths(lib, kind, lib.get("Name"))}
            used = {node.get(reference) for user in users for node in root.iter(user)}
            self.assertEqual(used - known - {None}, set())
        ids = []
        for node in root.iter():
            if len(node) > 1:
                names = [child.get("Name") for child in node if "Name" in child.attrib]
                self.assertTrue(len(set(names)) == len(names) and all(names), names)
            if node.tag in ("SystemUnitClass", "InternalElement", "ExternalInterface"):
                ids.append(node.get("ID"))
        self.assertTrue(all(map(UUID.fullmatch, ids)) and len(set(ids)) == len(ids))
        self.assertTrue(all(node.get("AttributeDataType") for node in root.iter("Attribute")))
        self.assertEqual([link for link in links(root) if not has_file(link)], [])
        return root

    def check_file(self, path):
        return self.check_aml(parse(path.read_bytes()), lambda link: (path.parent / link).is_file())

    def check_package(self, path):
        with zipfile.ZipFile(path) as package:
            self.assertIsNone(package.testzip())
            self.parts = {name: package.read(name) for name in package.namelist()}
            self.assertEqual(len({name.lower() for name in self.parts}), len(package.namelist()))
        types = {
            node.get("Extension").lower(): node.get("ContentType")
            for node in parse(self.parts["[Content_Types].xml"])
        }
        self.assertEqual(types["aml"], "model/vnd.automationml+xml")
        self.assertLessEqual({name.rpartition(".")[2].lower() for name in self.parts}, {*types, "xml"})
        related = {node.get("Target")[1:]: node.get("Type") for node in parse(self.parts["_rels/.rels"])}
        self.assertEqual(set(related), {name for name in self.parts if not name.startswith(("_rels/", "["))})
        (name,) = [name for name in related if related[name] == RELATIONSHIP + "RootDocument"]
        self.aml = self.parts[name]
        return self.check_aml(
            parse(self.aml), lambda link: related.get(link) == RELATIONSHIP + "AnyContent"
        )

    def check_nothing_lost(self, path, root):
        source = parse(path.read_bytes())
        tags = Counter(node.tag for node in source.iter())
        expected = {tag: tags[tag] for tag in COUNTED[source.tag].split()}
        if source.tag == "IODevice":
            expected.update(expected_kinds(source))
            # Both directions of a layout have its condition.
            expected["Condition"] += len(source.findall(".//ProcessData[Condition][ProcessDataIn][ProcessDataOut]"))
        found = kinds(root)
        self.assertEqual({tag: found[tag] for tag in expected}, expected)

        kept = {" ".join((node.text or "").split()) for node in root.iter("Value")}
        kept |= {node.get("Name") for node in root.iter()}
        if source.tag == "EtherCATInfo":  # a group is kept with the devices that are in it
            source = source.find("Descriptions/Devices")
        self.assertEqual(set(facts(source)) - kept - {""}, set())

"""iolab aml --rules: a further format with no C, and what rules cannot do."""

import re
import select
import socket
from pathlib import Path

from aml_files import CSPP, ESI_RULES, AmlTest, device, find, value
from harness import main

RULES = """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:aml="urn:iolab:aml:1" xmlns:saxon="http://icl.com/saxon" extension-element-prefixes="saxon">
  {}<aml:format name="Test" root="profile"/>
  <xsl:template match="/"><Devices><Device name="D">{}</Device></Devices></xsl:template>
</xsl:stylesheet>"""

ESI = """<EtherCATInfo><Vendor><Id>#x42</Id><Name>iolab</Name></Vendor><Descriptions><Devices>
  <Device><Type ProductCode="#x1" RevisionNo="#x2">Lamp</Type><Name LcId="1033">A lamp</Name>
    <RxPdo Sm="2"><Index>#x1600</Index><Name>Outputs</Name>
      <Entry><Index>#x7000</Index><BitLen>8</BitLen><Name>Colour</Name></Entry></RxPdo></Device>
  <Device><Type>Horn</Type></Device>
</Devices></Descriptions></EtherCATInfo>"""


class Rules(AmlTest):
    def rules(self, body, top=""):
        return self.file("rules.xsl", RULES.format(top, body))

    def refused(self, body, top=""):
        return self.refusal("aml", CSPP, "-s", "--rules", self.rules(body, top))

    def test_esi_is_a_fourth_format(self):
        source = self.file("lamp.xml", ESI)
        self.assertIn("no rules were given for <EtherCATInfo>", self.refusal("aml", source, "-s"))
        root = self.convert(source, "--rules", ESI_RULES)
        self.check_nothing_lost(source, root)
        self.assertEqual(value(device(root), "#x1600 Outputs/Colour/BitLen"), "8")

    def test_esi_with_pdos_that_are_defined_once(self):
        pdos = '<Pdos><Pdo RefName="Bit"><Entry><BitLen>1</BitLen><Name>On</Name></Entry></Pdo></Pdos>'
        text = ESI.replace("</Devices>", "</Devices>" + pdos).replace("</RxPdo>", '</RxPdo><TxPdo Ref="Bit" Chn="3"/>')
        lamp = device(self.convert(self.file("lamp.xml", text), "--rules", ESI_RULES))
        self.assertEqual(value(lamp, "Bit 3/On/BitLen"), "1")

    def test_esi_with_only_modules(self):
        text = """<EtherCATModule><Vendor><Id>66</Id></Vendor>
            <Modules><Module><Type ModuleIdent="#x7">4DI</Type></Module></Modules></EtherCATModule>"""
        module = device(self.convert(self.file("modules.xml", text), "--rules", ESI_RULES))
        self.assertEqual(value(module, "DeviceIdentification/ModuleIdent"), "#x7")

    def test_the_example_in_the_manual(self):
        source, rules = re.findall("```xml\n(.*?)```", Path("docs/aml.md").read_text(), re.S)
        root = self.convert(self.file("lamp.xml", source), "--rules", self.file("lamp.xsl", rules))
        self.assertEqual(find(device(root), "Power").get("Unit"), "W")
        self.assertEqual(value(device(root), "Socket/type"), "E27")

    def test_children_are_put_in_order_and_typed_by_what_fits(self):
        body = """<Element name="a" role="Mine/Thing/Small"/><Interface name="a" class="Plugs/M12"/>
            <Attribute name="a (2)" type="xs:integer xs:double" value=" 1.5e3 "/>
            <Attribute name="a" type="xs:integer" value="0x10"/>"""
        made = device(self.convert(CSPP, "--rules", self.rules(body)))
        self.assertEqual(
            [(node.tag, node.get("Name"), node.get("AttributeDataType")) for node in made],
            [("Attribute", "a (2)", "xs:double"), ("Attribute", "a", "xs:string"),
             ("ExternalInterface", "a (3)", None), ("InternalElement", "a (4)", None)],
        )

    def test_wrong_rules_are_told_why(self):
        for body, expected in {
            "<Thing/>": "<Thing> cannot be in <Device>",
            '<Element role="Alone"/>': '"Alone" is not like Library/Class',
            '<File href="other.png"/>': '"other.png" is not from aml:source()',
            '<Attributes of="{aml:handle()}"/>': "needs the aml:handle() of an element",
            '<xsl:value-of select="1 +"/>': "line 4",
            '<xsl:value-of select="aml:absent()"/>': "absent",
            '<xsl:message terminate="yes">not today</xsl:message>': "not today",
            '<xsl:apply-templates select="/"/>': "recursion",
        }.items():
            with self.subTest(body):
                self.assertIn(expected, self.refused(body))
        self.assertIn("<aml:format", self.refusal("aml", CSPP, "-s", "--rules", CSPP))

    def test_rules_reach_no_file_and_no_network(self):
        other = self.file("other.xml", "<a>private</a>")
        with socket.create_server(("127.0.0.1", 0)) as server:
            for target in (other, f"file://{other}", f"http://127.0.0.1:{server.getsockname()[1]}/a"):
                for body, top in (
                    (f"""<Attribute name="a" value="{{document('{target}')}}"/>""", ""),
                    (f'<xsl:document href="{target}"><a/></xsl:document>', ""),
                    (f'<saxon:output href="{target}"><a/></saxon:output>', ""),
                    ("", f'<xsl:import href="{target}"/>'),
                    ("", f'<xsl:include href="{target}"/>'),
                ):
                    self.assertIn("rules cannot read", self.refused(body, top))
            self.refused(f'<saxon:output href="{self.scratch}/new/file"><a/></saxon:output>')
            self.assertEqual(select.select([server], [], [], 0)[0], [])
        self.assertEqual(other.read_text(), "<a>private</a>")
        self.assertFalse((self.scratch / "new").exists())


main()

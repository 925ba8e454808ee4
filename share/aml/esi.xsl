<?xml version="1.0" encoding="utf-8"?>
<!-- EtherCAT's ESI, and an example of rules for a further format: see docs/aml.md.
     Each device and each module becomes a class. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:aml="urn:iolab:aml:1" exclude-result-prefixes="aml">
  <aml:format name="ESI" root="EtherCATInfo EtherCATModule"/>
  <aml:type name="xs:integer">BitSize BitOffs BitLen SubIdx SubIndex LcId Enum EBusCurrent</aml:type>
  <aml:type name="xs:boolean">Fixed Mandatory Enable</aml:type>
  <aml:type name="xs:anyURI">URL</aml:type>

  <xsl:key name="group" match="/*/Descriptions/Groups/Group" use="normalize-space(Type)"/>
  <xsl:key name="pdo" match="/*/Descriptions/Pdos/Pdo" use="normalize-space(@RefName)"/>

  <xsl:template match="/EtherCATInfo | /EtherCATModule">
    <xsl:variable name="units" select="Descriptions/Devices/Device | Descriptions/Modules/Module | Modules/Module"/>
    <xsl:value-of select="aml:require(Vendor/Id, 'there is no Vendor with an Id')"/>
    <xsl:value-of select="aml:require($units, 'there is no Device and no Module')"/>
    <Devices>
      <xsl:for-each select="$units">
        <xsl:value-of select="aml:require(Type, concat(name(), ' has no Type'))"/>
        <Device name="{normalize-space(Type)} {Type/@RevisionNo}" role="ESIRoleClassLib/{name()}">
          <Element name="DeviceIdentification">
            <Attributes VendorName="{normalize-space(/*/Vendor/Name)}" VendorID="{normalize-space(/*/Vendor/Id)}"
                        DeviceName="{normalize-space(Name)}">
              <xsl:copy-of select="Type/@*"/>
            </Attributes>
            <xsl:apply-templates select="/*/Vendor | aml:follow('group', GroupType)/self::Group"/>
          </Element>
          <Element name="ESI" role="AutomationMLComponentBaseRCL/AdditionalDeviceDescription">
            <File name="ESI {/*/@Version}" href="{aml:source()}"/>
            <xsl:apply-templates select="/*/InfoReference"/>
          </Element>
          <xsl:call-template name="contents"/>
        </Device>
      </xsl:for-each>
    </Devices>
  </xsl:template>

  <xsl:template match="Object | RxPdo | TxPdo">
    <Element name="{normalize-space(Index)} {normalize-space(Name)}" role="ESIRoleClassLib/{name()}">
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <!-- Early files define a PDO once for all their devices. -->
  <xsl:template match="RxPdo[@Ref] | TxPdo[@Ref]">
    <Element name="{@Ref} {@Chn}" role="ESIRoleClassLib/{name()}">
      <xsl:call-template name="contents"/>
      <xsl:apply-templates select="aml:follow('pdo', @Ref)/*"/>
    </Element>
  </xsl:template>

  <xsl:template match="DataTypes/DataType | SubItem | Entry | OpMode | Slot | UnitType">
    <Element name="{normalize-space(Name)}" role="ESIRoleClassLib/{name()}">
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <xsl:template match="DiagMessage">
    <Element name="{normalize-space(TextId)}" role="ESIRoleClassLib/DiagMessage">
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <!-- These only group what belongs to their parent. -->
  <xsl:template match="Flags | SubItem/Info">
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="Comment">
    <Attribute name="Comment" value="{.}"><xsl:call-template name="attributes"/></Attribute>
  </xsl:template>
</xsl:stylesheet>

<?xml version="1.0" encoding="utf-8"?>
<!-- CC-Link's CSP+, versions 1 to 3: sections hold parts, parts members, and members items. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:aml="urn:iolab:aml:1" exclude-result-prefixes="aml">
  <aml:format name="CSP+" root="profile"/>

  <xsl:variable name="facts" select="/profile/device/deviceInfo/*"/>

  <xsl:template match="/profile">
    <xsl:value-of select="aml:require(file/fileInfo, 'not CSP+: there is no file section with a fileInfo')"/>
    <xsl:value-of select="aml:require($facts, 'there is no device section with a deviceInfo')"/>
    <Devices date="{translate(normalize-space(file/fileInfo/*[@label = 'ModDate']/data), '/', '-')}">
      <Device name="{$facts[@label = 'DeviceModel']/data/*}">
        <xsl:apply-templates select="*" mode="section"/>
        <Element name="CSP+" role="AutomationMLComponentBaseRCL/AdditionalDeviceDescription">
          <File name="CSP+" href="{aml:source()}"/>
        </Element>
        <xsl:for-each select="$facts[@label = 'GraphicsFileName']/data/*[. != 'NA']">
          <xsl:call-template name="picture">
            <xsl:with-param name="name" select="'deviceSymbol'"/>
          </xsl:call-template>
        </xsl:for-each>
        <xsl:for-each select="$facts[@label = 'IconFileName']/data/*[. != 'NA']">
          <xsl:call-template name="picture">
            <xsl:with-param name="name" select="'deviceIcon'"/>
            <xsl:with-param name="role" select="'ComponentIcon'"/>
          </xsl:call-template>
        </xsl:for-each>
      </Device>
    </Devices>
  </xsl:template>

  <!-- Sections and parts of a fixed kind have a fixed name; the others have their label. -->
  <xsl:template match="file" mode="name">File Information</xsl:template>
  <xsl:template match="device" mode="name">Device Information</xsl:template>
  <xsl:template match="commIf" mode="name">CommIf Information</xsl:template>
  <xsl:template match="block" mode="name">Block Information</xsl:template>
  <xsl:template match="commIfInfo | commIfInput | commIfOutput | commIfParameter | commIfCommand" mode="name">
    <xsl:value-of select="concat('CommIf ', substring-after(name(), 'commIf'))"/>
  </xsl:template>
  <xsl:template match="blockInfo | blockInput | blockOutput | blockParameter | blockCommand" mode="name">
    <xsl:value-of select="concat('Block ', substring-after(name(), 'block'))"/>
  </xsl:template>
  <xsl:template match="*" mode="name"><xsl:value-of select="@label"/></xsl:template>

  <xsl:template match="*" mode="section">
    <xsl:value-of select="aml:require(@label, concat(name(), ' has no label'))"/>
    <Element role="CSPPRoleClassLib/{name()}">
      <xsl:attribute name="name"><xsl:apply-templates select="." mode="name"/></xsl:attribute>
      <Attributes Label="{@label}"/>
      <xsl:apply-templates select="*" mode="part"/>
    </Element>
  </xsl:template>

  <xsl:template match="comment" mode="part">
    <xsl:apply-templates select="." mode="item"/>
  </xsl:template>

  <!-- These are their section's only part, and its members stand in the section. -->
  <xsl:template match="fileInfo | deviceInfo" mode="part">
    <Attribute name="Part" value="{@label}"><xsl:apply-templates select="comment" mode="item"/></Attribute>
    <xsl:apply-templates select="*[not(self::comment)]" mode="member"/>
  </xsl:template>

  <xsl:template match="*" mode="part">
    <xsl:value-of select="aml:require(@label, concat(name(), ' has no label'))"/>
    <Element role="CSPPRoleClassLib/{name()}">
      <xsl:attribute name="name"><xsl:apply-templates select="." mode="name"/></xsl:attribute>
      <Attributes Label="{@label}"/>
      <xsl:apply-templates select="*" mode="member"/>
    </Element>
  </xsl:template>

  <xsl:template match="comment" mode="member">
    <xsl:apply-templates select="." mode="item"/>
  </xsl:template>

  <xsl:template match="*" mode="member">
    <xsl:if test="not(@label)">
      <xsl:value-of select="aml:require(false(), concat(name(), ' has no label'))"/>
    </xsl:if>
    <Element name="{@label}" role="CSPPRoleClassLib/{name()}">
      <xsl:apply-templates select="*" mode="item"/>
    </Element>
  </xsl:template>

  <xsl:template match="data" mode="item">
    <Attribute name="Value" value="{*}"><xsl:call-template name="details"/></Attribute>
  </xsl:template>

  <xsl:template match="*" mode="item">
    <Attribute value="{*}" name="{translate(substring(name(), 1, 1), 'abcdefghijklmnopqrstuvwxyz',
                                  'ABCDEFGHIJKLMNOPQRSTUVWXYZ')}{substring(name(), 2)}">
      <xsl:if test="@* or count(*) != 1 or not(item)"><xsl:call-template name="details"/></xsl:if>
    </Attribute>
  </xsl:template>

  <!-- A list's value is its first item, and all stand below it; so does a reference to a part. -->
  <xsl:template name="details">
    <xsl:if test="@*"><xsl:call-template name="attributes"/></xsl:if>
    <xsl:if test="count(*) != 1 or not(item)"><xsl:apply-templates select="*"/></xsl:if>
  </xsl:template>

  <xsl:template match="item">
    <Attribute name="item {position()}" value="{.}"/>
  </xsl:template>
</xsl:stylesheet>

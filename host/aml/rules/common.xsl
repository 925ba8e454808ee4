<?xml version="1.0" encoding="utf-8"?>
<!-- These templates are added to every format's rules. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <!-- What no rule knows is kept as it is, so that a newer version of a format loses nothing. -->
  <xsl:template name="as-it-is" match="*" priority="-2">
    <xsl:choose>
      <xsl:when test="* or not(text())">
        <Element name="{name()}"><xsl:call-template name="contents"/></Element>
      </xsl:when>
      <xsl:otherwise>
        <Attribute name="{name()}" value="{normalize-space()}">
          <xsl:if test="@*"><xsl:call-template name="attributes"/></xsl:if>
        </Attribute>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="attributes" xmlns:aml="urn:iolab:aml:1">
    <Attributes of="{aml:handle()}"/>
  </xsl:template>

  <xsl:template name="contents" xmlns:aml="urn:iolab:aml:1">
    <Attributes of="{aml:handle()}"/>
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <!-- The picture that the current node names. If it is missing, its name is kept. -->
  <xsl:template name="picture" xmlns:aml="urn:iolab:aml:1">
    <xsl:param name="name" select="name()"/>
    <xsl:param name="role" select="'ComponentPicture'"/>
    <xsl:param name="link" select="'ExternalDataReference'"/>
    <Element name="{$name}" role="AutomationMLComponentStandardRCL/{$role}">
      <Attribute name="FileName" value="{normalize-space()}"/>
      <File name="{$link}" href="{aml:picture(.)}"/>
    </Element>
  </xsl:template>
</xsl:stylesheet>

<?xml version="1.0" encoding="utf-8"?>
<!-- PROFINET's GSDML. The first access point is the device itself; further ones are elements of
     the same shape, since they all share one list of modules. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:aml="urn:iolab:aml:1" exclude-result-prefixes="aml">
  <aml:format name="GSDML" root="ISO15745Profile"/>
  <aml:type name="xs:integer">
    Index Length ByteOffset BitOffset BitLength TransferSequence Content ErrorType API SlotNumber
    SubslotNumber MAUTypes MaxPortTxDelay MaxPortRxDelay MinDeviceInterval MaxInputLength
    MaxOutputLength MaxDataLength MaxSupportedRecordSize NumberOfAR MaxBridgeDelay MaxLocalJitter
    MaxNumberIR_FrameData T_PLL_MAX UserStructureIdentifier
  </aml:type>
  <aml:type name="xs:boolean">
    Changeable Visible UseAsBits MayIssueProcessAlarm PROFIsafeSupported SupportsRingportConfig
    IsDefaultRingport DCP_HelloSupported DCP_BoundarySupported PTP_BoundarySupported
    DelayMeasurementSupported NetworkComponentDiagnosisSupported CheckDeviceID_Allowed
    DeviceAccessSupported MultipleWriteSupported SharedDeviceSupported AdjustSupported
  </aml:type>

  <xsl:key name="text" match="/*/*/ApplicationProcess/ExternalTextList/PrimaryLanguage/Text/@Value"
           use="normalize-space(../@TextId)"/>
  <xsl:key name="graphic" match="/*/*/ApplicationProcess/GraphicsList/GraphicItem"
           use="normalize-space(@ID)"/>
  <xsl:key name="module" match="/*/*/ApplicationProcess/ModuleList/*/@ID" use="normalize-space()"/>
  <xsl:key name="submodule" match="/*/*/ApplicationProcess/SubmoduleList/*/@ID" use="normalize-space()"/>

  <xsl:variable name="body" select="/*/ProfileBody"/>
  <xsl:variable name="points" select="$body/ApplicationProcess/DeviceAccessPointList/*"/>

  <xsl:template match="/ISO15745Profile">
    <xsl:value-of select="aml:require($body/DeviceIdentity, 'there is no DeviceIdentity in ProfileBody')"/>
    <xsl:value-of select="aml:require($points, 'there is no DeviceAccessPointItem')"/>
    <Devices>
      <Device name="{aml:follow('text', $points[1]/ModuleInfo/Name/@TextId)}"
              role="AutomationMLComponentBaseRCL/AdditionalDeviceDescription/PNGSD">
        <xsl:for-each select="$points[1]"><xsl:call-template name="access-point"/></xsl:for-each>
        <Element name="GSDML" role="AutomationMLComponentBaseRCL/AdditionalDeviceDescription">
          <xsl:variable name="version" select="substring-before(substring-after(
              translate(aml:source(), 'v', 'V'), '-V'), '-')"/>
          <File name="GSDML {$version}" href="{aml:source()}"/>
          <xsl:apply-templates select="*[not(self::ProfileBody or self::ExternalTextDocument)]"/>
        </Element>
        <xsl:apply-templates select="$body/*[not(self::ApplicationProcess)] | $body/ApplicationProcess/*"/>
      </Device>
    </Devices>
  </xsl:template>

  <xsl:template match="DeviceIdentity">
    <xsl:value-of select="aml:require(@VendorID and @DeviceID, 'DeviceIdentity needs a VendorID and a DeviceID')"/>
    <Element name="DeviceIdentity"><xsl:call-template name="contents"/></Element>
  </xsl:template>

  <!-- Access points -->

  <xsl:template match="DeviceAccessPointList">
    <xsl:if test="*[2]">
      <Element name="DeviceAccessPointList">
        <xsl:for-each select="*[position() > 1]">
          <Element name="{@ID}" role="GSDMLRoleClassLib/DeviceAccessPointItem">
            <xsl:call-template name="access-point"/>
          </Element>
        </xsl:for-each>
      </Element>
    </xsl:if>
  </xsl:template>

  <xsl:template name="access-point">
    <xsl:variable name="system" select="SystemDefinedSubmoduleList"/>
    <xsl:call-template name="require-identity"/>
    <Element name="DeviceIdentification">
      <Attributes VendorName="{$body/DeviceIdentity/VendorName/@Value}"
                  VendorID="{$body/DeviceIdentity/@VendorID}"
                  DeviceName="{aml:follow('text', ModuleInfo/Name/@TextId)}"
                  DeviceID="{$body/DeviceIdentity/@DeviceID}"
                  DeviceFamily="{$body/DeviceFunction/Family/@MainFamily}"
                  ProductText="{aml:follow('text', ModuleInfo/InfoText/@TextId)}"
                  HardwareRelease="{ModuleInfo/HardwareRelease/@Value}"
                  SoftwareRelease="{ModuleInfo/SoftwareRelease/@Value}"
                  OrderNumber="{ModuleInfo/OrderNumber/@Value}"/>
    </Element>
    <Element name="PhysicalInterfaces">
      <xsl:for-each select="$system/PortSubmoduleItem">
        <Interface name="{aml:follow('text', @TextId)}" class="physicalEndPoint/PNIO-Port">
          <Attributes IdentNumber="{@SubmoduleIdentNumber}"><xsl:copy-of select="@*"/></Attributes>
        </Interface>
      </xsl:for-each>
      <xsl:apply-templates select="$system/*[not(self::InterfaceSubmoduleItem)]"/>
    </Element>
    <xsl:apply-templates select="Graphics"/>
    <Element name="LogicalInterface">
      <xsl:for-each select="$system/InterfaceSubmoduleItem">
        <Element name="{aml:follow('text', @TextId)}" role="GSDMLRoleClassLib/InterfaceSubmoduleItem">
          <xsl:call-template name="contents"/>
        </Element>
      </xsl:for-each>
    </Element>
    <xsl:call-template name="attributes"/>
    <xsl:apply-templates select="*[not(self::SystemDefinedSubmoduleList or self::Graphics)]"/>
  </xsl:template>

  <!-- Modules and submodules -->

  <xsl:template name="require-identity">
    <xsl:value-of select="aml:require(@ModuleIdentNumber or @SubmoduleIdentNumber,
                                      concat(name(), ' has no ident number'))"/>
  </xsl:template>

  <xsl:template match="ModuleItem | SubmoduleItem | VirtualSubmoduleItem | PortSubmoduleItem">
    <xsl:call-template name="require-identity"/>
    <!-- Early versions give a port no ID. -->
    <Element name="{@ID}{@SubslotNumber[not(../@ID)]}" role="GSDMLRoleClassLib/{name()}">
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <xsl:template match="ModuleInfo">
    <xsl:call-template name="contents"/>
  </xsl:template>

  <xsl:template match="VendorName | OrderNumber | HardwareRelease | SoftwareRelease">
    <Attribute name="{name()}" value="{@Value}"/>
  </xsl:template>

  <xsl:template match="ModuleItemRef | SubmoduleItemRef">
    <Element name="{aml:follow('module', @ModuleItemTarget)}{aml:follow('submodule', @SubmoduleItemTarget)}"
             role="GSDMLRoleClassLib/{name()}">
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <!-- Records, IO data, values and diagnoses -->

  <xsl:template match="Ref | Assign | BitDataItem | SlotItem | SubslotItem">
    <Element name="{aml:follow('text', @TextId)}" role="GSDMLRoleClassLib/{name()}">
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <xsl:template match="DataItem">
    <Element name="{aml:follow('text', @TextId)}{@Id[not(../@TextId)]}" role="GSDMLRoleClassLib/DataItem">
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <xsl:template match="ParameterRecordDataItem | ChannelDiagItem | ExtChannelDiagItem | MenuItem |
                       ProfileChannelDiagItem | ProfileExtChannelDiagItem | UnitDiagTypeItem |
                       ProfileUnitDiagTypeItem | SystemDefinedChannelDiagItem">
    <xsl:variable name="name" select="aml:follow('text', Name/@TextId)"/>
    <Element name="{$name}{(@ErrorType | @UserStructureIdentifier)[not($name)]}" role="GSDMLRoleClassLib/{name()}">
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <xsl:template match="ValueItem | CategoryItem">
    <Element name="{@ID}" role="GSDMLRoleClassLib/{name()}">
      <xsl:if test="@TextId"><Attribute name="Name" value="{aml:follow('text', @TextId)}"/></xsl:if>
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <!-- Pictures -->

  <xsl:template match="Graphics">
    <xsl:for-each select="GraphicItemRef">
      <xsl:variable name="type" select="@Type"/>
      <xsl:for-each select="aml:follow('graphic', @GraphicItemTarget)/@GraphicFile">
        <xsl:call-template name="picture">
          <xsl:with-param name="name" select="$type"/>
          <xsl:with-param name="role">
            <xsl:choose>
              <xsl:when test="$type = 'DeviceIcon'">ComponentIcon</xsl:when>
              <xsl:otherwise>ComponentPicture</xsl:otherwise>
            </xsl:choose>
          </xsl:with-param>
        </xsl:call-template>
      </xsl:for-each>
    </xsl:for-each>
    <Element name="Graphics"><xsl:call-template name="contents"/></Element>
  </xsl:template>

  <xsl:template match="GraphicItem">
    <Element name="{@ID}" role="GSDMLRoleClassLib/GraphicItem">
      <File name="ExternalDataReference" href="{aml:picture(@GraphicFile)}"/>
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <!-- Texts -->

  <xsl:template match="Name | InfoText | Help">
    <Attribute name="{name()}" value="{aml:follow('text', @TextId)}">
      <Attributes of="{aml:handle()}"/>
    </Attribute>
  </xsl:template>

  <!-- A test in the pattern would make libxslt count each element's siblings. -->
  <xsl:template match="*">
    <xsl:choose>
      <xsl:when test="@TextId">
        <Element name="{name()}">
          <Attribute name="Name" value="{aml:follow('text', @TextId)}"/>
          <xsl:call-template name="contents"/>
        </Element>
      </xsl:when>
      <xsl:otherwise><xsl:call-template name="as-it-is"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="ExternalTextList">
    <Element name="ExternalTextList">
      <xsl:apply-templates select="PrimaryLanguage/* | Language | /*/ExternalTextDocument"/>
    </Element>
  </xsl:template>

  <xsl:template match="Language | ExternalTextDocument">
    <Element name="{@xml:lang}" role="GSDMLRoleClassLib/Language">
      <File name="ExternalDataReference" href="{@file}"/>
      <xsl:apply-templates select="*"/>
    </Element>
  </xsl:template>

  <xsl:template match="Text">
    <Attribute name="{@TextId}" type="xs:string" value="{@Value}"/>
  </xsl:template>
</xsl:stylesheet>

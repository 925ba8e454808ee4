<?xml version="1.0" encoding="utf-8"?>
<!-- IO-Link's IODD 1.0.1 and 1.1. References to standard variables, values, events, errors and
     units come with further attributes that say what they mean. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
                xmlns:aml="urn:iolab:aml:1" exclude-result-prefixes="aml xsi">
  <aml:format name="IODD" root="IODevice"/>
  <aml:type name="xs:integer">
    VendorId DeviceId index subindex bitLength bitOffset count fixedLength fixedLengthRestriction
    code additionalCode unitCode minCycleTime mSequenceCapability physics appearValue disappearValue
  </aml:type>
  <aml:type name="xs:boolean">
    blockParameter dataStorage parameter localParameterization localUserInterface sioSupported
    subindexAccessSupported dynamic modifiesOtherVariables excludedFromDataStorage
  </aml:type>
  <aml:type name="xs:double">gradient offset</aml:type>
  <aml:type name="xs:integer xs:double xs:boolean">value lowerValue upperValue buttonValue</aml:type>
  <aml:type name="xs:anyURI">VendorUrl</aml:type>

  <xsl:key name="text" match="/*/ExternalTextCollection/PrimaryLanguage/Text/@value"
           use="normalize-space(../@id)"/>
  <xsl:key name="datatype" match="/*/ProfileBody/DeviceFunction/DatatypeCollection/Datatype"
           use="normalize-space(@id)"/>
  <xsl:key name="variable" match="/*/ProfileBody/DeviceFunction/VariableCollection/*"
           use="normalize-space(@id)"/>
  <xsl:key name="menu" match="/*/ProfileBody/DeviceFunction/UserInterface/MenuCollection/Menu"
           use="normalize-space(@id)"/>

  <xsl:template match="/IODevice">
    <xsl:variable name="identity" select="ProfileBody/DeviceIdentity"/>
    <!-- Version 1.0.1 names only the variants. -->
    <xsl:variable name="name" select="aml:follow('text',
        ($identity/DeviceName | $identity/DeviceVariantCollection/*/ProductName)/@textId)"/>
    <Devices date="{DocumentInfo/@releaseDate}">
      <Device name="{$name}">
        <xsl:apply-templates select="$identity">
          <xsl:with-param name="name" select="$name"/>
        </xsl:apply-templates>
        <xsl:apply-templates select="$identity/VendorLogo/@name"/>
        <Element name="IODD" role="AutomationMLComponentBaseRCL/AdditionalDeviceDescription">
          <File name="IODD {normalize-space(ProfileHeader/ProfileRevision)}" href="{aml:source()}"/>
          <xsl:apply-templates select="DocumentInfo | ProfileHeader | Stamp"/>
        </Element>
        <xsl:apply-templates select="$identity/DeviceVariantCollection"/>
        <xsl:apply-templates select="ProfileBody/*[not(self::DeviceIdentity)]"/>
        <xsl:apply-templates select="*[not(self::DocumentInfo or self::ProfileHeader or self::Stamp
                                           or self::ProfileBody or self::ExternalTextDocument)]"/>
      </Device>
    </Devices>
  </xsl:template>

  <!-- Texts -->

  <xsl:template match="Name | Description | ActionStartedMessage | ProductName | ProductText |
                       VendorText | VendorUrl | DeviceFamily | DeviceName">
    <Attribute name="{name()}" value="{aml:follow('text', @textId)}">
      <Attributes of="{aml:handle()}"/>
    </Attribute>
  </xsl:template>

  <xsl:template match="ExternalTextCollection">
    <Element name="ExternalTextCollection">
      <xsl:for-each select="PrimaryLanguage"><xsl:call-template name="contents"/></xsl:for-each>
      <xsl:apply-templates select="Language | ../ExternalTextDocument/Language"/>
    </Element>
  </xsl:template>

  <xsl:template match="Language">
    <Element name="{@xml:lang}" role="IODDRoleClassLib/Language">
      <File name="ExternalDataReference" href="{../@file}"/>
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <xsl:template match="Text | TextRedefine">
    <Attribute name="{@id}" type="xs:string" value="{@value}"/>
  </xsl:template>

  <!-- Identity -->

  <xsl:template match="DeviceIdentity">
    <xsl:param name="name"/>
    <Element name="DeviceIdentity">
      <Attributes VendorId="{@vendorId}" VendorName="{@vendorName}" DeviceId="{@deviceId}">
        <xsl:copy-of select="@*[not(contains(' vendorId vendorName deviceId ', concat(' ', name(), ' ')))]"/>
      </Attributes>
      <xsl:apply-templates select="*[not(self::VendorLogo or self::DeviceVariantCollection)]"/>
      <xsl:if test="not(DeviceName)"><Attribute name="DeviceName" value="{$name}"/></xsl:if>
    </Element>
  </xsl:template>

  <xsl:template match="VendorLogo/@name">
    <xsl:call-template name="picture">
      <xsl:with-param name="name" select="'ManufacturerIcon'"/>
      <xsl:with-param name="role" select="'ManufacturerIcon'"/>
      <xsl:with-param name="link" select="'ExternalDataConnector'"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="@deviceSymbol | @connectionSymbol">
    <xsl:call-template name="picture"/>
  </xsl:template>

  <xsl:template match="@deviceIcon">
    <xsl:call-template name="picture">
      <xsl:with-param name="role" select="'ComponentIcon'"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="DeviceVariant">
    <Element name="{aml:follow('text', (Name | ProductName)/@textId)}" role="IODDRoleClassLib/DeviceVariant">
      <Attributes><xsl:copy-of select="@*[name() != 'deviceSymbol' and name() != 'deviceIcon']"/></Attributes>
      <xsl:apply-templates select="* | @deviceSymbol | @deviceIcon"/>
    </Element>
  </xsl:template>

  <!-- Variables and process data -->

  <xsl:template match="VariableCollection">
    <Element name="VariableCollection">
      <Element name="StdVariableRef"><xsl:apply-templates select="StdVariableRef"/></Element>
      <Element name="Variable"><xsl:apply-templates select="*[not(self::StdVariableRef)]"/></Element>
    </Element>
  </xsl:template>

  <xsl:template match="StdVariableRef">
    <Element name="{@id}" role="IODDRoleClassLib/StdVariableRef">
      <Attributes><xsl:copy-of select="@*[name() != 'datatype']"/></Attributes>
      <xsl:if test="@datatype"><Attribute name="xsi:type" value="{@datatype}"/></xsl:if>
      <xsl:apply-templates select="*"/>
    </Element>
  </xsl:template>

  <xsl:template match="Variable | DirectParameterOverlay | StdDirectParameterRef">
    <Element name="{@id}" role="IODDRoleClassLib/{name()}">
      <Attributes of="{aml:handle()}"/>
      <!-- These come first, so that no single value can take their names. -->
      <xsl:apply-templates select="Name | Description"/>
      <xsl:apply-templates select="*[not(self::Name or self::Description)]"/>
    </Element>
  </xsl:template>

  <xsl:template match="ProcessData">
    <xsl:apply-templates select="*[not(self::Condition)]"/>
  </xsl:template>

  <xsl:template match="ProcessDataIn | ProcessDataOut">
    <Element name="{@id}" role="IODDRoleClassLib/{name()}">
      <Attributes processDataId="{../@id}"><xsl:copy-of select="@*"/></Attributes>
      <xsl:apply-templates select="../Condition | *[not(self::Datatype or self::DatatypeRef)]"/>
      <Element name="{aml:follow('text', Name/@textId)}">
        <xsl:apply-templates select="Datatype | DatatypeRef"/>
      </Element>
    </Element>
  </xsl:template>

  <xsl:template match="RecordItemInfo | StdRecordItemRef | ProcessDataRecordItemInfo">
    <Element name="{name()} {@subindex}" role="IODDRoleClassLib/{name()}">
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <!-- Types. What has a type, or refers to one, gets its attributes, values and items. -->

  <xsl:template match="DatatypeCollection">
    <Element name="DatatypeCollection">
      <xsl:for-each select="*">
        <Element name="{@id}" role="IODDRoleClassLib/Datatype">
          <Attribute name="id" value="{@id}"/>
          <xsl:apply-templates select="."/>
        </Element>
      </xsl:for-each>
    </Element>
  </xsl:template>

  <xsl:template match="Datatype">
    <Attributes><xsl:copy-of select="@*[name() != 'id']"/></Attributes>
    <xsl:apply-templates select="*[not(self::RecordItem)]"/>
    <xsl:if test="RecordItem">
      <Element name="RecordItem"><xsl:apply-templates select="RecordItem"/></Element>
    </xsl:if>
  </xsl:template>

  <xsl:template match="DatatypeRef">
    <xsl:variable name="type" select="aml:follow('datatype', @datatypeId)/self::Datatype"/>
    <xsl:choose>
      <!-- An item or an array's element is simple, which also ends any cycle. -->
      <xsl:when test="parent::RecordItem or parent::Datatype or parent::SimpleDatatype">
        <Element name="SimpleDatatype">
          <Attributes><xsl:copy-of select="@* | $type/@*[name() != 'id']"/></Attributes>
          <xsl:apply-templates select="$type/SingleValue | $type/ValueRange"/>
        </Element>
      </xsl:when>
      <xsl:otherwise>
        <Attributes of="{aml:handle()}"/>
        <xsl:apply-templates select="$type"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="RecordItem">
    <Element name="{aml:follow('text', Name/@textId)}" role="IODDRoleClassLib/RecordItem">
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <xsl:template match="SingleValue | StdSingleValueRef">
    <xsl:variable name="name" select="aml:follow('text', Name/@textId) | @Name"/>
    <Attribute name="{$name}{@value[not($name)]}" value="{@value}"
               type="xs:integer xs:double xs:boolean" semantic="IODD:{name()}">
      <xsl:for-each select="Name"><Attributes of="{aml:handle()}"/></xsl:for-each>
      <xsl:for-each select="@xsi:type"><Attribute name="xsi:type" value="{.}"/></xsl:for-each>
    </Attribute>
  </xsl:template>

  <xsl:template match="ValueRange | Condition | Button | ProcessDataInfo">
    <Element name="{name()}" role="IODDRoleClassLib/{name()}">
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <!-- Errors and events -->

  <xsl:template match="ErrorType | StdErrorTypeRef">
    <Attribute name="{@additionalCode}" value="{@additionalCode}" type="xs:integer" semantic="IODD:{name()}">
      <xsl:call-template name="contents"/>
    </Attribute>
  </xsl:template>

  <xsl:template match="Event | StdEventRef">
    <Attribute name="{@code}" value="{@code}" type="xs:integer" semantic="IODD:{name()}">
      <xsl:call-template name="contents"/>
    </Attribute>
  </xsl:template>

  <!-- Menus. A menu stands once, and each entry that leads to it has its name. -->

  <xsl:template match="Menu | ProcessDataRef">
    <Element name="{@id}{@processDataId}" role="IODDRoleClassLib/{name()}">
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <xsl:template match="MenuRef">
    <Element name="{aml:follow('menu', @menuId)/@id | @menuId}" role="IODDRoleClassLib/MenuRef">
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <xsl:template match="VariableRef | RecordItemRef">
    <Element name="{aml:follow('variable', @variableId)/@id | @variableId}" role="IODDRoleClassLib/{name()}">
      <xsl:call-template name="contents"/>
    </Element>
  </xsl:template>

  <!-- The port. Its first connection is its own; further ones are elements of the same shape. -->

  <xsl:template match="CommNetworkProfile">
    <xsl:variable name="layer" select="TransportLayers/PhysicalLayer"/>
    <Element name="IO-Link Device Port">
      <Attributes>
        <xsl:copy-of select="@* | $layer/@*"/>
        <xsl:if test="$layer/@baudrate">
          <xsl:attribute name="bitrate"><xsl:value-of select="$layer/@baudrate"/></xsl:attribute>
        </xsl:if>
      </Attributes>
      <xsl:if test="not($layer/Connection)">
        <Interface name="IO-Link Device Port" class="physicalEndPoint/IOLD"/>
      </xsl:if>
      <xsl:apply-templates select="$layer/Connection[1]"/>
      <xsl:for-each select="$layer/Connection[position() > 1]">
        <Element name="Connection {position() + 1}"><xsl:apply-templates select="."/></Element>
      </xsl:for-each>
      <xsl:apply-templates select="$layer/*[not(self::Connection)] | *[not(self::TransportLayers)] |
                                   TransportLayers/*[not(self::PhysicalLayer)]"/>
    </Element>
  </xsl:template>

  <xsl:template match="Connection">
    <Interface name="IO-Link Device Port" class="physicalEndPoint/IOLD">
      <Attribute name="Socket" value="{@xsi:type}"/>
    </Interface>
    <xsl:apply-templates select="* | @connectionSymbol"/>
  </xsl:template>

  <xsl:template match="Wire1 | Wire2 | Wire3 | Wire4 | Wire5 | Wire6 | Wire7 | Wire8 | Wire9">
    <Element name="{name()}">
      <Interface name="Pin{substring-after(name(), 'Wire')}" class="physicalEndPoint/wire">
        <xsl:call-template name="attributes"/>
        <!-- Plugs may leave out what the standard fixes. -->
        <xsl:if test="not(@function) and starts-with(../@xsi:type, 'M')">
          <xsl:if test="self::Wire1"><Attribute name="function" value="L+"/></xsl:if>
          <xsl:if test="self::Wire3"><Attribute name="function" value="L-"/></xsl:if>
          <xsl:if test="self::Wire4"><Attribute name="function" value="C/Q"/></xsl:if>
        </xsl:if>
      </Interface>
      <xsl:apply-templates select="*"/>
    </Element>
  </xsl:template>
</xsl:stylesheet>

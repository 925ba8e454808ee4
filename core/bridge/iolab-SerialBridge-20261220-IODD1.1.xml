<?xml version="1.0" encoding="UTF-8"?>
<!-- The serial bridge. VendorID 65535 is the one for tests. After a change, run tools/generate-bridge. -->
<IODevice xmlns="http://www.io-link.com/IODD/2010/10" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://www.io-link.com/IODD/2010/10 IODD1.1.xsd">
  <DocumentInfo version="V1.0" releaseDate="2026-12-20" copyright="The iolab project, Apache-2.0"/>
  <ProfileHeader>
    <ProfileIdentification>IO Device Profile</ProfileIdentification>
    <ProfileRevision>1.1</ProfileRevision>
    <ProfileName>Device Profile for IO Devices</ProfileName>
    <ProfileSource>IO-Link Consortium</ProfileSource>
    <ProfileClassID>Device</ProfileClassID>
    <ISO15745Reference>
      <ISO15745Part>1</ISO15745Part>
      <ISO15745Edition>1</ISO15745Edition>
      <ProfileTechnology>IODD</ProfileTechnology>
    </ISO15745Reference>
  </ProfileHeader>
  <ProfileBody>
    <DeviceIdentity vendorId="65535" vendorName="iolab" deviceId="4609">
      <VendorText textId="T_VendorText"/>
      <VendorUrl textId="T_VendorUrl"/>
      <DeviceName textId="T_DeviceName"/>
      <DeviceFamily textId="T_DeviceFamily"/>
      <DeviceVariantCollection>
        <DeviceVariant productId="SB-1">
          <Name textId="T_DeviceName"/>
          <Description textId="T_Description"/>
        </DeviceVariant>
      </DeviceVariantCollection>
    </DeviceIdentity>
    <DeviceFunction>
      <Features blockParameter="true" dataStorage="true"/>
      <VariableCollection>
        <StdVariableRef id="V_DirectParameters_1"/>
        <StdVariableRef id="V_SystemCommand">
          <StdSingleValueRef value="128"/>
          <StdSingleValueRef value="129"/>
          <StdSingleValueRef value="130"/>
          <StdSingleValueRef value="131"/>
        </StdVariableRef>
        <StdVariableRef id="V_VendorName" defaultValue="iolab" fixedLengthRestriction="8"/>
        <StdVariableRef id="V_VendorText" defaultValue="An open IO-Link workbench" fixedLengthRestriction="26"/>
        <StdVariableRef id="V_ProductName" defaultValue="Serial Bridge" fixedLengthRestriction="16"/>
        <StdVariableRef id="V_ProductID" defaultValue="SB-1" fixedLengthRestriction="8"/>
        <StdVariableRef id="V_ProductText" defaultValue="RS-232 and RS-485 on IO-Link" fixedLengthRestriction="30"/>
        <StdVariableRef id="V_SerialNumber" defaultValue="0"/>
        <StdVariableRef id="V_HardwareRevision" defaultValue="A" fixedLengthRestriction="8"/>
        <StdVariableRef id="V_FirmwareRevision" defaultValue="1.0.0" fixedLengthRestriction="8"/>
        <StdVariableRef id="V_ApplicationSpecificTag" defaultValue="***"/>
        <StdVariableRef id="V_DeviceStatus" defaultValue="0"/>
        <StdVariableRef id="V_DetailedDeviceStatus" fixedLengthRestriction="5"/>
        <Variable id="V_Line" index="64" accessRights="rw">
          <Datatype xsi:type="RecordT" bitLength="32">
            <RecordItem subindex="1" bitOffset="24">
              <SimpleDatatype xsi:type="UIntegerT" bitLength="8">
                <SingleValue value="0"><Name textId="TN_9600"/></SingleValue>
                <SingleValue value="1"><Name textId="TN_19200"/></SingleValue>
                <SingleValue value="2"><Name textId="TN_38400"/></SingleValue>
                <SingleValue value="3"><Name textId="TN_57600"/></SingleValue>
                <SingleValue value="4"><Name textId="TN_115200"/></SingleValue>
              </SimpleDatatype>
              <Name textId="TN_Rate"/>
            </RecordItem>
            <RecordItem subindex="2" bitOffset="16">
              <SimpleDatatype xsi:type="UIntegerT" bitLength="8">
                <SingleValue value="1"><Name textId="TN_1"/></SingleValue>
                <SingleValue value="2"><Name textId="TN_2"/></SingleValue>
              </SimpleDatatype>
              <Name textId="TN_StopBits"/>
            </RecordItem>
            <RecordItem subindex="3" bitOffset="8">
              <SimpleDatatype xsi:type="UIntegerT" bitLength="8">
                <SingleValue value="0"><Name textId="TN_7E"/></SingleValue>
                <SingleValue value="1"><Name textId="TN_7O"/></SingleValue>
                <SingleValue value="2"><Name textId="TN_8N"/></SingleValue>
                <SingleValue value="3"><Name textId="TN_8E"/></SingleValue>
                <SingleValue value="4"><Name textId="TN_8O"/></SingleValue>
                <SingleValue value="5"><Name textId="TN_9N"/></SingleValue>
              </SimpleDatatype>
              <Name textId="TN_Frame"/>
            </RecordItem>
            <RecordItem subindex="4" bitOffset="0">
              <SimpleDatatype xsi:type="UIntegerT" bitLength="8">
                <SingleValue value="0"><Name textId="TN_RtsAndCts"/></SingleValue>
                <SingleValue value="1"><Name textId="TN_Rts"/></SingleValue>
                <SingleValue value="2"><Name textId="TN_Cts"/></SingleValue>
                <SingleValue value="3"><Name textId="TN_None"/></SingleValue>
              </SimpleDatatype>
              <Name textId="TN_FlowControl"/>
            </RecordItem>
          </Datatype>
          <RecordItemInfo subindex="1" defaultValue="4"/>
          <RecordItemInfo subindex="2" defaultValue="1"/>
          <RecordItemInfo subindex="3" defaultValue="2"/>
          <RecordItemInfo subindex="4" defaultValue="0"/>
          <Name textId="TN_SerialLine"/>
        </Variable>
        <Variable id="V_Silence" index="65" accessRights="rw" defaultValue="0">
          <Datatype xsi:type="UIntegerT" bitLength="16">
            <SingleValue value="0"><Name textId="TN_Automatic"/></SingleValue>
            <ValueRange lowerValue="20" upperValue="60000"/>
          </Datatype>
          <Name textId="TN_Silence"/>
          <Description textId="TD_Silence"/>
        </Variable>
        <Variable id="V_SendTimeout" index="66" accessRights="rw" defaultValue="1000">
          <Datatype xsi:type="UIntegerT" bitLength="16">
            <ValueRange lowerValue="10" upperValue="60000"/>
          </Datatype>
          <Name textId="TN_SendTimeout"/>
          <Description textId="TD_SendTimeout"/>
        </Variable>
        <Variable id="V_Output" index="69" accessRights="rw" defaultValue="0">
          <Datatype xsi:type="UIntegerT" bitLength="8">
            <SingleValue value="0"><Name textId="TN_Off"/></SingleValue>
            <SingleValue value="1"><Name textId="TN_On"/></SingleValue>
          </Datatype>
          <Name textId="TN_24VOutput"/>
          <Description textId="TD_Output"/>
        </Variable>
        <Variable id="V_OperatingTime" index="70" accessRights="ro" defaultValue="0" dynamic="true">
          <Datatype xsi:type="UIntegerT" bitLength="32"/>
          <Name textId="TN_OperatingTime"/>
          <Description textId="TD_OperatingTime"/>
        </Variable>
        <Variable id="V_Starts" index="71" accessRights="ro" defaultValue="0">
          <Datatype xsi:type="UIntegerT" bitLength="32"/>
          <Name textId="TN_Starts"/>
        </Variable>
        <Variable id="V_Temperature" index="82" accessRights="ro" dynamic="true">
          <Datatype xsi:type="RecordT" bitLength="40">
            <RecordItem subindex="1" bitOffset="32">
              <SimpleDatatype xsi:type="IntegerT" bitLength="8"/>
              <Name textId="TN_Now"/>
            </RecordItem>
            <RecordItem subindex="2" bitOffset="24">
              <SimpleDatatype xsi:type="IntegerT" bitLength="8"/>
              <Name textId="TN_HighestSinceStart"/>
            </RecordItem>
            <RecordItem subindex="3" bitOffset="16">
              <SimpleDatatype xsi:type="IntegerT" bitLength="8"/>
              <Name textId="TN_LowestSinceStart"/>
            </RecordItem>
            <RecordItem subindex="4" bitOffset="8">
              <SimpleDatatype xsi:type="IntegerT" bitLength="8"/>
              <Name textId="TN_HighestEver"/>
            </RecordItem>
            <RecordItem subindex="5" bitOffset="0">
              <SimpleDatatype xsi:type="IntegerT" bitLength="8"/>
              <Name textId="TN_LowestEver"/>
            </RecordItem>
          </Datatype>
          <RecordItemInfo subindex="1" defaultValue="0"/>
          <RecordItemInfo subindex="2" defaultValue="0"/>
          <RecordItemInfo subindex="3" defaultValue="0"/>
          <RecordItemInfo subindex="4" defaultValue="-128"/>
          <RecordItemInfo subindex="5" defaultValue="127"/>
          <Name textId="TN_Temperature"/>
        </Variable>
      </VariableCollection>
      <ProcessDataCollection>
        <ProcessData id="P_Bridge">
          <ProcessDataIn id="PI_Bridge" bitLength="256">
            <Datatype xsi:type="RecordT" bitLength="256">
              <RecordItem subindex="1" bitOffset="255">
                <SimpleDatatype xsi:type="BooleanT"/>
                <Name textId="TN_Ready"/>
              </RecordItem>
              <RecordItem subindex="2" bitOffset="254">
                <SimpleDatatype xsi:type="BooleanT"/>
                <Name textId="TN_Din2"/>
              </RecordItem>
              <RecordItem subindex="3" bitOffset="253">
                <SimpleDatatype xsi:type="BooleanT"/>
                <Name textId="TN_Toggle"/>
              </RecordItem>
              <RecordItem subindex="4" bitOffset="252">
                <SimpleDatatype xsi:type="BooleanT"/>
                <Name textId="TN_Din1"/>
              </RecordItem>
              <RecordItem subindex="5" bitOffset="251">
                <SimpleDatatype xsi:type="BooleanT"/>
                <Name textId="TN_Error"/>
              </RecordItem>
              <RecordItem subindex="6" bitOffset="250">
                <SimpleDatatype xsi:type="BooleanT"/>
                <Name textId="TN_JobEnd"/>
              </RecordItem>
              <RecordItem subindex="7" bitOffset="249">
                <SimpleDatatype xsi:type="BooleanT"/>
                <Name textId="TN_JobAccepted"/>
              </RecordItem>
              <RecordItem subindex="8" bitOffset="248">
                <SimpleDatatype xsi:type="BooleanT"/>
                <Name textId="TN_DataAvailable"/>
              </RecordItem>
              <RecordItem subindex="9" bitOffset="8">
                <SimpleDatatype xsi:type="OctetStringT" fixedLength="30"/>
                <Name textId="TN_Block"/>
              </RecordItem>
              <RecordItem subindex="10" bitOffset="0">
                <SimpleDatatype xsi:type="UIntegerT" bitLength="8"/>
                <Name textId="TN_HeaderCopy"/>
              </RecordItem>
            </Datatype>
            <Name textId="TN_ToTheController"/>
          </ProcessDataIn>
          <ProcessDataOut id="PO_Bridge" bitLength="256">
            <Datatype xsi:type="RecordT" bitLength="256">
              <RecordItem subindex="1" bitOffset="254">
                <SimpleDatatype xsi:type="BooleanT"/>
                <Name textId="TN_Toggle"/>
              </RecordItem>
              <RecordItem subindex="2" bitOffset="250">
                <SimpleDatatype xsi:type="BooleanT"/>
                <Name textId="TN_Reset"/>
              </RecordItem>
              <RecordItem subindex="3" bitOffset="248">
                <SimpleDatatype xsi:type="BooleanT"/>
                <Name textId="TN_Job"/>
              </RecordItem>
              <RecordItem subindex="4" bitOffset="8">
                <SimpleDatatype xsi:type="OctetStringT" fixedLength="30"/>
                <Name textId="TN_Block"/>
              </RecordItem>
              <RecordItem subindex="5" bitOffset="0">
                <SimpleDatatype xsi:type="UIntegerT" bitLength="8"/>
                <Name textId="TN_HeaderCopy"/>
              </RecordItem>
            </Datatype>
            <Name textId="TN_FromTheController"/>
          </ProcessDataOut>
        </ProcessData>
      </ProcessDataCollection>
      <ErrorTypeCollection>
        <StdErrorTypeRef additionalCode="17"/>
        <StdErrorTypeRef additionalCode="18"/>
        <StdErrorTypeRef additionalCode="34"/>
        <StdErrorTypeRef additionalCode="35"/>
        <StdErrorTypeRef additionalCode="48"/>
        <StdErrorTypeRef additionalCode="49"/>
        <StdErrorTypeRef additionalCode="50"/>
        <StdErrorTypeRef additionalCode="51"/>
        <StdErrorTypeRef additionalCode="52"/>
        <StdErrorTypeRef additionalCode="53"/>
        <StdErrorTypeRef additionalCode="54"/>
        <StdErrorTypeRef additionalCode="65"/>
      </ErrorTypeCollection>
      <EventCollection>
        <StdEventRef code="16912"/>
        <StdEventRef code="16928"/>
        <StdEventRef code="20480"/>
        <StdEventRef code="20753"/>
        <StdEventRef code="30480"/>
      </EventCollection>
      <UserInterface>
        <MenuCollection>
          <Menu id="M_Identification">
            <VariableRef variableId="V_VendorName"/>
            <VariableRef variableId="V_VendorText"/>
            <VariableRef variableId="V_ProductName"/>
            <VariableRef variableId="V_ProductID"/>
            <VariableRef variableId="V_ProductText"/>
            <VariableRef variableId="V_SerialNumber"/>
            <VariableRef variableId="V_HardwareRevision"/>
            <VariableRef variableId="V_FirmwareRevision"/>
            <VariableRef variableId="V_ApplicationSpecificTag"/>
          </Menu>
          <Menu id="M_Parameters">
            <VariableRef variableId="V_Line"/>
            <VariableRef variableId="V_Silence" gradient="0.1" offset="0" unitCode="1056" displayFormat="Dec.1"/>
            <VariableRef variableId="V_SendTimeout" unitCode="1056"/>
            <VariableRef variableId="V_Output"/>
            <VariableRef variableId="V_SystemCommand"><Button buttonValue="128"/></VariableRef>
            <VariableRef variableId="V_SystemCommand"><Button buttonValue="129"/></VariableRef>
            <VariableRef variableId="V_SystemCommand"><Button buttonValue="130"/></VariableRef>
            <VariableRef variableId="V_SystemCommand"><Button buttonValue="131"/></VariableRef>
          </Menu>
          <Menu id="M_Diagnosis">
            <VariableRef variableId="V_DeviceStatus"/>
            <VariableRef variableId="V_DetailedDeviceStatus"/>
            <VariableRef variableId="V_OperatingTime" unitCode="1054"/>
            <VariableRef variableId="V_Starts"/>
            <RecordItemRef variableId="V_Temperature" subindex="1" unitCode="1001"/>
            <RecordItemRef variableId="V_Temperature" subindex="2" unitCode="1001"/>
            <RecordItemRef variableId="V_Temperature" subindex="3" unitCode="1001"/>
            <RecordItemRef variableId="V_Temperature" subindex="4" unitCode="1001"/>
            <RecordItemRef variableId="V_Temperature" subindex="5" unitCode="1001"/>
          </Menu>
        </MenuCollection>
        <ObserverRoleMenuSet>
          <IdentificationMenu menuId="M_Identification"/>
          <DiagnosisMenu menuId="M_Diagnosis"/>
        </ObserverRoleMenuSet>
        <MaintenanceRoleMenuSet>
          <IdentificationMenu menuId="M_Identification"/>
          <ParameterMenu menuId="M_Parameters"/>
          <DiagnosisMenu menuId="M_Diagnosis"/>
        </MaintenanceRoleMenuSet>
        <SpecialistRoleMenuSet>
          <IdentificationMenu menuId="M_Identification"/>
          <ParameterMenu menuId="M_Parameters"/>
          <DiagnosisMenu menuId="M_Diagnosis"/>
        </SpecialistRoleMenuSet>
      </UserInterface>
    </DeviceFunction>
  </ProfileBody>
  <CommNetworkProfile xsi:type="IOLinkCommNetworkProfileT" iolinkRevision="V1.1">
    <TransportLayers>
      <PhysicalLayer bitrate="COM2" minCycleTime="35200" sioSupported="false" mSequenceCapability="43">
        <Connection xsi:type="M12-4ConnectionT">
          <ProductRef productId="SB-1"/>
          <Wire1/>
          <Wire2 function="NC"/>
          <Wire3/>
          <Wire4/>
        </Connection>
      </PhysicalLayer>
    </TransportLayers>
    <Test>
      <Config1 index="66" testValue="0x07,0xD0"/>
      <Config3 index="24" testValue="0x74,0x68,0x69,0x72,0x74,0x65,0x65,0x6E,0x20,0x6C,0x6F,0x6E,0x67"/>
    </Test>
  </CommNetworkProfile>
  <ExternalTextCollection>
    <PrimaryLanguage xml:lang="en">
      <Text id="TN_9600" value="9600 baud"/>
      <Text id="TN_19200" value="19200 baud"/>
      <Text id="TN_38400" value="38400 baud"/>
      <Text id="TN_57600" value="57600 baud"/>
      <Text id="TN_115200" value="115200 baud"/>
      <Text id="TN_1" value="1"/>
      <Text id="TN_2" value="2"/>
      <Text id="TN_7E" value="7E"/>
      <Text id="TN_7O" value="7O"/>
      <Text id="TN_8N" value="8N"/>
      <Text id="TN_8E" value="8E"/>
      <Text id="TN_8O" value="8O"/>
      <Text id="TN_9N" value="9N"/>
      <Text id="TN_RtsAndCts" value="RTS and CTS"/>
      <Text id="TN_Rts" value="RTS"/>
      <Text id="TN_Cts" value="CTS"/>
      <Text id="TN_None" value="None"/>
      <Text id="TN_Rate" value="Rate"/>
      <Text id="TN_StopBits" value="Stop Bits"/>
      <Text id="TN_Frame" value="Frame"/>
      <Text id="TN_FlowControl" value="Flow Control"/>
      <Text id="TN_SerialLine" value="Serial Line"/>
      <Text id="TN_Automatic" value="Automatic"/>
      <Text id="TN_Silence" value="Silence"/>
      <Text id="TD_Silence" value="So long a pause ends a message. Automatic is 3.5 characters, and at least 2 ms."/>
      <Text id="TN_SendTimeout" value="Send Timeout"/>
      <Text id="TD_SendTimeout" value="Error 11 is raised when no octet could be sent for so long."/>
      <Text id="TN_Off" value="Off"/>
      <Text id="TN_On" value="On"/>
      <Text id="TN_24VOutput" value="24 V Output"/>
      <Text id="TD_Output" value="Supplies the serial equipment."/>
      <Text id="TN_OperatingTime" value="Operating Time"/>
      <Text id="TD_OperatingTime" value="Seconds run since the first start."/>
      <Text id="TN_Starts" value="Starts"/>
      <Text id="TN_Now" value="Now"/>
      <Text id="TN_HighestSinceStart" value="Highest Since Start"/>
      <Text id="TN_LowestSinceStart" value="Lowest Since Start"/>
      <Text id="TN_HighestEver" value="Highest Ever"/>
      <Text id="TN_LowestEver" value="Lowest Ever"/>
      <Text id="TN_Temperature" value="Temperature"/>
      <Text id="TN_Ready" value="Ready"/>
      <Text id="TN_Din2" value="DIN2"/>
      <Text id="TN_Toggle" value="Toggle"/>
      <Text id="TN_Din1" value="DIN1"/>
      <Text id="TN_Error" value="Error"/>
      <Text id="TN_JobEnd" value="Job End"/>
      <Text id="TN_JobAccepted" value="Job Accepted"/>
      <Text id="TN_DataAvailable" value="Data Available"/>
      <Text id="TN_Block" value="Block"/>
      <Text id="TN_HeaderCopy" value="Header Copy"/>
      <Text id="TN_ToTheController" value="To the Controller"/>
      <Text id="TN_Reset" value="Reset"/>
      <Text id="TN_Job" value="Job"/>
      <Text id="TN_FromTheController" value="From the Controller"/>
      <Text id="T_VendorText" value="An open IO-Link workbench"/>
      <Text id="T_VendorUrl" value="www.example.com"/>
      <Text id="T_DeviceName" value="Serial Bridge"/>
      <Text id="T_DeviceFamily" value="Converters"/>
      <Text id="T_Description" value="RS-232 and RS-485 on IO-Link"/>
    </PrimaryLanguage>
  </ExternalTextCollection>
  <Stamp crc="2954728599"><Checker name="iolab" version="V0.1.0"/></Stamp>
</IODevice>

<?xml version="1.0" encoding="UTF-8"?>
<!-- An imaginary device. VendorID 65535 is the one for examples and tests. -->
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
    <DeviceIdentity vendorId="65535" vendorName="iolab" deviceId="4353" additionalDeviceIds="4352">
      <VendorText textId="T_VendorText"/>
      <VendorUrl textId="T_VendorUrl"/>
      <DeviceName textId="T_DeviceName"/>
      <DeviceFamily textId="T_DeviceFamily"/>
      <DeviceVariantCollection>
        <DeviceVariant productId="TH-1">
          <Name textId="T_DeviceName"/>
          <Description textId="T_Description"/>
        </DeviceVariant>
      </DeviceVariantCollection>
    </DeviceIdentity>
    <DeviceFunction>
      <Features blockParameter="true" dataStorage="true">
        <SupportedAccessLocks parameter="true" dataStorage="true" localParameterization="true" localUserInterface="false"/>
      </Features>
      <VariableCollection>
        <StdVariableRef id="V_DirectParameters_1"/>
        <StdVariableRef id="V_SystemCommand">
          <StdSingleValueRef value="128"/>
          <StdSingleValueRef value="129"/>
          <StdSingleValueRef value="130"/>
          <StdSingleValueRef value="131"/>
        </StdVariableRef>
        <StdVariableRef id="V_DeviceAccessLocks"/>
        <StdVariableRef id="V_VendorName" defaultValue="iolab"/>
        <StdVariableRef id="V_VendorText" defaultValue="An open IO-Link workbench"/>
        <StdVariableRef id="V_ProductName" defaultValue="Test Hub"/>
        <StdVariableRef id="V_ProductID" defaultValue="TH-1"/>
        <StdVariableRef id="V_ProductText" defaultValue="20 inputs, 12 outputs"/>
        <StdVariableRef id="V_SerialNumber"/>
        <StdVariableRef id="V_HardwareRevision" defaultValue="A"/>
        <StdVariableRef id="V_FirmwareRevision" defaultValue="1.0.0"/>
        <StdVariableRef id="V_ApplicationSpecificTag" defaultValue="***"/>
        <StdVariableRef id="V_ErrorCount"/>
        <StdVariableRef id="V_DeviceStatus" defaultValue="0"/>
        <StdVariableRef id="V_DetailedDeviceStatus" fixedLengthRestriction="4"/>
        <StdVariableRef id="V_ProcessDataInput"/>
        <StdVariableRef id="V_ProcessDataOutput"/>
        <StdVariableRef id="V_OffsetTime" defaultValue="0"/>
        <Variable id="V_Filter" index="64" accessRights="rw" defaultValue="30">
          <Datatype xsi:type="UIntegerT" bitLength="16">
            <ValueRange lowerValue="1" upperValue="1000"/>
          </Datatype>
          <Name textId="TN_Filter"/>
        </Variable>
        <Variable id="V_Counter" index="65" accessRights="rw">
          <Datatype xsi:type="RecordT" bitLength="24">
            <RecordItem subindex="1" bitOffset="8">
              <SimpleDatatype xsi:type="IntegerT" bitLength="16"/>
              <Name textId="TN_Limit"/>
            </RecordItem>
            <RecordItem subindex="2" bitOffset="0">
              <SimpleDatatype xsi:type="BooleanT"/>
              <Name textId="TN_Enabled"/>
            </RecordItem>
          </Datatype>
          <RecordItemInfo subindex="1" defaultValue="-100"/>
          <RecordItemInfo subindex="2" defaultValue="false"/>
          <Name textId="TN_Counter"/>
        </Variable>
        <Variable id="V_TestEvent" index="252" accessRights="rw" defaultValue="0" excludedFromDataStorage="true">
          <Datatype xsi:type="UIntegerT" bitLength="8"/>
          <Name textId="TN_TestEvent"/>
        </Variable>
        <Variable id="V_Gain" index="256" accessRights="rw" defaultValue="1">
          <Datatype xsi:type="Float32T"/>
          <Name textId="TN_Gain"/>
        </Variable>
      </VariableCollection>
      <ProcessDataCollection>
        <ProcessData id="P_Data">
          <ProcessDataIn id="P_In" bitLength="20">
            <Datatype xsi:type="UIntegerT" bitLength="20"/>
            <Name textId="TN_In"/>
          </ProcessDataIn>
          <ProcessDataOut id="P_Out" bitLength="12">
            <Datatype xsi:type="UIntegerT" bitLength="12"/>
            <Name textId="TN_Out"/>
          </ProcessDataOut>
        </ProcessData>
      </ProcessDataCollection>
      <EventCollection>
        <Event code="36350" type="Error"><Name textId="TN_EventA"/></Event>
        <Event code="36351" type="Warning"><Name textId="TN_EventB"/></Event>
      </EventCollection>
      <UserInterface>
        <MenuCollection>
          <Menu id="M_Identification"><VariableRef variableId="V_VendorName"/></Menu>
        </MenuCollection>
        <ObserverRoleMenuSet><IdentificationMenu menuId="M_Identification"/></ObserverRoleMenuSet>
        <MaintenanceRoleMenuSet><IdentificationMenu menuId="M_Identification"/></MaintenanceRoleMenuSet>
        <SpecialistRoleMenuSet><IdentificationMenu menuId="M_Identification"/></SpecialistRoleMenuSet>
      </UserInterface>
    </DeviceFunction>
  </ProfileBody>
  <CommNetworkProfile xsi:type="IOLinkCommNetworkProfileT" iolinkRevision="V1.1" compatibleWith="V1.0">
    <TransportLayers>
      <PhysicalLayer bitrate="COM2" minCycleTime="4000" sioSupported="true" mSequenceCapability="27">
        <Connection xsi:type="M12-4ConnectionT">
          <ProductRef productId="TH-1"/>
          <Wire1/>
          <Wire2 function="NC"/>
          <Wire3/>
          <Wire4/>
        </Connection>
      </PhysicalLayer>
    </TransportLayers>
    <Test>
      <Config1 index="64" testValue="0x01,0xF4"/>
      <Config2 index="256" testValue="0x40,0x20,0x00,0x00"/>
      <Config3 index="24" testValue="0x66,0x6F,0x75,0x72,0x74,0x65,0x65,0x6E,0x20,0x63,0x68,0x61,0x72,0x73"/>
      <Config7 index="252">
        <EventTrigger appearValue="1" disappearValue="2"/>
        <EventTrigger appearValue="3" disappearValue="4"/>
      </Config7>
    </Test>
  </CommNetworkProfile>
  <ExternalTextCollection>
    <PrimaryLanguage xml:lang="en">
      <Text id="T_VendorText" value="An open IO-Link workbench"/>
      <Text id="T_VendorUrl" value="www.example.com"/>
      <Text id="T_DeviceFamily" value="Examples"/>
      <Text id="T_DeviceName" value="Test Hub"/>
      <Text id="T_Description" value="Has every feature that a test case asks for"/>
      <Text id="TN_Filter" value="Input Filter"/>
      <Text id="TN_Counter" value="Counter"/>
      <Text id="TN_Limit" value="Limit"/>
      <Text id="TN_Enabled" value="Enabled"/>
      <Text id="TN_TestEvent" value="Test Event"/>
      <Text id="TN_Gain" value="Gain"/>
      <Text id="TN_In" value="Inputs"/>
      <Text id="TN_Out" value="Outputs"/>
      <Text id="TN_EventA" value="Test event A"/>
      <Text id="TN_EventB" value="Test event B"/>
    </PrimaryLanguage>
  </ExternalTextCollection>
  <Stamp crc="1181791791"><Checker name="iolab" version="V0.1.0"/></Stamp>
</IODevice>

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
    <DeviceIdentity vendorId="65535" vendorName="iolab" deviceId="4356">
      <VendorText textId="T_VendorText"/>
      <VendorUrl textId="T_VendorUrl"/>
      <DeviceName textId="T_DeviceName"/>
      <DeviceFamily textId="T_DeviceFamily"/>
      <DeviceVariantCollection>
        <DeviceVariant productId="VS-1">
          <Name textId="T_DeviceName"/>
          <Description textId="T_Description"/>
        </DeviceVariant>
      </DeviceVariantCollection>
    </DeviceIdentity>
    <DeviceFunction>
      <Features blockParameter="true" dataStorage="true"/>
      <VariableCollection>
        <StdVariableRef id="V_DirectParameters_1"/>
        <StdVariableRef id="V_DirectParameters_2"/>
        <StdVariableRef id="V_SystemCommand">
          <StdSingleValueRef value="129"/>
          <StdSingleValueRef value="131"/>
        </StdVariableRef>
        <StdVariableRef id="V_VendorName" defaultValue="iolab"/>
        <StdVariableRef id="V_ProductName" defaultValue="Voltage Switch"/>
        <StdVariableRef id="V_ProductID" defaultValue="VS-1"/>
        <StdVariableRef id="V_SerialNumber"/>
        <StdVariableRef id="V_ApplicationSpecificTag" defaultValue="***"/>
        <Variable id="V_SwitchPoint" index="64" accessRights="rw" defaultValue="1650">
          <Datatype xsi:type="UIntegerT" bitLength="16"><ValueRange lowerValue="0" upperValue="3300"/></Datatype>
          <Name textId="TN_SwitchPoint"/>
        </Variable>
        <Variable id="V_Hysteresis" index="65" accessRights="rw" defaultValue="50">
          <Datatype xsi:type="UIntegerT" bitLength="16"><ValueRange lowerValue="0" upperValue="500"/></Datatype>
          <Name textId="TN_Hysteresis"/>
        </Variable>
      </VariableCollection>
      <ProcessDataCollection>
        <ProcessData id="P_Data">
          <ProcessDataIn id="P_In" bitLength="16">
            <Datatype xsi:type="RecordT" bitLength="16">
              <RecordItem subindex="1" bitOffset="4">
                <SimpleDatatype xsi:type="UIntegerT" bitLength="12"/>
                <Name textId="TN_Voltage"/>
              </RecordItem>
              <RecordItem subindex="2" bitOffset="0">
                <SimpleDatatype xsi:type="BooleanT"/>
                <Name textId="TN_Above"/>
              </RecordItem>
            </Datatype>
            <Name textId="TN_In"/>
          </ProcessDataIn>
        </ProcessData>
      </ProcessDataCollection>
      <UserInterface>
        <ProcessDataRefCollection>
          <ProcessDataRef processDataId="P_In">
            <ProcessDataRecordItemInfo subindex="1" unitCode="1243"/>
          </ProcessDataRef>
        </ProcessDataRefCollection>
        <MenuCollection>
          <Menu id="M_Identification">
            <VariableRef variableId="V_ProductName"/>
            <VariableRef variableId="V_SerialNumber"/>
            <VariableRef variableId="V_ApplicationSpecificTag"/>
          </Menu>
          <Menu id="M_Parameters">
            <VariableRef variableId="V_SwitchPoint" unitCode="1243"/>
            <VariableRef variableId="V_Hysteresis" unitCode="1243"/>
          </Menu>
        </MenuCollection>
        <ObserverRoleMenuSet><IdentificationMenu menuId="M_Identification"/></ObserverRoleMenuSet>
        <MaintenanceRoleMenuSet><IdentificationMenu menuId="M_Identification"/><ParameterMenu menuId="M_Parameters"/></MaintenanceRoleMenuSet>
        <SpecialistRoleMenuSet><IdentificationMenu menuId="M_Identification"/><ParameterMenu menuId="M_Parameters"/></SpecialistRoleMenuSet>
      </UserInterface>
    </DeviceFunction>
  </ProfileBody>
  <CommNetworkProfile xsi:type="IOLinkCommNetworkProfileT" iolinkRevision="V1.1">
    <TransportLayers>
      <PhysicalLayer bitrate="COM2" minCycleTime="3000" sioSupported="true" mSequenceCapability="33">
        <Connection xsi:type="M12-4ConnectionT">
          <ProductRef productId="VS-1"/>
          <Wire1/>
          <Wire2 function="NC"/>
          <Wire3/>
          <Wire4/>
        </Connection>
      </PhysicalLayer>
    </TransportLayers>
    <Test/>
  </CommNetworkProfile>
  <ExternalTextCollection>
    <PrimaryLanguage xml:lang="en">
      <Text id="T_VendorText" value="An open IO-Link workbench"/>
      <Text id="T_VendorUrl" value="www.example.com"/>
      <Text id="T_DeviceFamily" value="Examples"/>
      <Text id="T_DeviceName" value="Voltage Switch"/>
      <Text id="T_Description" value="The smallest of the firmware images"/>
      <Text id="TN_In" value="Inputs"/>
      <Text id="TN_Voltage" value="Voltage"/>
      <Text id="TN_Above" value="Above"/>
      <Text id="TN_SwitchPoint" value="Switch Point"/>
      <Text id="TN_Hysteresis" value="Hysteresis"/>
    </PrimaryLanguage>
  </ExternalTextCollection>
  <Stamp crc="2717941008"><Checker name="iolab" version="V0.1.0"/></Stamp>
</IODevice>

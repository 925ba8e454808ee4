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
    <DeviceIdentity vendorId="65535" vendorName="iolab" deviceId="4355">
      <VendorText textId="T_VendorText"/>
      <VendorUrl textId="T_VendorUrl"/>
      <DeviceName textId="T_DeviceName"/>
      <DeviceFamily textId="T_DeviceFamily"/>
      <DeviceVariantCollection>
        <DeviceVariant productId="PS-1">
          <Name textId="T_DeviceName"/>
          <Description textId="T_Description"/>
        </DeviceVariant>
      </DeviceVariantCollection>
    </DeviceIdentity>
    <DeviceFunction>
      <Features blockParameter="false" dataStorage="false"/>
      <VariableCollection>
        <StdVariableRef id="V_DirectParameters_1"/>
        <StdVariableRef id="V_DirectParameters_2"/>
      </VariableCollection>
      <ProcessDataCollection>
        <ProcessData id="P_Data">
          <ProcessDataIn id="P_In" bitLength="1">
            <Datatype xsi:type="BooleanT"/>
            <Name textId="TN_In"/>
          </ProcessDataIn>
        </ProcessData>
      </ProcessDataCollection>
      <UserInterface>
        <MenuCollection>
          <Menu id="M_Identification"><RecordItemRef variableId="V_DirectParameters_1" subindex="8"/></Menu>
        </MenuCollection>
        <ObserverRoleMenuSet><IdentificationMenu menuId="M_Identification"/></ObserverRoleMenuSet>
        <MaintenanceRoleMenuSet><IdentificationMenu menuId="M_Identification"/></MaintenanceRoleMenuSet>
        <SpecialistRoleMenuSet><IdentificationMenu menuId="M_Identification"/></SpecialistRoleMenuSet>
      </UserInterface>
    </DeviceFunction>
  </ProfileBody>
  <CommNetworkProfile xsi:type="IOLinkCommNetworkProfileT" iolinkRevision="V1.1">
    <TransportLayers>
      <PhysicalLayer bitrate="COM2" minCycleTime="2300" sioSupported="true" mSequenceCapability="0">
        <Connection xsi:type="M12-4ConnectionT">
          <ProductRef productId="PS-1"/>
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
      <Text id="T_DeviceName" value="Proximity Switch"/>
      <Text id="T_Description" value="The device of device_plugin.c"/>
      <Text id="TN_In" value="Object Near"/>
    </PrimaryLanguage>
  </ExternalTextCollection>
  <Stamp crc="39414357"><Checker name="iolab" version="V0.1.0"/></Stamp>
</IODevice>

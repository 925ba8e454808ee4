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
    <DeviceIdentity vendorId="65535" vendorName="iolab" deviceId="4354">
      <VendorText textId="T_VendorText"/>
      <VendorUrl textId="T_VendorUrl"/>
      <DeviceName textId="T_DeviceName"/>
      <DeviceFamily textId="T_DeviceFamily"/>
      <DeviceVariantCollection>
        <DeviceVariant productId="TL-1">
          <Name textId="T_DeviceName"/>
          <Description textId="T_Description"/>
        </DeviceVariant>
      </DeviceVariantCollection>
    </DeviceIdentity>
    <DeviceFunction>
      <Features blockParameter="false" dataStorage="false"/>
      <VariableCollection>
        <StdVariableRef id="V_DirectParameters_1"/>
        <StdVariableRef id="V_VendorName" defaultValue="iolab"/>
        <StdVariableRef id="V_ProductName" defaultValue="Test Lamp"/>
      </VariableCollection>
      <ProcessDataCollection>
        <ProcessData id="P_Data">
          <ProcessDataOut id="P_Out" bitLength="8">
            <Datatype xsi:type="UIntegerT" bitLength="8"/>
            <Name textId="TN_Out"/>
          </ProcessDataOut>
        </ProcessData>
      </ProcessDataCollection>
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
  <CommNetworkProfile xsi:type="IOLinkCommNetworkProfileT" iolinkRevision="V1.1">
    <TransportLayers>
      <PhysicalLayer bitrate="COM3" minCycleTime="1000" sioSupported="false" mSequenceCapability="1">
        <Connection xsi:type="M12-4ConnectionT">
          <ProductRef productId="TL-1"/>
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
      <Text id="T_DeviceName" value="Test Lamp"/>
      <Text id="T_Description" value="Has no inputs and no Data Storage"/>
      <Text id="TN_Out" value="Brightness"/>
    </PrimaryLanguage>
  </ExternalTextCollection>
  <Stamp crc="3485274640"><Checker name="iolab" version="V0.1.0"/></Stamp>
</IODevice>

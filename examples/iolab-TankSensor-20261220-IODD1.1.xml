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
    <DeviceIdentity vendorId="65535" vendorName="iolab" deviceId="4097" additionalDeviceIds="4096">
      <VendorText textId="T_VendorText"/>
      <VendorUrl textId="T_VendorUrl"/>
      <VendorLogo name="iolab-logo.png"/>
      <DeviceName textId="T_DeviceName"/>
      <DeviceFamily textId="T_DeviceFamily"/>
      <DeviceVariantCollection>
        <DeviceVariant productId="TS-200" deviceSymbol="iolab-TankSensor-pic.png" deviceIcon="iolab-TankSensor-icon.png">
          <Name textId="TN_Product"/>
          <Description textId="TD_Product"/>
        </DeviceVariant>
      </DeviceVariantCollection>
    </DeviceIdentity>
    <DeviceFunction>
      <Features blockParameter="true" dataStorage="true">
        <SupportedAccessLocks parameter="true" dataStorage="true" localParameterization="false" localUserInterface="false"/>
      </Features>
      <DatatypeCollection>
        <Datatype id="D_Level" xsi:type="UIntegerT" bitLength="16">
          <ValueRange lowerValue="0" upperValue="2000"/>
        </Datatype>
        <Datatype id="D_Temperature" xsi:type="IntegerT" bitLength="16">
          <ValueRange lowerValue="-400" upperValue="1250"/>
        </Datatype>
        <Datatype id="D_OnOff" xsi:type="BooleanT">
          <SingleValue value="false"><Name textId="TN_Off"/></SingleValue>
          <SingleValue value="true"><Name textId="TN_On"/></SingleValue>
        </Datatype>
      </DatatypeCollection>
      <VariableCollection>
        <StdVariableRef id="V_DirectParameters_1"/>
        <StdVariableRef id="V_SystemCommand">
          <StdSingleValueRef value="128"/>
          <StdSingleValueRef value="129"/>
          <StdSingleValueRef value="130"/>
          <StdSingleValueRef value="131"/>
          <SingleValue value="160"><Name textId="TN_TeachEmpty"/></SingleValue>
        </StdVariableRef>
        <StdVariableRef id="V_DeviceAccessLocks">
          <StdRecordItemRef subindex="1" defaultValue="false"/>
          <StdRecordItemRef subindex="2" defaultValue="false"/>
        </StdVariableRef>
        <StdVariableRef id="V_VendorName" defaultValue="iolab"/>
        <StdVariableRef id="V_VendorText" defaultValue="An open IO-Link workbench"/>
        <StdVariableRef id="V_ProductName" defaultValue="Tank Sensor TS-200"/>
        <StdVariableRef id="V_ProductID" defaultValue="TS-200"/>
        <StdVariableRef id="V_ProductText" defaultValue="Level and temperature sensor"/>
        <StdVariableRef id="V_SerialNumber"/>
        <StdVariableRef id="V_HardwareRevision" defaultValue="A"/>
        <StdVariableRef id="V_FirmwareRevision" defaultValue="1.0.0"/>
        <StdVariableRef id="V_ApplicationSpecificTag" defaultValue="***"/>
        <StdVariableRef id="V_ErrorCount"/>
        <StdVariableRef id="V_DeviceStatus" defaultValue="0"/>
        <StdVariableRef id="V_DetailedDeviceStatus" fixedLengthRestriction="4"/>
        <StdVariableRef id="V_ProcessDataInput"/>
        <StdVariableRef id="V_ProcessDataOutput"/>
        <Variable id="V_FunctionTag" index="25" accessRights="rw" defaultValue="***">
          <Datatype xsi:type="StringT" fixedLength="32" encoding="UTF-8"/>
          <Name textId="TN_FunctionTag"/>
        </Variable>
        <Variable id="V_LocationTag" index="26" accessRights="rw" defaultValue="***">
          <Datatype xsi:type="StringT" fixedLength="32" encoding="UTF-8"/>
          <Name textId="TN_LocationTag"/>
        </Variable>
        <Variable id="V_LevelUnit" index="64" accessRights="rw" defaultValue="0">
          <Datatype xsi:type="UIntegerT" bitLength="8">
            <SingleValue value="0"><Name textId="TN_cm"/></SingleValue>
            <SingleValue value="1"><Name textId="TN_in"/></SingleValue>
          </Datatype>
          <Name textId="TN_LevelUnit"/>
          <Description textId="TD_LevelUnit"/>
        </Variable>
        <Variable id="V_TankHeight" index="65" accessRights="rw" defaultValue="1500">
          <Datatype xsi:type="UIntegerT" bitLength="16">
            <ValueRange lowerValue="100" upperValue="2000"/>
          </Datatype>
          <Name textId="TN_TankHeight"/>
          <Description textId="TD_TankHeight"/>
        </Variable>
        <Variable id="V_LevelOffset" index="66" accessRights="rw" defaultValue="0">
          <Datatype xsi:type="IntegerT" bitLength="16">
            <ValueRange lowerValue="-500" upperValue="500"/>
          </Datatype>
          <Name textId="TN_LevelOffset"/>
          <Description textId="TD_LevelOffset"/>
        </Variable>
        <Variable id="V_Medium" index="67" accessRights="rw" defaultValue="0">
          <Datatype xsi:type="UIntegerT" bitLength="8">
            <SingleValue value="0"><Name textId="TN_Water"/></SingleValue>
            <SingleValue value="1"><Name textId="TN_Oil"/></SingleValue>
            <SingleValue value="2"><Name textId="TN_Coolant"/></SingleValue>
          </Datatype>
          <Name textId="TN_Medium"/>
        </Variable>
        <Variable id="V_Damping" index="68" accessRights="rw" defaultValue="250">
          <Datatype xsi:type="UIntegerT" bitLength="16">
            <SingleValue value="0"><Name textId="TN_Off"/></SingleValue>
            <ValueRange lowerValue="50" upperValue="10000"/>
          </Datatype>
          <Name textId="TN_Damping"/>
          <Description textId="TD_Damping"/>
        </Variable>
        <Variable id="V_Density" index="69" accessRights="rw" defaultValue="0.998">
          <Datatype xsi:type="Float32T">
            <ValueRange lowerValue="0.5" upperValue="2"/>
          </Datatype>
          <Name textId="TN_Density"/>
        </Variable>
        <Variable id="V_TemperatureLimit" index="70" accessRights="rw" defaultValue="600">
          <DatatypeRef datatypeId="D_Temperature"/>
          <Name textId="TN_TemperatureLimit"/>
        </Variable>
        <Variable id="V_SwitchPoints" index="80" accessRights="rw">
          <Datatype xsi:type="RecordT" bitLength="32">
            <RecordItem subindex="1" bitOffset="16">
              <DatatypeRef datatypeId="D_Level"/>
              <Name textId="TN_High"/>
            </RecordItem>
            <RecordItem subindex="2" bitOffset="0">
              <DatatypeRef datatypeId="D_Level"/>
              <Name textId="TN_Low"/>
            </RecordItem>
          </Datatype>
          <RecordItemInfo subindex="1" defaultValue="1200"/>
          <RecordItemInfo subindex="2" defaultValue="200"/>
          <Name textId="TN_SwitchPoints"/>
          <Description textId="TD_SwitchPoints"/>
        </Variable>
        <Variable id="V_SwitchingOutput" index="81" accessRights="rw">
          <Datatype xsi:type="RecordT" bitLength="16" subindexAccessSupported="false">
            <RecordItem subindex="1" bitOffset="15">
              <SimpleDatatype xsi:type="BooleanT">
                <SingleValue value="false"><Name textId="TN_NO"/></SingleValue>
                <SingleValue value="true"><Name textId="TN_NC"/></SingleValue>
              </SimpleDatatype>
              <Name textId="TN_Logic"/>
            </RecordItem>
            <RecordItem subindex="2" bitOffset="12">
              <SimpleDatatype xsi:type="UIntegerT" bitLength="2">
                <SingleValue value="0"><Name textId="TN_PNP"/></SingleValue>
                <SingleValue value="1"><Name textId="TN_NPN"/></SingleValue>
                <SingleValue value="2"><Name textId="TN_PushPull"/></SingleValue>
              </SimpleDatatype>
              <Name textId="TN_Driver"/>
            </RecordItem>
            <RecordItem subindex="3" bitOffset="0">
              <SimpleDatatype xsi:type="UIntegerT" bitLength="10">
                <ValueRange lowerValue="0" upperValue="600"/>
              </SimpleDatatype>
              <Name textId="TN_Delay"/>
            </RecordItem>
          </Datatype>
          <RecordItemInfo subindex="1" defaultValue="false"/>
          <RecordItemInfo subindex="2" defaultValue="2"/>
          <RecordItemInfo subindex="3" defaultValue="5"/>
          <Name textId="TN_SwitchingOutput"/>
        </Variable>
        <Variable id="V_VolumeTable" index="82" accessRights="rw" defaultValue="0">
          <Datatype xsi:type="ArrayT" count="4">
            <SimpleDatatype xsi:type="UIntegerT" bitLength="16"/>
          </Datatype>
          <Name textId="TN_VolumeTable"/>
          <Description textId="TD_VolumeTable"/>
        </Variable>
        <Variable id="V_Locator" index="90" accessRights="rw" defaultValue="false" excludedFromDataStorage="true">
          <DatatypeRef datatypeId="D_OnOff"/>
          <Name textId="TN_Locator"/>
          <Description textId="TD_Locator"/>
        </Variable>
        <Variable id="V_OperatingHours" index="96" accessRights="ro" defaultValue="0" dynamic="true">
          <Datatype xsi:type="UIntegerT" bitLength="32"/>
          <Name textId="TN_OperatingHours"/>
        </Variable>
        <Variable id="V_CalibrationDate" index="256" accessRights="ro" defaultValue="2026-12-20T08:30:00">
          <Datatype xsi:type="TimeT"/>
          <Name textId="TN_CalibrationDate"/>
        </Variable>
        <Variable id="V_ServiceNote" index="257" accessRights="rw" defaultValue="">
          <Datatype xsi:type="StringT" fixedLength="64" encoding="UTF-8"/>
          <Name textId="TN_ServiceNote"/>
        </Variable>
      </VariableCollection>
      <ProcessDataCollection>
        <ProcessData id="P_Tank">
          <ProcessDataIn id="PI_Tank" bitLength="48">
            <Datatype xsi:type="RecordT" bitLength="48">
              <RecordItem subindex="1" bitOffset="32">
                <SimpleDatatype xsi:type="UIntegerT" bitLength="16">
                  <ValueRange lowerValue="0" upperValue="2000"/>
                  <SingleValue value="65535"><Name textId="TN_NoEcho"/></SingleValue>
                </SimpleDatatype>
                <Name textId="TN_Level"/>
              </RecordItem>
              <RecordItem subindex="2" bitOffset="16">
                <DatatypeRef datatypeId="D_Temperature"/>
                <Name textId="TN_Temperature"/>
              </RecordItem>
              <RecordItem subindex="3" bitOffset="1">
                <SimpleDatatype xsi:type="BooleanT"/>
                <Name textId="TN_Full"/>
              </RecordItem>
              <RecordItem subindex="4" bitOffset="0">
                <SimpleDatatype xsi:type="BooleanT"/>
                <Name textId="TN_Empty"/>
              </RecordItem>
            </Datatype>
            <Name textId="TN_Input"/>
          </ProcessDataIn>
          <ProcessDataOut id="PO_Tank" bitLength="16">
            <Datatype xsi:type="RecordT" bitLength="16">
              <RecordItem subindex="1" bitOffset="4">
                <SimpleDatatype xsi:type="UIntegerT" bitLength="12">
                  <ValueRange lowerValue="0" upperValue="1000"/>
                </SimpleDatatype>
                <Name textId="TN_Valve"/>
              </RecordItem>
              <RecordItem subindex="2" bitOffset="0">
                <DatatypeRef datatypeId="D_OnOff"/>
                <Name textId="TN_Pump"/>
              </RecordItem>
            </Datatype>
            <Name textId="TN_Output"/>
          </ProcessDataOut>
        </ProcessData>
      </ProcessDataCollection>
      <ErrorTypeCollection>
        <StdErrorTypeRef additionalCode="17"/>
        <StdErrorTypeRef additionalCode="18"/>
        <StdErrorTypeRef additionalCode="32"/>
        <StdErrorTypeRef additionalCode="34"/>
        <StdErrorTypeRef additionalCode="35"/>
        <StdErrorTypeRef additionalCode="48"/>
        <StdErrorTypeRef additionalCode="49"/>
        <StdErrorTypeRef additionalCode="50"/>
        <StdErrorTypeRef additionalCode="51"/>
        <StdErrorTypeRef additionalCode="52"/>
        <StdErrorTypeRef additionalCode="53"/>
        <StdErrorTypeRef additionalCode="54"/>
        <StdErrorTypeRef additionalCode="64"/>
        <StdErrorTypeRef additionalCode="65"/>
        <ErrorType code="129" additionalCode="1">
          <Name textId="TN_TeachFailed"/>
        </ErrorType>
      </ErrorTypeCollection>
      <EventCollection>
        <StdEventRef code="16912"/>
        <StdEventRef code="20480"/>
        <StdEventRef code="35856"/>
        <Event code="6144" type="Error">
          <Name textId="TN_EchoLost"/>
          <Description textId="TD_EchoLost"/>
        </Event>
        <Event code="6145" type="Warning">
          <Name textId="TN_Overfill"/>
          <Description textId="TD_Overfill"/>
        </Event>
        <Event code="6146" type="Notification">
          <Name textId="TN_Taught"/>
          <Description textId="TD_Taught"/>
        </Event>
      </EventCollection>
      <UserInterface>
        <ProcessDataRefCollection>
          <ProcessDataRef processDataId="PI_Tank">
            <ProcessDataRecordItemInfo subindex="1" gradient="0.1" offset="0" unitCode="1012" displayFormat="Dec.1"/>
            <ProcessDataRecordItemInfo subindex="2" gradient="0.1" offset="0" unitCode="1001" displayFormat="Dec.1"/>
            <ProcessDataRecordItemInfo subindex="3"/>
            <ProcessDataRecordItemInfo subindex="4"/>
          </ProcessDataRef>
          <ProcessDataRef processDataId="PO_Tank">
            <ProcessDataRecordItemInfo subindex="1" gradient="0.1" offset="0" unitCode="1342" displayFormat="Dec.1"/>
            <ProcessDataRecordItemInfo subindex="2"/>
          </ProcessDataRef>
        </ProcessDataRefCollection>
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
            <VariableRef variableId="V_FunctionTag"/>
            <VariableRef variableId="V_LocationTag"/>
            <VariableRef variableId="V_Locator"/>
          </Menu>
          <Menu id="M_ParametersObserver">
            <VariableRef variableId="V_LevelUnit" accessRightRestriction="ro"/>
            <VariableRef variableId="V_Medium" accessRightRestriction="ro"/>
          </Menu>
          <Menu id="M_ParametersMaintenance">
            <VariableRef variableId="V_LevelUnit"/>
            <MenuRef menuId="M_LevelCm">
              <Condition variableId="V_LevelUnit" value="0"/>
            </MenuRef>
            <MenuRef menuId="M_LevelIn">
              <Condition variableId="V_LevelUnit" value="1"/>
            </MenuRef>
            <MenuRef menuId="M_Process"/>
          </Menu>
          <Menu id="M_ParametersSpecialist">
            <VariableRef variableId="V_LevelUnit"/>
            <MenuRef menuId="M_LevelCm">
              <Condition variableId="V_LevelUnit" value="0"/>
            </MenuRef>
            <MenuRef menuId="M_LevelIn">
              <Condition variableId="V_LevelUnit" value="1"/>
            </MenuRef>
            <MenuRef menuId="M_Process"/>
            <MenuRef menuId="M_Output"/>
            <MenuRef menuId="M_Service"/>
          </Menu>
          <Menu id="M_LevelCm">
            <Name textId="TN_LevelMenu"/>
            <RecordItemRef variableId="V_SwitchPoints" subindex="1" gradient="0.1" offset="0" unitCode="1012" displayFormat="Dec.1"/>
            <RecordItemRef variableId="V_SwitchPoints" subindex="2" gradient="0.1" offset="0" unitCode="1012" displayFormat="Dec.1"/>
            <VariableRef variableId="V_TankHeight" gradient="0.1" offset="0" unitCode="1012" displayFormat="Dec.1"/>
            <VariableRef variableId="V_LevelOffset" gradient="0.1" offset="0" unitCode="1012" displayFormat="Dec.1"/>
          </Menu>
          <Menu id="M_LevelIn">
            <Name textId="TN_LevelMenu"/>
            <RecordItemRef variableId="V_SwitchPoints" subindex="1" gradient="0.03937" offset="0" unitCode="1019" displayFormat="Dec.2"/>
            <RecordItemRef variableId="V_SwitchPoints" subindex="2" gradient="0.03937" offset="0" unitCode="1019" displayFormat="Dec.2"/>
            <VariableRef variableId="V_TankHeight" gradient="0.03937" offset="0" unitCode="1019" displayFormat="Dec.2"/>
            <VariableRef variableId="V_LevelOffset" gradient="0.03937" offset="0" unitCode="1019" displayFormat="Dec.2"/>
          </Menu>
          <Menu id="M_Process">
            <Name textId="TN_ProcessMenu"/>
            <VariableRef variableId="V_Medium"/>
            <VariableRef variableId="V_Density" unitCode="1103" displayFormat="Dec.3"/>
            <VariableRef variableId="V_Damping" unitCode="1056"/>
            <VariableRef variableId="V_TemperatureLimit" gradient="0.1" offset="0" unitCode="1001" displayFormat="Dec.1"/>
            <VariableRef variableId="V_VolumeTable" unitCode="1038"/>
          </Menu>
          <Menu id="M_Output">
            <Name textId="TN_SwitchingOutput"/>
            <RecordItemRef variableId="V_SwitchingOutput" subindex="1"/>
            <RecordItemRef variableId="V_SwitchingOutput" subindex="2"/>
            <RecordItemRef variableId="V_SwitchingOutput" subindex="3" gradient="0.1" offset="0" unitCode="1054" displayFormat="Dec.1"/>
          </Menu>
          <Menu id="M_Service">
            <Name textId="TN_ServiceMenu"/>
            <RecordItemRef variableId="V_DeviceAccessLocks" subindex="1"/>
            <RecordItemRef variableId="V_DeviceAccessLocks" subindex="2"/>
            <VariableRef variableId="V_SystemCommand">
              <Button buttonValue="160">
                <Description textId="TD_TeachEmpty"/>
              </Button>
            </VariableRef>
            <VariableRef variableId="V_SystemCommand">
              <Button buttonValue="128">
                <Description textId="TD_Restart"/>
              </Button>
            </VariableRef>
            <VariableRef variableId="V_SystemCommand">
              <Button buttonValue="129">
                <Description textId="TD_ApplicationReset"/>
              </Button>
            </VariableRef>
            <VariableRef variableId="V_SystemCommand">
              <Button buttonValue="130">
                <Description textId="TD_Factory"/>
              </Button>
            </VariableRef>
            <VariableRef variableId="V_SystemCommand">
              <Button buttonValue="131">
                <Description textId="TD_BackToBox"/>
              </Button>
            </VariableRef>
          </Menu>
          <Menu id="M_Observation">
            <MenuRef menuId="M_ObservationCm">
              <Condition variableId="V_LevelUnit" value="0"/>
            </MenuRef>
            <MenuRef menuId="M_ObservationIn">
              <Condition variableId="V_LevelUnit" value="1"/>
            </MenuRef>
            <RecordItemRef variableId="V_ProcessDataInput" subindex="2" gradient="0.1" offset="0" unitCode="1001" displayFormat="Dec.1"/>
            <RecordItemRef variableId="V_ProcessDataInput" subindex="3"/>
            <RecordItemRef variableId="V_ProcessDataInput" subindex="4"/>
            <RecordItemRef variableId="V_ProcessDataOutput" subindex="1" gradient="0.1" offset="0" unitCode="1342" displayFormat="Dec.1"/>
            <RecordItemRef variableId="V_ProcessDataOutput" subindex="2"/>
          </Menu>
          <Menu id="M_ObservationCm">
            <Name textId="TN_LevelMenu"/>
            <RecordItemRef variableId="V_ProcessDataInput" subindex="1" gradient="0.1" offset="0" unitCode="1012" displayFormat="Dec.1"/>
          </Menu>
          <Menu id="M_ObservationIn">
            <Name textId="TN_LevelMenu"/>
            <RecordItemRef variableId="V_ProcessDataInput" subindex="1" gradient="0.03937" offset="0" unitCode="1019" displayFormat="Dec.2"/>
          </Menu>
          <Menu id="M_Diagnosis">
            <VariableRef variableId="V_DeviceStatus"/>
            <VariableRef variableId="V_DetailedDeviceStatus"/>
            <VariableRef variableId="V_ErrorCount"/>
            <VariableRef variableId="V_OperatingHours" unitCode="1059"/>
            <VariableRef variableId="V_CalibrationDate"/>
            <VariableRef variableId="V_ServiceNote"/>
          </Menu>
        </MenuCollection>
        <ObserverRoleMenuSet>
          <IdentificationMenu menuId="M_Identification"/>
          <ParameterMenu menuId="M_ParametersObserver"/>
          <ObservationMenu menuId="M_Observation"/>
          <DiagnosisMenu menuId="M_Diagnosis"/>
        </ObserverRoleMenuSet>
        <MaintenanceRoleMenuSet>
          <IdentificationMenu menuId="M_Identification"/>
          <ParameterMenu menuId="M_ParametersMaintenance"/>
          <ObservationMenu menuId="M_Observation"/>
          <DiagnosisMenu menuId="M_Diagnosis"/>
        </MaintenanceRoleMenuSet>
        <SpecialistRoleMenuSet>
          <IdentificationMenu menuId="M_Identification"/>
          <ParameterMenu menuId="M_ParametersSpecialist"/>
          <ObservationMenu menuId="M_Observation"/>
          <DiagnosisMenu menuId="M_Diagnosis"/>
        </SpecialistRoleMenuSet>
      </UserInterface>
    </DeviceFunction>
  </ProfileBody>
  <CommNetworkProfile xsi:type="IOLinkCommNetworkProfileT" iolinkRevision="V1.1">
    <TransportLayers>
      <PhysicalLayer bitrate="COM2" minCycleTime="5000" sioSupported="true" mSequenceCapability="43">
        <Connection xsi:type="M12-4ConnectionT">
          <ProductRef productId="TS-200"/>
          <Wire1/>
          <Wire2 function="NC"/>
          <Wire3/>
          <Wire4/>
        </Connection>
      </PhysicalLayer>
    </TransportLayers>
    <Test>
      <Config1 index="65" testValue="0x03,0xE8"/>
      <Config2 index="257" testValue="0x6F,0x6B"/>
      <Config3 index="24" testValue="0x74,0x68,0x69,0x72,0x74,0x65,0x65,0x6E,0x20,0x6C,0x6F,0x6E,0x67"/>
    </Test>
  </CommNetworkProfile>
  <ExternalTextCollection>
    <PrimaryLanguage xml:lang="en">
      <Text id="T_VendorText" value="An open IO-Link workbench"/>
      <Text id="T_VendorUrl" value="www.example.com"/>
      <Text id="T_DeviceName" value="Tank Sensor"/>
      <Text id="T_DeviceFamily" value="Examples"/>
      <Text id="TN_Product" value="Tank Sensor TS-200"/>
      <Text id="TD_Product" value="Level and temperature sensor that drives a valve and a pump"/>
      <Text id="TN_Off" value="Off"/>
      <Text id="TN_On" value="On"/>
      <Text id="TN_TeachEmpty" value="Teach Empty Tank"/>
      <Text id="TN_FunctionTag" value="Function Tag"/>
      <Text id="TN_LocationTag" value="Location Tag"/>
      <Text id="TN_cm" value="cm"/>
      <Text id="TN_in" value="in"/>
      <Text id="TN_LevelUnit" value="Level Unit"/>
      <Text id="TD_LevelUnit" value="The unit in which tools show levels. The wire always carries millimetres."/>
      <Text id="TN_TankHeight" value="Tank Height"/>
      <Text id="TD_TankHeight" value="From the bottom of the tank to the face of the sensor."/>
      <Text id="TN_LevelOffset" value="Level Offset"/>
      <Text id="TD_LevelOffset" value="Added to each measured level."/>
      <Text id="TN_Water" value="Water"/>
      <Text id="TN_Oil" value="Oil"/>
      <Text id="TN_Coolant" value="Coolant"/>
      <Text id="TN_Medium" value="Medium"/>
      <Text id="TN_Damping" value="Damping"/>
      <Text id="TD_Damping" value="Calms the level while the surface moves."/>
      <Text id="TN_Density" value="Density"/>
      <Text id="TN_TemperatureLimit" value="Temperature Limit"/>
      <Text id="TN_High" value="High"/>
      <Text id="TN_Low" value="Low"/>
      <Text id="TN_SwitchPoints" value="Switch Points"/>
      <Text id="TD_SwitchPoints" value="The levels at which the tank counts as full and as empty."/>
      <Text id="TN_NO" value="Normally open"/>
      <Text id="TN_NC" value="Normally closed"/>
      <Text id="TN_Logic" value="Logic"/>
      <Text id="TN_PNP" value="PNP"/>
      <Text id="TN_NPN" value="NPN"/>
      <Text id="TN_PushPull" value="Push-pull"/>
      <Text id="TN_Driver" value="Driver"/>
      <Text id="TN_Delay" value="Delay"/>
      <Text id="TN_SwitchingOutput" value="Switching Output"/>
      <Text id="TN_VolumeTable" value="Volume Table"/>
      <Text id="TD_VolumeTable" value="The volume at each quarter of the height, for tanks that are not straight."/>
      <Text id="TN_Locator" value="Locator"/>
      <Text id="TD_Locator" value="Flashes the light, so that the sensor can be found."/>
      <Text id="TN_OperatingHours" value="Operating Hours"/>
      <Text id="TN_CalibrationDate" value="Calibration Date"/>
      <Text id="TN_ServiceNote" value="Service Note"/>
      <Text id="TN_NoEcho" value="No echo"/>
      <Text id="TN_Level" value="Level"/>
      <Text id="TN_Temperature" value="Temperature"/>
      <Text id="TN_Full" value="Full"/>
      <Text id="TN_Empty" value="Empty"/>
      <Text id="TN_Input" value="Measurements"/>
      <Text id="TN_Valve" value="Valve Opening"/>
      <Text id="TN_Pump" value="Pump"/>
      <Text id="TN_Output" value="Controls"/>
      <Text id="TN_TeachFailed" value="No echo to teach"/>
      <Text id="TN_EchoLost" value="Echo lost"/>
      <Text id="TD_EchoLost" value="Look for foam, and clean the face of the sensor."/>
      <Text id="TN_Overfill" value="Tank nearly overflows"/>
      <Text id="TD_Overfill" value="Close the valve."/>
      <Text id="TN_Taught" value="Empty tank taught"/>
      <Text id="TD_Taught" value="The tank height has changed."/>
      <Text id="TN_LevelMenu" value="Level"/>
      <Text id="TN_ProcessMenu" value="Process"/>
      <Text id="TD_TeachEmpty" value="Takes the present distance as the tank height."/>
      <Text id="TD_Restart" value="Restarts the sensor."/>
      <Text id="TD_ApplicationReset" value="Resets the settings, but keeps the tags."/>
      <Text id="TD_Factory" value="Resets all settings."/>
      <Text id="TD_BackToBox" value="Resets all settings, and stays silent until the next power-on."/>
      <Text id="TN_ServiceMenu" value="Service"/>
    </PrimaryLanguage>
    <Language xml:lang="de">
      <Text id="T_VendorText" value="Eine offene IO-Link-Werkbank"/>
      <Text id="T_DeviceName" value="Tanksensor"/>
      <Text id="T_DeviceFamily" value="Beispiele"/>
      <Text id="TN_Product" value="Tanksensor TS-200"/>
      <Text id="TD_Product" value="Füllstands- und Temperatursensor, der Ventil und Pumpe ansteuert"/>
      <Text id="TN_Off" value="Aus"/>
      <Text id="TN_On" value="Ein"/>
      <Text id="TN_TeachEmpty" value="Leeren Tank einlernen"/>
      <Text id="TN_FunctionTag" value="Funktionskennzeichen"/>
      <Text id="TN_LocationTag" value="Ortskennzeichen"/>
      <Text id="TN_LevelUnit" value="Einheit des Füllstands"/>
      <Text id="TD_LevelUnit" value="In dieser Einheit zeigen Werkzeuge den Füllstand. Übertragen werden stets Millimeter."/>
      <Text id="TN_TankHeight" value="Tankhöhe"/>
      <Text id="TD_TankHeight" value="Vom Tankboden bis zur Stirnfläche des Sensors."/>
      <Text id="TN_LevelOffset" value="Füllstandskorrektur"/>
      <Text id="TD_LevelOffset" value="Wird zu jedem Messwert addiert."/>
      <Text id="TN_Water" value="Wasser"/>
      <Text id="TN_Oil" value="Öl"/>
      <Text id="TN_Coolant" value="Kühlmittel"/>
      <Text id="TN_Medium" value="Medium"/>
      <Text id="TN_Damping" value="Dämpfung"/>
      <Text id="TD_Damping" value="Beruhigt den Messwert bei bewegter Oberfläche."/>
      <Text id="TN_Density" value="Dichte"/>
      <Text id="TN_TemperatureLimit" value="Temperaturgrenze"/>
      <Text id="TN_High" value="Oben"/>
      <Text id="TN_Low" value="Unten"/>
      <Text id="TN_SwitchPoints" value="Schaltpunkte"/>
      <Text id="TD_SwitchPoints" value="Bei diesen Füllständen gilt der Tank als voll und als leer."/>
      <Text id="TN_NO" value="Schließer"/>
      <Text id="TN_NC" value="Öffner"/>
      <Text id="TN_Logic" value="Logik"/>
      <Text id="TN_PushPull" value="Gegentakt"/>
      <Text id="TN_Driver" value="Treiber"/>
      <Text id="TN_Delay" value="Verzögerung"/>
      <Text id="TN_SwitchingOutput" value="Schaltausgang"/>
      <Text id="TN_VolumeTable" value="Volumentabelle"/>
      <Text id="TD_VolumeTable" value="Das Volumen bei jedem Viertel der Höhe, für Tanks mit schrägen Wänden."/>
      <Text id="TN_Locator" value="Suchlicht"/>
      <Text id="TD_Locator" value="Lässt die Leuchte blinken, damit man den Sensor findet."/>
      <Text id="TN_OperatingHours" value="Betriebsstunden"/>
      <Text id="TN_CalibrationDate" value="Kalibrierdatum"/>
      <Text id="TN_ServiceNote" value="Wartungsnotiz"/>
      <Text id="TN_NoEcho" value="Kein Echo"/>
      <Text id="TN_Level" value="Füllstand"/>
      <Text id="TN_Temperature" value="Temperatur"/>
      <Text id="TN_Full" value="Voll"/>
      <Text id="TN_Empty" value="Leer"/>
      <Text id="TN_Input" value="Messwerte"/>
      <Text id="TN_Valve" value="Ventilöffnung"/>
      <Text id="TN_Pump" value="Pumpe"/>
      <Text id="TN_Output" value="Stellwerte"/>
      <Text id="TN_TeachFailed" value="Kein Echo zum Einlernen"/>
      <Text id="TN_EchoLost" value="Echo verloren"/>
      <Text id="TD_EchoLost" value="Auf Schaum prüfen und die Stirnfläche reinigen."/>
      <Text id="TN_Overfill" value="Tank läuft fast über"/>
      <Text id="TD_Overfill" value="Ventil schließen."/>
      <Text id="TN_Taught" value="Leerer Tank eingelernt"/>
      <Text id="TD_Taught" value="Die Tankhöhe hat sich geändert."/>
      <Text id="TN_LevelMenu" value="Füllstand"/>
      <Text id="TN_ProcessMenu" value="Prozess"/>
      <Text id="TD_TeachEmpty" value="Übernimmt den jetzigen Abstand als Tankhöhe."/>
      <Text id="TD_Restart" value="Startet den Sensor neu."/>
      <Text id="TD_ApplicationReset" value="Setzt die Einstellungen zurück, behält aber die Kennzeichen."/>
      <Text id="TD_Factory" value="Setzt alle Einstellungen zurück."/>
      <Text id="TD_BackToBox" value="Setzt alles zurück und schweigt bis zum nächsten Einschalten."/>
      <Text id="TN_ServiceMenu" value="Service"/>
    </Language>
  </ExternalTextCollection>
  <Stamp crc="1805565108"><Checker name="iolab" version="V0.1.0"/></Stamp>
</IODevice>

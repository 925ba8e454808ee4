<?xml version="1.0" encoding="UTF-8"?>
<!-- Each type and packing, with no more of an IODD round it than the loader needs. -->
<IODevice xmlns="http://www.io-link.com/IODD/2010/10" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <ProfileBody>
    <DeviceIdentity vendorId="65535" vendorName="iolab" deviceId="2"/>
    <DeviceFunction>
      <VariableCollection>
        <StdVariableRef id="V_DirectParameters_2"><StdRecordItemRef subindex="1" defaultValue="7"/></StdVariableRef>
        <StdVariableRef id="V_SystemCommand"><StdSingleValueRef value="130"/></StdVariableRef>
        <StdVariableRef id="V_VendorName" fixedLengthRestriction="4"/>
        <StdVariableRef id="V_ProcessDataInput"/>
        <DirectParameterOverlay id="V_Page" accessRights="rw">
          <Datatype xsi:type="RecordT" bitLength="48">
            <RecordItem subindex="1" bitOffset="32"><SimpleDatatype xsi:type="UIntegerT" bitLength="16"/></RecordItem>
          </Datatype>
          <RecordItemInfo subindex="1" defaultValue="4660"/>
        </DirectParameterOverlay>
        <Variable id="V_Flag" index="64" accessRights="rw"><Datatype xsi:type="BooleanT"/></Variable>
        <Variable id="V_Twelve" index="65" accessRights="rw"><Datatype xsi:type="IntegerT" bitLength="12"/></Variable>
        <Variable id="V_Three" index="66" accessRights="rw"><Datatype xsi:type="UIntegerT" bitLength="24"/></Variable>
        <Variable id="V_Wide" index="67" accessRights="rw"><Datatype xsi:type="UIntegerT" bitLength="64"/></Variable>
        <Variable id="V_Long" index="68" accessRights="rw"><Datatype xsi:type="IntegerT" bitLength="64"/></Variable>
        <Variable id="V_Real" index="69" accessRights="rw"><Datatype xsi:type="Float32T"/></Variable>
        <Variable id="V_Text" index="70" accessRights="rw" defaultValue="ab "><Datatype xsi:type="StringT" fixedLength="4" encoding="US-ASCII"/></Variable>
        <Variable id="V_Octets" index="71" accessRights="rw"><Datatype xsi:type="OctetStringT" fixedLength="2"/></Variable>
        <Variable id="V_Time" index="72" accessRights="rw"><Datatype xsi:type="TimeT"/></Variable>
        <Variable id="V_Span" index="73" accessRights="rw"><Datatype xsi:type="TimeSpanT"/></Variable>
        <Variable id="V_Array" index="74" accessRights="rw" defaultValue="-1">
          <Datatype xsi:type="ArrayT" count="5"><SimpleDatatype xsi:type="IntegerT" bitLength="3"/></Datatype>
        </Variable>
        <Variable id="V_Mixed" index="75" accessRights="rw">
          <Datatype xsi:type="RecordT" bitLength="40">
            <RecordItem subindex="9" bitOffset="0" accessRightRestriction="ro">
              <SimpleDatatype xsi:type="UIntegerT" bitLength="2"><SingleValue value="2"/></SimpleDatatype>
            </RecordItem>
            <RecordItem subindex="1" bitOffset="16"><SimpleDatatype xsi:type="StringT" fixedLength="3" encoding="UTF-8"/><Name textId="T_Size"/></RecordItem>
            <RecordItem subindex="2" bitOffset="2"><SimpleDatatype xsi:type="IntegerT" bitLength="14"/><Name textId="T_Same"/></RecordItem>
          </Datatype>
        </Variable>
        <Variable id="V_Gaps" index="76" accessRights="rw">
          <Datatype xsi:type="IntegerT" bitLength="8"><ValueRange lowerValue="-20" upperValue="-3"/><ValueRange lowerValue="5" upperValue="9"/></Datatype>
          <Name textId="T_Same"/>
        </Variable>
        <Variable id="V_Mode" index="77" accessRights="rw" defaultValue="1"><Datatype xsi:type="UIntegerT" bitLength="8"/><Name textId="T_Same"/></Variable>
        <Variable id="V_Kelvin" index="78" accessRights="rw"><Datatype xsi:type="IntegerT" bitLength="32"/></Variable>
        <Variable id="V_Fine" index="79" accessRights="rw"><Datatype xsi:type="IntegerT" bitLength="32"/></Variable>
      </VariableCollection>
      <ProcessDataCollection>
        <ProcessData id="P_Count">
          <Condition variableId="V_Mode" value="0"/>
          <ProcessDataIn id="PI_Count" bitLength="24"><Datatype xsi:type="UIntegerT" bitLength="24"/><Name textId="T_Count"/></ProcessDataIn>
        </ProcessData>
        <ProcessData id="P_Size">
          <Condition variableId="V_Mode" value="1"/>
          <ProcessDataIn id="PI_Size" bitLength="24"><Datatype xsi:type="IntegerT" bitLength="24"/><Name textId="T_Length"/></ProcessDataIn>
        </ProcessData>
      </ProcessDataCollection>
      <UserInterface>
        <MenuCollection>
          <Menu id="M_All">
            <VariableRef variableId="V_Twelve" displayFormat="Hex"/>
            <VariableRef variableId="V_Array" displayFormat="Bin"/>
            <VariableRef variableId="V_Kelvin" gradient="0.1" offset="-273.1" unitCode="1001"/>
            <MenuRef menuId="M_Size"><Condition variableId="V_Mode" value="1"/></MenuRef>
            <MenuRef menuId="M_Hidden"><Condition variableId="V_Flag" value="1"/></MenuRef>
          </Menu>
          <Menu id="M_Size"><VariableRef variableId="V_ProcessDataInput" gradient="0.5" unitCode="1013"/></Menu>
          <Menu id="M_Hidden">
            <MenuRef menuId="M_Volts"><Condition variableId="V_Mode" value="0"/></MenuRef>
            <MenuRef menuId="M_Amperes"><Condition variableId="V_Mode" value="1"/></MenuRef>
          </Menu>
          <Menu id="M_Volts"><VariableRef variableId="V_Fine" unitCode="1240"/></Menu>
          <Menu id="M_Amperes"><VariableRef variableId="V_Fine" gradient="0.0001" unitCode="1209" displayFormat="Dec.3"/></Menu>
        </MenuCollection>
        <SpecialistRoleMenuSet><ParameterMenu menuId="M_All"/></SpecialistRoleMenuSet>
      </UserInterface>
    </DeviceFunction>
  </ProfileBody>
  <CommNetworkProfile iolinkRevision="V1.1">
    <TransportLayers><PhysicalLayer bitrate="COM3" minCycleTime="1000" mSequenceCapability="9"/></TransportLayers>
  </CommNetworkProfile>
  <ExternalTextCollection>
    <PrimaryLanguage xml:lang="en">
      <Text id="T_Size" value="Übergröße"/>
      <Text id="T_Same" value="Same"/>
      <Text id="T_Count" value="Count"/>
      <Text id="T_Length" value="Length"/>
    </PrimaryLanguage>
  </ExternalTextCollection>
</IODevice>

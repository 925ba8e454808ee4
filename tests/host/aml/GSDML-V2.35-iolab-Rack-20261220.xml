<?xml version="1.0" encoding="utf-8"?>
<!-- A made-up PROFINET device with one of each thing that a conversion must keep. -->
<ISO15745Profile xmlns="http://www.profibus.com/GSDML/2003/11/DeviceProfile">
  <ProfileBody>
    <DeviceIdentity VendorID="0xFFFF" DeviceID="0x0042">
      <InfoText TextId="T_About"/>
      <VendorName Value="iolab"/>
    </DeviceIdentity>
    <DeviceFunction><Family MainFamily="I/O"/></DeviceFunction>
    <ApplicationProcess>
      <DeviceAccessPointList>
        <DeviceAccessPointItem ID="Head" ModuleIdentNumber="0x00000001" MinDeviceInterval="32">
          <ModuleInfo><Name TextId="T_Head"/><InfoText TextId="T_About"/><OrderNumber Value="0815"/></ModuleInfo>
          <UseableModules><ModuleItemRef ModuleItemTarget="Analog" AllowedInSlots="1..4"/></UseableModules>
          <SystemDefinedSubmoduleList>
            <InterfaceSubmoduleItem ID="X1" SubslotNumber="32768" SubmoduleIdentNumber="0x00000002" TextId="T_X1">
              <ApplicationRelations><TimingProperties SendClock="32 64"/></ApplicationRelations>
            </InterfaceSubmoduleItem>
            <PortSubmoduleItem ID="X1P1" SubslotNumber="32769" SubmoduleIdentNumber="0x00000003" TextId="T_P1">
              <MAUTypeList><MAUTypeItem Value="16"/></MAUTypeList>
            </PortSubmoduleItem>
          </SystemDefinedSubmoduleList>
          <Graphics><GraphicItemRef Type="DeviceSymbol" GraphicItemTarget="Front"/></Graphics>
        </DeviceAccessPointItem>
        <DeviceAccessPointItem ID="FibreHead" ModuleIdentNumber="0x00000004">
          <ModuleInfo><Name TextId="T_Fibre"/><InfoText TextId="T_About"/></ModuleInfo>
        </DeviceAccessPointItem>
      </DeviceAccessPointList>
      <ModuleList>
        <ModuleItem ID="Analog" ModuleIdentNumber="0x00000010">
          <ModuleInfo><Name TextId="T_Analog"/><InfoText TextId="T_About"/></ModuleInfo>
          <UseableSubmodules><SubmoduleItemRef SubmoduleItemTarget="Relay" AllowedInSubslots="2"/></UseableSubmodules>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="Channel" SubmoduleIdentNumber="0x00000011">
              <IOData><Input><DataItem DataType="Integer16" TextId="T_Heat"/></Input></IOData>
              <RecordDataList>
                <ParameterRecordDataItem Index="128" Length="3">
                  <Name TextId="T_Settings"/>
                  <Const Data="0x00,0x00,0x00"/>
                  <Ref ByteOffset="0" DataType="Unsigned8" DefaultValue="1" AllowedValues="0..1" ValueItemTarget="Filter" TextId="T_Filter"/>
                  <Ref ByteOffset="1" DataType="Unsigned8" DefaultValue="0" TextId="T_Spare"/>
                  <Ref ByteOffset="2" DataType="Unsigned8" DefaultValue="0" TextId="T_Spare"/>
                </ParameterRecordDataItem>
              </RecordDataList>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
        </ModuleItem>
      </ModuleList>
      <SubmoduleList>
        <SubmoduleItem ID="Relay" SubmoduleIdentNumber="0x00000020">
          <IOData>
            <Output>
              <DataItem DataType="Unsigned8" UseAsBits="true" TextId="T_Relays">
                <BitDataItem BitOffset="0" TextId="T_Spare"/>
              </DataItem>
            </Output>
          </IOData>
        </SubmoduleItem>
      </SubmoduleList>
      <ValueList>
        <ValueItem ID="Filter">
          <Assignments><Assign Content="0" TextId="T_Off"/><Assign Content="1" TextId="T_On"/></Assignments>
        </ValueItem>
      </ValueList>
      <ChannelDiagList>
        <ChannelDiagItem ErrorType="256"><Name TextId="T_Open"/><Help TextId="T_Help"/></ChannelDiagItem>
      </ChannelDiagList>
      <GraphicsList><GraphicItem ID="Front" GraphicFile="GSDML-Rack"/></GraphicsList>
      <ExternalTextList>
        <PrimaryLanguage>
          <Text TextId="T_About" Value="Inputs &amp; &quot;outputs&quot; &lt;24 V&gt;"/>
          <Text TextId="T_Head" Value="Rack head"/>
          <Text TextId="T_Fibre" Value="Rack head for fibre"/>
          <Text TextId="T_X1" Value="X1"/>
          <Text TextId="T_P1" Value="Port 1"/>
          <Text TextId="T_Analog" Value="Analog input"/>
          <Text TextId="T_Heat" Value="Temperature in °C"/>
          <Text TextId="T_Settings" Value="Settings"/>
          <Text TextId="T_Filter" Value="Filter"/>
          <Text TextId="T_Spare" Value="Reserved"/>
          <Text TextId="T_Relays" Value="Relays"/>
          <Text TextId="T_Off" Value="off"/>
          <Text TextId="T_On" Value="on"/>
          <Text TextId="T_Open" Value="Open circuit"/>
          <Text TextId="T_Help" Value="Check the sensor.&#10;Then the cable."/>
        </PrimaryLanguage>
        <Language xml:lang="de"><Text TextId="T_Open" Value="Leitungsbruch"/></Language>
      </ExternalTextList>
    </ApplicationProcess>
  </ProfileBody>
</ISO15745Profile>

<!-- Device says which of the chained test devices is meant. On a Test or a Repeat it counts for
     all inside. The simulator gives each device a master port of its own. -->
<Script>
  <SetDeviceParameter Device="1" Baudrate="COM1" MinCycleTime="20ms"/>
  <SetDeviceParameter Device="2" Baudrate="COM2"/>
  <SetDeviceParameter Device="3" Baudrate="COM3"/>

  <Test Name="each port finds its own rate">
    <ExpectPort Device="1" State="OPERATE" Baudrate="COM1" Within="2s"/>
    <ExpectPort Device="2" State="OPERATE" Baudrate="COM2" Within="2s"/>
    <ExpectPort Device="3" State="OPERATE" Baudrate="COM3" Within="2s"/>
  </Test>

  <Test Name="a loose plug disturbs only its own port" Device="3">
    <Repeat Times="3">
      <Unplug Time="200ms"/>
      <ExpectPort State="NO_DEVICE" Within="100ms"/>
      <ExpectPort State="OPERATE" Within="2s"/>
    </Repeat>
    <ExpectPort Losses="3"/>
    <ExpectPort Device="2" Losses="0"/>
  </Test>
</Script>

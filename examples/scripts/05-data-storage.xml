<!-- A device is replaced by a new one, and the master gives it the old one's settings. -->
<Script>
  <!-- Any IODD will do: the XML file, the vendor's zip, or its folder. -->
  <LoadIODD File="../iolab-TankSensor-20261220-IODD1.1.xml"/>
  <SetDeviceParameter VendorID="0x0378" DeviceID="7"/>
  <ConfigurePort Validation="BackupAndRestore" VendorID="0x0378" DeviceID="7"/>
  <ExpectPort State="OPERATE" Within="5s"/>

  <Test Name="a change at the device is backed up">
    <SetIndex Index="24" Text="tank 3"/>
    <RequestUpload/>
    <ExpectEvent Code="0xFF27" Source="Master" Within="5s"/>
  </Test>

  <Test Name="a spare part gets the backup">
    <MasterPower Enabled="false"/>
    <Wait Time="500ms"/>
    <LoadIODD File="../iolab-TankSensor-20261220-IODD1.1.xml"/>
    <SetDeviceParameter VendorID="0x0378" DeviceID="7"/>
    <ExpectIndex Index="24" Text="***"/>
    <MasterPower Enabled="true"/>
    <ExpectIndex Index="24" Text="tank 3" Within="5s"/>
  </Test>

  <Test Name="another kind of device is turned away">
    <SetDeviceParameter DeviceID="8"/>
    <ExpectPort State="PORT_DIAG" Within="5s"/>
    <ExpectEvent Code="0x1803"/>
  </Test>
</Script>

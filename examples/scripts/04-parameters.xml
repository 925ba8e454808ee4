<!-- Parameters are created at the device, and read and written by the master. -->
<Script>
  <CreateIndex Index="64" Type="UIntegerT" Length="2" Value="100"/>
  <AddRange Index="64" Min="0" Max="1000"/>
  <CreateIndex Index="24" Type="StringT" Length="32" Text="***"/>

  <Test Name="what the master writes arrives">
    <ExpectValue Index="64" Value="100"/>
    <MasterWrite Index="64" Value="500" Length="2"/>
    <ExpectIndex Index="64" Value="500"/>
    <MasterWrite Index="24" Text="cell 7"/>
    <ExpectValue Index="24" Text="cell 7"/>
  </Test>

  <Test Name="refusals reach the master">
    <MasterWrite Index="64" Value="1001" Length="2" Error="0x8031"/>
    <MasterRead Index="999" Error="0x8011"/>
  </Test>

  <Test Name="a busy device is waited for, but not for ever">
    <ISDUBusy Time="2s"/>
    <ExpectValue Index="64" Data="01 F4"/>
    <ISDUBusy Time="10s"/>
    <MasterRead Index="64" Error="0x1100"/>
  </Test>

  <Test Name="events reach the master">
    <Event Code="0x4210" Type="Warning" Mode="Appears"/>
    <ExpectEvent Code="0x4210" Type="Warning" Source="Device" Within="200ms"/>
  </Test>
</Script>

<!-- The simulated port supplies 500 mA on 1L+. Past that it cuts the supply and says so. -->
<Script>
  <Test Name="a load within the limit does no harm">
    <SetLoad1L Current="400"/>
    <ExpectPort State="OPERATE" Within="1s" For="500ms"/>
    <!-- A number that is expected may be a range. -->
    <ExpectLoad1L Measured="380..420"/>
  </Test>

  <Test Name="an overload on 1L+ raises the port event">
    <SetLoad1L Current="3200"/>
    <ExpectEvent Code="0x1807" Source="Master" Mode="Appears" Within="10ms"/>
    <ExpectStatus Supply="false"/>
    <ExpectPort State="NO_DEVICE" Within="100ms"/>
  </Test>

  <Test Name="the port recovers">
    <DisableLoad1L/>
    <ExpectEvent Code="0x1807" Mode="Disappears" Within="1s"/>
    <ExpectPort State="OPERATE" Within="2s"/>
  </Test>
</Script>

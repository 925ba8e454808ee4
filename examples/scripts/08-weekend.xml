<!-- 48 hours of a bad line at COM2, in cycles of 2.3 ms. The simulator runs them flat out.
     The faults come at random: another seed gives another weekend, the same seed the same. -->
<Script>
  <SetDeviceParameter Baudrate="COM2" MinCycleTime="2.3ms" PDInLength="2" PDOutLength="0"/>
  <CreateIndex Index="64" Type="UIntegerT" Length="2" Value="500"/>
  <SetInputData Data="12 34" Valid="true"/>
  <ExpectPort State="OPERATE" Baudrate="COM2" CycleTime="2.3ms" Within="1s"/>

  <Repeat For="48h">
    <Test Name="noise is survived, or recovered from">
      <WrongChecksum OneIn="1000"/>
      <ParityError OneIn="5000"/>
      <SkipAnswers OneIn="100000" Count="3"/>
      <Wait Time="10min"/>
      <ClearFaults/>
      <ExpectPort State="OPERATE" Retries="100.." Within="2s"/>
      <ExpectProcessData Data="12 34" Within="20ms"/>
      <ExpectValue Index="64" Value="500"/>
    </Test>

    <Test Name="an overload is reported, and recovered from">
      <SetLoad1L Current="2000"/>
      <ExpectEvent Code="0x1807" Mode="Appears" Within="10ms"/>
      <ExpectPort State="NO_DEVICE" Within="100ms"/>
      <DisableLoad1L/>
      <ExpectPort State="OPERATE" Within="2s"/>
    </Test>
  </Repeat>
</Script>

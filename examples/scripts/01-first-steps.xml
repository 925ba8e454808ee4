<!-- Say what the device is, then expect the master to find just that.
     Run it with: iolab run 01-first-steps.xml -->
<Script>
  <SetDeviceParameter IOLinkVersion="1.1" Baudrate="COM3" VendorID="0x0378" PDInLength="2"/>

  <!-- Commands take no time, but the wire does: Within says how long it may take. -->
  <ExpectPort State="OPERATE" Baudrate="COM3" VendorID="0x0378" Within="2s"/>

  <!-- Get in front of a function reads it, into the log. -->
  <GetDeviceParameter/>

  <!-- From the device to the master, -->
  <SetInputData Data="12 34" Valid="true"/>
  <ExpectProcessData Value="0x1234" Within="20ms"/>

  <!-- and back. Expect in front of a function asks the device. -->
  <MasterOutputs Data="A5"/>
  <ExpectOutputData Data="A5" Valid="true" Within="50ms"/>
</Script>

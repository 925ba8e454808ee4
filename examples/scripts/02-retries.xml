<!-- A master repeats a message twice before it gives the device up.
     Each Test is one case in the report, and counts retries and events from its own start. -->
<Script>
  <ExpectPort Name="the link starts" State="OPERATE" Within="1s"/>

  <Test Name="two corrupt answers are survived">
    <WrongChecksum Count="2"/>
    <!-- For: it must stay true for so long. -->
    <ExpectPort State="OPERATE" For="100ms"/>
    <ExpectPort Retries="2" Losses="0"/>
    <ExpectNoEvent/>
  </Test>

  <Test Name="three lose the link, and it comes back">
    <WrongChecksum Count="3"/>
    <ExpectEvent Code="0x1800" Source="Master" Mode="Appears" Within="100ms"/>
    <ExpectPort State="OPERATE" Losses="1" Within="2s"/>
    <ExpectEvent Code="0x1800" Source="Master" Mode="Disappears"/>
  </Test>
</Script>

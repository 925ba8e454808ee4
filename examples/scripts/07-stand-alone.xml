<!-- With no master command and no expectation, a script needs no PC, and tests any master.
     The option "store" of iolab run hands it to the device.
     It needs no root element either, and letter case does not matter. -->
<SetDisplay Row1="load steps"/>           <!-- command 0 -->
<SetLoad1L current="100"/>                <!-- command 1 -->
<Wait Time="500ms"/>
<SetLoad1L current="450"/>
<Wait Time="1sec"/>
<Repeat CommandIndex="1" Counter="4"/>    <!-- four jumps make five passes; -1 is for ever -->
<DisableLoad1L/>
<SetDisplay Row1="done"/>

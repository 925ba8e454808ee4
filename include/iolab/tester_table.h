/* The one table of the test device's functions. The device's dispatch, the script language, the
 * help and the manual all derive from it. Include <iolab/tester.h> to use it.
 *
 * The numbers travel on the wire and lie in stored scripts: add rows at the end of the values and
 * anywhere among the functions, but change none. Programs use the symbols that it gives; the macros
 * and their columns are private. */
#ifndef IOLAB_TESTER_TABLE_H
#define IOLAB_TESTER_TABLE_H

/* clang-format off */

/* X(symbol, VALID, name, format, octets or 0 for a VLQ, min, max, unit, choices, help)
 * For octets and text, min and max limit the length. A name is unique within a function. */
#define IOL_TESTER_VALUES(X) \
    X(IOLINK_VERSION,   1, "IOLinkVersion", CHOICE, 1, 10, 11, "", C("1.0", 10) C("1.1", 11), "The protocol revision.") \
    X(BAUDRATE,         2, "Baudrate", CHOICE, 1, 1, 3, "", C("COM1", 1) C("COM2", 2) C("COM3", 3), "The transmission rate.") \
    X(VENDOR_ID,        3, "VendorID", HEX, 2, 0, 0xFFFF, "", , "The VendorID.") \
    X(DEVICE_ID,        4, "DeviceID", HEX, 3, 0, 0xFFFFFF, "", , "The DeviceID.") \
    X(FUNCTION_ID,      5, "FunctionID", HEX, 2, 0, 0xFFFF, "", , "The FunctionID.") \
    X(SERIAL_NUMBER,    6, "SerialNumber", NUMBER, 2, 0, 0xFFFF, "", , "What index 21 says, in decimal, unless you create that index.") \
    X(FRAME_TYPE,       7, "FrameType", CHOICE, 1, 0, 0x2F, "", C("TYPE_0", 0x00) C("TYPE_1_1", 0x11) C("TYPE_1_2", 0x12) C("TYPE_1_V", 0x1F) C("TYPE_2_1", 0x21) C("TYPE_2_2", 0x22) C("TYPE_2_3", 0x23) C("TYPE_2_4", 0x24) C("TYPE_2_5", 0x25) C("TYPE_2_6", 0x26) C("TYPE_2_V", 0x2F), "The M-sequence type in OPERATE; TYPE_1_1 is interleave. Lengths that you leave out are made to fit.") \
    X(PD_IN_LENGTH,     8, "PDInLength", NUMBER, 1, 0, 32, "octets", , "The length of the input data.") \
    X(PD_OUT_LENGTH,    9, "PDOutLength", NUMBER, 1, 0, 32, "octets", , "The length of the output data.") \
    X(RESPONSE_TIME,   10, "DeviceResponseTime", NUMBER, 1, 0, 255, "bit times", , "From a message to its answer. The standard allows 1 to 10.") \
    X(WAKE_TIME,       11, "WakeResponseTime", NUMBER, 1, 0, 255, "x 100 us", , "How long the device is deaf from the start of a wake-up. The standard allows 5.") \
    X(MIN_CYCLE_TIME,  12, "MinCycleTime", CYCLE_TIME, 1, 0, 255, "", , "A time such as 2.3ms, or any octet as page 1 codes it.") \
    X(INDEX,           13, "Index", NUMBER, 2, 0, 0xFFFF, "", , "The parameter's index.") \
    X(SUBINDEX,        14, "SubIndex", NUMBER, 1, 0, 255, "", , "The item; 0 is the whole parameter.") \
    X(TYPE,            15, "Type", CHOICE, 1, 0, 9, "", IOL_TESTER_SIMPLE_TYPES C("ArrayT", 8) C("RecordT", 9), "The data type. Giving it creates the parameter or item anew.") \
    X(OCTET_GAP,       16, "OctetGap", NUMBER, 1, 0, 255, "bit times", , "Between the octets of an answer. The standard allows 0 to 3.") \
    X(OD_LENGTH,       17, "ODLength", NUMBER, 1, 1, 32, "octets", , "On-request data in OPERATE: 1, 2, 8 or 32.") \
    X(PREOPERATE_OD,   18, "PreoperateODLength", NUMBER, 1, 1, 32, "octets", , "On-request data in PREOPERATE: 1, 2, 8 or 32.") \
    X(CURRENT,         19, "Current", NUMBER, 0, 0, 8000, "mA", , "What the load is set to draw; 0 while it is off.") \
    X(MEASURED,        20, "Measured", NUMBER, 0, 0, UINT32_MAX, "mA", , "What flows now.") \
    X(ENABLED,         21, "Enabled", FLAG, 1, 0, 1, "", , "On or off.") \
    X(ISDU,            22, "ISDU", FLAG, 1, 0, 1, "", , "Whether the device has the ISDU channel.") \
    X(SIO,             23, "SIO", FLAG, 1, 0, 1, "", , "Whether page 1 claims a switching output.") \
    X(REVISION_ID,     24, "RevisionID", HEX, 1, 0, 255, "", , "The octet at address 4.") \
    X(CAPABILITY,      25, "MSequenceCapability", HEX, 1, 0, 255, "", , "The octet at address 3.") \
    X(PD_IN_CODE,      26, "ProcessDataIn", HEX, 1, 0, 255, "", , "The octet at address 5.") \
    X(PD_OUT_CODE,     27, "ProcessDataOut", HEX, 1, 0, 255, "", , "The octet at address 6.") \
    X(MASTER_CYCLE,    28, "MasterCycleTime", CYCLE_TIME, 1, 0, 255, "", , "What the master wrote to address 1.") \
    X(DATA,            29, "Data", OCTETS, 0, 0, 240, "", , "Octets, as they travel.") \
    X(WRITABLE_MASK,   30, "WritableMask", HEX, 2, 0, 0xFFFF, "", , "Bit n lets the master write octet n.") \
    X(PORT_MODE,       31, "PortMode", CHOICE, 1, 0, 1, "", C("IOLink", 0) C("SIO", 1), "SIO makes it a plain switch that takes no wake-up.") \
    X(LEGACY_MASTERS,  32, "LegacyMasters", FLAG, 1, 0, 1, "", , "Whether a revision 1.1 device turns 1.0 for a master that wants that.") \
    X(EVENT_DETAILS,   33, "EventDetails", FLAG, 1, 0, 1, "", , "Off: events are bits of the StatusCode.") \
    X(INSTANT_ISDU,    34, "InstantISDU", FLAG, 1, 0, 1, "", , "On: an ISDU response comes with no \"busy\" in front.") \
    X(BLOCK_PARAMETERS,35, "BlockParameters", FLAG, 1, 0, 1, "", , "Whether system commands 1 to 6 work.") \
    X(DEVICE_STATE,    36, "State", CHOICE, 1, 0, 5, "", C("OFF", 0) C("SIO", 1) C("ESTABLISH_COM", 2) C("STARTUP", 3) C("PREOPERATE", 4) C("OPERATE", 5), "The device's state.") \
    X(HARDWARE_VERSION,37, "HardwareVersion", TEXT, 0, 0, 64, "", , "The board.") \
    X(FIRMWARE_VERSION,38, "FirmwareVersion", TEXT, 0, 0, 64, "", , "The software.") \
    X(CLOCK,           39, "Clock", DURATION, 0, 0, INT64_MAX, "", , "The time now, on the clock of the trace.") \
    X(MESSAGES,        40, "Messages", NUMBER, 0, 0, INT64_MAX, "", , "Good messages from the master, since the last reset.") \
    X(WAKE_UPS,        41, "WakeUps", NUMBER, 0, 0, UINT32_MAX, "", , "Wake-ups, taken or not.") \
    X(REQUESTS,        42, "Requests", NUMBER, 0, 0, UINT32_MAX, "", , "ISDU requests.") \
    X(SUPPLY,          43, "Supply", FLAG, 1, 0, 1, "", , "Whether L+ arrives.") \
    X(COMPATIBLE_IDS,  44, "DeviceIDs", OCTETS, 0, 0, 48, "", , "The compatible DeviceIDs, three octets each.") \
    X(LENGTH,          45, "Length", NUMBER, 1, 0, 232, "octets", , "Given with Type; for a string, the longest. If left out, that of the value: but 4 for an integer, and at least 32 for a string.") \
    X(BIT_LENGTH,      46, "BitLength", NUMBER, 2, 1, 1856, "bits", , "Of an item or of each element.") \
    X(BIT_OFFSET,      47, "BitOffset", NUMBER, 2, 0, 1855, "bits", , "As in an IODD. Without it the record grows at its end.") \
    X(ELEMENTS,        48, "Elements", NUMBER, 1, 1, 255, "", , "How many an array has.") \
    X(ELEMENT_TYPE,    49, "ElementType", CHOICE, 1, 0, 7, "", IOL_TESTER_SIMPLE_TYPES, "Of an array; UIntegerT if left out.") \
    X(ACCESS,          50, "Access", CHOICE, 1, 0, 3, "", C("none", 0) C("ro", 1) C("wo", 2) C("rw", 3), "The master's rights; rw at first.") \
    X(SUBINDEX_ACCESS, 51, "SubIndexAccess", FLAG, 1, 0, 1, "", , "Whether the master may address single items.") \
    X(VALUE,           52, "Value", SIGNED, 0, INT64_MIN, INT64_MAX, "", , "The value of a BooleanT, UIntegerT, IntegerT or TimeSpanT.") \
    X(REAL,            53, "Real", REAL, 4, 0, UINT32_MAX, "", , "The value of a Float32T.") \
    X(TEXT,            54, "Text", TEXT, 0, 0, 232, "", , "The value of a StringT.") \
    X(MIN,             55, "Min", SIGNED, 0, INT64_MIN, INT64_MAX, "", , "The lowest value allowed; for a Float32T, its 32 bits.") \
    X(MAX,             56, "Max", SIGNED, 0, INT64_MIN, INT64_MAX, "", , "The highest; Min if left out.") \
    X(DS_COMMAND,      57, "Command", CHOICE, 1, 0, 255, "", C("None", 0) C("DS_UploadStart", 1) C("DS_UploadEnd", 2) C("DS_DownloadStart", 3) C("DS_DownloadEnd", 4) C("DS_Break", 5), "The last command, as subindex 1 shows it.") \
    X(DS_STATE,        58, "State", CHOICE, 0, -1, 3, "", C("Auto", -1) C("Inactive", 0) C("Upload", 1) C("Download", 2) C("Locked", 3), "What subindex 2 shows. It is forced until you write Auto.") \
    X(DS_LOCK,         59, "Lock", FLAG, 1, 0, 1, "", , "Shows \"locked\" and refuses commands.") \
    X(DS_UPLOAD_FLAG,  60, "UploadFlag", FLAG, 1, 0, 1, "", , "The flag alone, with no event. The master's End command clears it.") \
    X(DS_SIZE,         61, "Size", NUMBER, 0, -1, UINT32_MAX, "octets", C("Auto", -1), "What subindex 3 shows. It is forced until you write Auto.") \
    X(DS_CHECKSUM,     62, "Checksum", HEX, 0, -1, UINT32_MAX, "", C("Auto", -1), "What subindex 4 shows. It is forced until you write Auto.") \
    X(DS_LIST_INDEX,   63, "ListIndex", NUMBER, 2, 4, 0xFFF0, "", , "Where list 1 is; the further lists follow it.") \
    X(DS_LIST,         64, "List", NUMBER, 1, 0, 15, "", , "0 is the list in index 3; 1 and up are chained to it.") \
    X(DS_ENTRIES,      65, "Entries", OCTETS, 0, 0, 210, "", , "Up to 70 times index (two octets) and subindex.") \
    X(INSTANCE,        66, "Instance", CHOICE, 1, 0, 7, "", C("Unknown", 0) C("PHY", 1) C("DL", 2) C("AL", 3) C("Application", 4), "Application if left out.") \
    X(EVENT_TYPE,      67, "Type", CHOICE, 1, 0, 3, "", C("Reserved", 0) C("Notification", 1) C("Warning", 2) C("Error", 3), "If left out: Notification for a single shot, else Error.") \
    X(EVENT_MODE,      68, "Mode", CHOICE, 1, 0, 3, "", C("Reserved", 0) C("SingleShot", 1) C("Disappears", 2) C("Appears", 3), "SingleShot if left out.") \
    X(EVENT_SOURCE,    69, "Source", CHOICE, 1, 0, 1, "", C("Device", 0) C("Master", 1), "Device if left out.") \
    X(EVENT_CODE,      70, "Code", HEX, 2, 0, 0xFFFF, "", , "The EventCode.") \
    X(SLOT,            71, "Slot", NUMBER, 1, 1, 6, "", , "Its place in the event memory; the next one if left out.") \
    X(STATUS_CODE,     72, "StatusCode", HEX, 1, 0, 255, "", , "Shown instead of the true one; 0x1F is five events without details.") \
    X(PENDING,         73, "Pending", NUMBER, 1, 0, 255, "", , "Events that the master has yet to confirm.") \
    X(PROCESS_DATA,    74, "Data", OCTETS, 0, 0, 32, "", , "Process data, from its first octet.") \
    X(VALID,           75, "Valid", FLAG, 1, 0, 1, "", , "Whether the data is declared valid.") \
    X(LEVEL,           76, "Level", FLAG, 1, 0, 1, "", , "High or low.") \
    X(COUNT,           77, "Count", NUMBER, 0, -1, INT32_MAX, "", C("Forever", -1), "How often it strikes; 1 if left out. 0 withdraws it. Read: how many are left.") \
    X(HITS,            78, "Hits", NUMBER, 0, 0, UINT32_MAX, "", , "How often it has struck since ClearFaults.") \
    X(AFTER,           79, "After", NUMBER, 0, 0, UINT32_MAX, "", , "Lets so many occasions pass first.") \
    X(ONE_IN,          80, "OneIn", NUMBER, 0, 1, UINT32_MAX, "", , "Strikes Count times in a row at random, on one in so many occasions, until withdrawn.") \
    X(IN_STATE,        81, "State", CHOICE, 1, 3, 5, "", C("STARTUP", 3) C("PREOPERATE", 4) C("OPERATE", 5), "Only in this state.") \
    X(AT,              82, "At", CHOICE, 1, 1, 10, "", C("Probe", 1) C("PageRead", 2) C("PageWrite", 3) C("Idle", 4) C("ISDURequest", 5) C("ISDUWait", 6) C("ISDUResponse", 7) C("EventRead", 8) C("EventConfirm", 9) C("ProcessData", 10), "Only at this kind of message. Probe is the first after a wake-up; ProcessData is interleave's.") \
    X(MC,              83, "MC", HEX, 1, 0, 255, "", , "Only at messages that begin with this octet.") \
    X(MASTER_COMMAND,  84, "MasterCommand", CHOICE, 1, 0, 255, "", C("Fallback", 0x5A) C("MasterIdent", 0x95) C("DeviceIdent", 0x96) C("DeviceStartup", 0x97) C("ProcessDataOutputOperate", 0x98) C("DeviceOperate", 0x99) C("DevicePreoperate", 0x9A), "Only at this command.") \
    X(AT_INDEX,        85, "Index", NUMBER, 2, 0, 0xFFFF, "", , "Only in an ISDU for this index.") \
    X(AT_SUBINDEX,     86, "SubIndex", NUMBER, 1, 0, 255, "", , "Only in an ISDU for this subindex.") \
    X(DIRECTION,       87, "Direction", CHOICE, 1, 0, 1, "", C("Read", 0) C("Write", 1), "Only in an ISDU that reads, or that writes.") \
    X(OCTET,           88, "Octet", NUMBER, 1, 0, 64, "", , "Which octet of the answer, from 0; the last if there are fewer.") \
    X(OCTETS,          89, "Octets", NUMBER, 1, 1, 32, "", , "How many; 1 if left out.") \
    X(BITS,            90, "Bits", NUMBER, 2, 0, 10000, "bit times", , "How long.") \
    X(TIME,            91, "Time", DURATION, 0, 0, INT64_MAX / 2, "", , "How long.") \
    X(ERROR,           92, "Error", HEX, 2, 1, 0xFFFF, "", , "ErrorCode and AdditionalCode.") \
    X(FIRST_OCTET,     93, "FirstOctet", HEX, 1, 0, 255, "", , "I-Service and Length.") \
    X(SEED,            94, "Seed", NUMBER, 0, 0, UINT32_MAX, "", , "The same seed gives the same random faults.") \
    X(ROW_1,           95, "Row1", TEXT, 0, 0, 40, "", , "The upper row.") \
    X(ROW_2,           96, "Row2", TEXT, 0, 0, 40, "", , "The lower row.") \
    X(LED,             97, "Number", NUMBER, 1, 1, 4, "", , "Which LED.") \
    X(PIN,             98, "Pin", NUMBER, 1, 1, 4, "", , "Which pin.") \
    X(TIMEOUT,         99, "Timeout", DURATION, 0, 0, INT64_MAX / 2, "", , "When to give up; never if left out.") \
    X(TRACE_TYPE,     100, "Type", CHOICE, 1, 0, 2, "", C("Protocol", 0) C("Physical", 1) C("ProcessData", 2), "What to record.") \
    X(TRACE_LEVEL,    101, "Level", NUMBER, 1, 0, 3, "", C("Off", 0), "How much of it.") \
    X(OFFSET,         102, "Offset", NUMBER, 0, 0, UINT32_MAX, "octets", , "Where to begin; 0 if left out.") \
    X(USED,           103, "Used", NUMBER, 0, 0, UINT32_MAX, "octets", , "How much is stored.") \
    X(CAPACITY,       104, "Capacity", NUMBER, 0, 0, UINT32_MAX, "octets", , "How much fits.") \
    X(FULL,           105, "Full", FLAG, 1, 0, 1, "", , "Recording has stopped for lack of room.") \
    X(RECORDS,        106, "Data", OCTETS, 0, 0, UINT32_MAX, "", , "The records.") \
    X(UP_TO,          107, "UpTo", NUMBER, 0, 0, UINT32_MAX, "octets", , "Drops only so much from the front: what you have read.") \
    X(COMMAND_INDEX,  108, "CommandIndex", NUMBER, 0, 0, UINT16_MAX, "", , "A command of the script, from 0.") \
    X(COUNTER,        109, "Counter", SIGNED, 0, INT32_MIN, INT32_MAX, "", , "How often to jump; negative for ever.") \
    X(RUNNING,        110, "Running", FLAG, 1, 0, 1, "", , "Whether the script runs.") \
    X(FAILURES,       111, "Failures", NUMBER, 0, 0, UINT16_MAX, "", , "Commands that failed, and are skipped.") \
    X(FIRST_FAILURE,  112, "FirstFailure", NUMBER, 0, -1, UINT16_MAX, "", C("None", -1), "The first of them.") \
    X(KEEP,           113, "Keep", FLAG, 1, 0, 1, "", , "Also runs it each time the board starts.") \
    X(DS_STATE_FORCED,114, "StateForced", FLAG, 1, 0, 1, "", , "Whether State is forced.") \
    X(DS_SIZE_FORCED, 115, "SizeForced", FLAG, 1, 0, 1, "", , "Whether Size is forced.") \
    X(DS_CHECKSUM_FORCED, 116, "ChecksumForced", FLAG, 1, 0, 1, "", , "Whether Checksum is forced.") \
    X(ALWAYS_WAKES,   117, "AlwaysWakes", FLAG, 1, 0, 1, "", , "On: a wake-up ends communication and is taken, as by a master tester. A real device does not notice one then.") \
    X(CQ_CURRENT,      19, "Current", NUMBER, 0, 0, 1000, "mA", , "What the load is set to draw; 0 while it is off.")

#define IOL_TESTER_SIMPLE_TYPES \
    C("BooleanT", 0) C("UIntegerT", 1) C("IntegerT", 2) C("Float32T", 3) C("StringT", 4) \
    C("OctetStringT", 5) C("TimeT", 6) C("TimeSpanT", 7)

/* When a fault strikes. All that are given must hold. */
#define IOL_TESTER_HOW_OFTEN RW(COUNT) R(HITS) W(AFTER) W(ONE_IN)
#define IOL_TESTER_AT_ISDU IOL_TESTER_HOW_OFTEN W(IN_STATE) W(AT_INDEX) W(AT_SUBINDEX) W(DIRECTION)
#define IOL_TESTER_AT_MESSAGE IOL_TESTER_AT_ISDU W(AT) W(MC) W(MASTER_COMMAND)

#define IOL_TESTER_AN_EVENT NEED(EVENT_CODE) W(EVENT_MODE) W(EVENT_TYPE) W(INSTANCE) W(EVENT_SOURCE)
#define IOL_TESTER_A_VALUE RW(DATA) RW(VALUE) RW(REAL) RW(TEXT)

/* X(symbol, PID, FCTID, name, group, directions, values, help)
 * A value is read (R), written (W), both (RW), needed in a write (NEED, NEED_RW), or says what is
 * meant (KEY, and OPTIONAL_KEY). */
#define IOL_TESTER_FUNCTIONS(X) \
    X(DEVICE_PARAMETER, 8, 1, "DeviceParameter", GENERAL, RW, RW(IOLINK_VERSION) RW(BAUDRATE) RW(VENDOR_ID) RW(DEVICE_ID) RW(FUNCTION_ID) RW(SERIAL_NUMBER) RW(FRAME_TYPE) RW(PD_IN_LENGTH) RW(PD_OUT_LENGTH) RW(RESPONSE_TIME) RW(WAKE_TIME) RW(MIN_CYCLE_TIME) RW(OCTET_GAP) RW(OD_LENGTH) RW(PREOPERATE_OD) RW(ISDU) RW(SIO), \
      "What the device is. A write drops the compatible IDs. If it changes page 1 or the rate, the device restarts, so that the master sees it.") \
    X(ADD_COMPATIBLE, 8, 2, "AddCompatible", GENERAL, RW, NEED(DEVICE_ID) W(VENDOR_ID) W(FUNCTION_ID) W(IOLINK_VERSION) W(REVISION_ID) R(COMPATIBLE_IDS), \
      "Adds one of up to 16 devices that the master may ask this one to be.") \
    X(RESET_CONFIGURATION, 8, 5, "ResetConfiguration", GENERAL, W, , \
      "Restores the default device, deletes all indices and withdraws all faults. Loads, panel, trace and script stay.") \
    X(PAGE_1, 8, 6, "Page1", GENERAL, RW, RW(MIN_CYCLE_TIME) RW(CAPABILITY) RW(REVISION_ID) RW(PD_IN_CODE) RW(PD_OUT_CODE) RW(VENDOR_ID) RW(DEVICE_ID) RW(FUNCTION_ID) R(MASTER_CYCLE), \
      "Direct Parameter page 1 octet by octet, legal or not. Writes as DeviceParameter does; reads what the master would.") \
    X(PAGE_2, 8, 7, "Page2", GENERAL, RW, RW(DATA) RW(WRITABLE_MASK), \
      "The 16 octets of Direct Parameter page 2.") \
    X(BEHAVIOR, 8, 8, "Behavior", GENERAL, RW, RW(PORT_MODE) RW(LEGACY_MASTERS) RW(EVENT_DETAILS) RW(INSTANT_ISDU) RW(BLOCK_PARAMETERS) RW(ALWAYS_WAKES), \
      "What page 1 does not tell.") \
    X(STATUS, 8, 9, "Status", GENERAL, R, R(PORT_MODE) R(DEVICE_STATE) R(SUPPLY) R(MASTER_CYCLE) R(MESSAGES) R(WAKE_UPS) R(REQUESTS) R(CLOCK) R(HARDWARE_VERSION) R(FIRMWARE_VERSION), \
      "How the device is, and what it has seen.") \
    X(INDEX, 8, 3, "Index", ISDU, RW, KEY(INDEX) RW(TYPE) RW(LENGTH) RW(ACCESS) RW(SUBINDEX_ACCESS) W(ELEMENTS) W(ELEMENT_TYPE) W(BIT_LENGTH) IOL_TESTER_A_VALUE, \
      "Creates, writes or reads a parameter: index 2, or 4 and up. Rights and ranges bind only the master. A value given with Type is also the default.") \
    X(SUBINDEX, 8, 4, "SubIndex", ISDU, RW, KEY(INDEX) KEY(SUBINDEX) RW(TYPE) RW(LENGTH) RW(BIT_LENGTH) RW(BIT_OFFSET) RW(ACCESS) IOL_TESTER_A_VALUE, \
      "Creates, writes or reads an item. Creating one makes its index a record, if it is not one.") \
    X(ADD_RANGE, 8, 10, "AddRange", ISDU, W, KEY(INDEX) OPTIONAL_KEY(SUBINDEX) NEED(MIN) W(MAX), \
      "Allows the master these values, and refuses those in no range. One range serves all elements of an array.") \
    X(DELETE_INDEX, 8, 11, "DeleteIndex", ISDU, W, KEY(INDEX), \
      "Deletes a parameter.") \
    X(DATA_STORAGE, 8, 12, "DataStorage", DATA_STORAGE, RW, RW(ENABLED) RW(DS_COMMAND) RW(DS_STATE) RW(DS_LOCK) RW(DS_UPLOAD_FLAG) RW(DS_SIZE) RW(DS_CHECKSUM) RW(DS_LIST_INDEX) R(DS_STATE_FORCED) R(DS_SIZE_FORCED) R(DS_CHECKSUM_FORCED), \
      "Index 3. While it is off, the size is 0 and the list is empty.") \
    X(DATA_STORAGE_LIST, 8, 13, "DataStorageList", DATA_STORAGE, RW, OPTIONAL_KEY(DS_LIST) NEED_RW(DS_ENTRIES), \
      "One whole list. Writing it drops the lists behind it.") \
    X(ADD_DATA_STORAGE_ENTRY, 8, 14, "AddDataStorageEntry", DATA_STORAGE, W, NEED(INDEX) W(SUBINDEX) W(DS_LIST), \
      "Adds an entry to the given list, or to the last; after 70 a new list begins.") \
    X(REQUEST_UPLOAD, 8, 15, "RequestUpload", DATA_STORAGE, W, , \
      "Sets the upload flag and raises DS_UPLOAD_REQ, as a change at the device does.") \
    X(EVENT, 8, 16, "Event", EVENTS, RW, IOL_TESTER_AN_EVENT R(PENDING) IOL_TESTER_AT_MESSAGE, \
      "Raises an event, now or at a chosen message. One that appears stands, and shows in indices 36 and 37, until it disappears.") \
    X(QUEUE_EVENT, 8, 17, "QueueEvent", EVENTS, W, IOL_TESTER_AN_EVENT W(SLOT), \
      "Holds events back for SendEvents: up to eight fillings of the event memory. They are sent as they are, and never stand.") \
    X(SEND_EVENTS, 8, 18, "SendEvents", EVENTS, RW, W(STATUS_CODE) R(PENDING) IOL_TESTER_AT_MESSAGE, \
      "Sends the queue, up to six events at once, now or at a chosen message.") \
    X(INPUT_DATA, 8, 19, "InputData", DATA, RW, RW(PROCESS_DATA) RW(VALID) RW(LEVEL), \
      "What the master gets. Level is C/Q in SIO.") \
    X(OUTPUT_DATA, 8, 20, "OutputData", DATA, R, R(PROCESS_DATA) R(VALID) R(LEVEL), \
      "What the master sent. Level is C/Q in SIO.") \
    X(LOOPBACK, 8, 21, "Loopback", DATA, RW, RW(ENABLED), \
      "Sends the output data back as input data. On if Enabled is left out.") \
    X(WRONG_CHECKSUM, 8, 32, "WrongChecksum", FAULTS, RW, IOL_TESTER_AT_MESSAGE, \
      "Answers with a wrong checksum.") \
    X(SKIP_ANSWERS, 8, 33, "SkipAnswers", FAULTS, RW, IOL_TESTER_AT_MESSAGE, \
      "Acts on messages, but does not answer them.") \
    X(PARITY_ERROR, 8, 34, "ParityError", FAULTS, RW, W(OCTET) IOL_TESTER_AT_MESSAGE, \
      "Sends one octet of the answer with the wrong parity.") \
    X(SHORT_ANSWER, 8, 35, "ShortAnswer", FAULTS, RW, W(OCTETS) IOL_TESTER_AT_MESSAGE, \
      "Cuts octets off the end of the answer.") \
    X(LONG_ANSWER, 8, 36, "LongAnswer", FAULTS, RW, W(OCTETS) IOL_TESTER_AT_MESSAGE, \
      "Sends further octets after the answer.") \
    X(ANSWER_GAPS, 8, 37, "AnswerGaps", FAULTS, RW, NEED(BITS) IOL_TESTER_AT_MESSAGE, \
      "Leaves gaps between the octets of the answer.") \
    X(LATE_ANSWER, 8, 38, "LateAnswer", FAULTS, RW, NEED(BITS) IOL_TESTER_AT_MESSAGE, \
      "Answers after this delay.") \
    X(INVALID_DATA, 8, 39, "InvalidData", FAULTS, RW, IOL_TESTER_AT_MESSAGE, \
      "Sets \"process data invalid\" in the answer.") \
    X(UNPLUG, 8, 40, "Unplug", FAULTS, RW, W(TIME) IOL_TESTER_AT_MESSAGE, \
      "Pulls the plug, loads and all, now or at a chosen message. Without Time it stays out until Plug.") \
    X(POWER_LOSS, 8, 41, "PowerLoss", FAULTS, RW, W(TIME) IOL_TESTER_AT_MESSAGE, \
      "The device dies, now or at a chosen message, and keeps only its stored parameters. Without Time it starts again at once.") \
    X(PLUG, 8, 42, "Plug", FAULTS, W, , \
      "Ends Unplug and PowerLoss.") \
    X(IGNORE_WAKE_UPS, 8, 43, "IgnoreWakeUps", FAULTS, RW, IOL_TESTER_HOW_OFTEN, \
      "Stays in SIO at a wake-up, or goes there.") \
    X(ISDU_BUSY, 8, 44, "ISDUBusy", FAULTS, RW, W(TIME) IOL_TESTER_AT_ISDU, \
      "Says \"busy\" before it serves a request. Without Time, until the master gives up.") \
    X(ISDU_ERROR, 8, 45, "ISDUError", FAULTS, RW, NEED(ERROR) IOL_TESTER_AT_ISDU, \
      "Refuses a request, those of Data Storage too.") \
    X(ISDU_CHECKSUM, 8, 46, "ISDUWrongChecksum", FAULTS, RW, IOL_TESTER_AT_ISDU, \
      "Responds with a wrong CHKPDU.") \
    X(ISDU_SERVICE, 8, 47, "ISDUIllegalService", FAULTS, RW, W(FIRST_OCTET) IOL_TESTER_AT_ISDU, \
      "Responds with another first octet, and a CHKPDU to match. If it is left out, the I-Service is a reserved one.") \
    X(ISDU_RESPONSE, 8, 48, "ISDUResponse", FAULTS, RW, NEED(DATA) IOL_TESTER_AT_ISDU, \
      "Responds with these 1 to 238 octets, from I-Service to CHKPDU. The last Data given serves all such faults.") \
    X(CLEAR_FAULTS, 8, 49, "ClearFaults", FAULTS, W, , \
      "Withdraws all faults and all events that wait for a message, and sets Hits to 0.") \
    X(RANDOM_SEED, 8, 50, "RandomSeed", FAULTS, RW, NEED_RW(SEED), \
      "Starts the random numbers anew.") \
    X(LOAD_1L, 7, 1, "Load1L", LOADS, RW, NEED_RW(CURRENT) R(ENABLED) R(MEASURED), "Switches the load on 1L+ on.") \
    X(DISABLE_LOAD_1L, 7, 2, "DisableLoad1L", LOADS, W, , "Switches it off.") \
    X(LOAD_2L, 7, 3, "Load2L", LOADS, RW, NEED_RW(CURRENT) R(ENABLED) R(MEASURED), "Switches the load on 2L+ on.") \
    X(DISABLE_LOAD_2L, 7, 4, "DisableLoad2L", LOADS, W, , "Switches it off.") \
    X(LOAD_CQ, 7, 5, "LoadCQ", LOADS, RW, NEED_RW(CQ_CURRENT) R(ENABLED) R(MEASURED), "Switches the load on C/Q on.") \
    X(DISABLE_LOAD_CQ, 7, 6, "DisableLoadCQ", LOADS, W, , "Switches it off.") \
    X(DI_LOAD, 7, 7, "DILoad", LOADS, RW, RW(ENABLED), "Connects 1L+ to C/Q. On if Enabled is left out.") \
    X(DISABLE_DI_LOAD, 7, 8, "DisableDILoad", LOADS, W, , "Parts them again.") \
    X(DISPLAY, 7, 9, "Display", PANEL, RW, RW(ROW_1) RW(ROW_2), "The text on the display.") \
    X(CLEAR_DISPLAY, 7, 10, "ClearDisplay", PANEL, W, , "Clears both rows.") \
    X(LED, 7, 11, "LED", PANEL, RW, KEY(LED) RW(ENABLED), "One LED. On if Enabled is left out.") \
    X(OUTPUT_PIN, 7, 12, "OutputPin", PANEL, RW, KEY(PIN) NEED_RW(LEVEL), "One output pin.") \
    X(INPUT_PIN, 7, 13, "InputPin", PANEL, R, KEY(PIN) R(LEVEL), "One input pin.") \
    X(WAIT_FOR_INPUT, 7, 14, "WaitForInput", PANEL, W, KEY(PIN) NEED(LEVEL) W(TIMEOUT), \
      "Holds a script up until an input pin has this level.") \
    X(TRACE_LEVEL, 9, 1, "TraceLevel", TRACES, RW, KEY(TRACE_TYPE) NEED_RW(TRACE_LEVEL), \
      "Protocol: 1 states, ISDU requests and faults; 2 also M-sequences, except idle ones; 3 all. Physical: 1 wake-ups, supply and levels; 2 also damaged octets. ProcessData: 1 changes of the outputs; 2 also of the inputs.") \
    X(RESET_TRACE_BUFFER, 9, 2, "ResetTraceBuffer", TRACES, W, W(UP_TO), "Empties the buffer; recording goes on.") \
    X(TRACE_BUFFER, 9, 3, "TraceBuffer", TRACES, R, OPTIONAL_KEY(OFFSET) R(FULL) R(RECORDS), "All that is recorded.") \
    X(TRACE_STATUS, 9, 4, "TraceStatus", TRACES, R, R(USED) R(CAPACITY) R(FULL), "How full the buffer is.") \
    X(WAIT, 0, 1, "Wait", SCRIPTS, W, NEED(TIME), "Lets time pass.") \
    X(REPEAT, 0, 2, "Repeat", SCRIPTS, W, NEED(COMMAND_INDEX) NEED(COUNTER), \
      "Jumps to a command, back or ahead, Counter times. Then it goes on, and counts anew when it is next reached.") \
    X(STORE_SCRIPT, 7, 16, "StoreScript", SCRIPTS, W, W(OFFSET) NEED(DATA), \
      "Stops the stored script, and replaces it from Offset on.") \
    X(RUN_SCRIPT, 7, 17, "RunScript", SCRIPTS, W, W(KEEP), "Runs the stored script from its start, with no PC.") \
    X(STOP_SCRIPT, 7, 18, "StopScript", SCRIPTS, W, , "Stops it.") \
    X(SCRIPT_STATUS, 7, 19, "ScriptStatus", SCRIPTS, R, R(RUNNING) R(COMMAND_INDEX) R(FAILURES) R(FIRST_FAILURE) R(USED) R(CAPACITY), \
      "Where the stored script is.")

/* clang-format on */

#endif

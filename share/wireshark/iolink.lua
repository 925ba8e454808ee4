-- Wireshark dissector for the pcapng traces of iolab. docs/captures.md has the packet layout.
--
--     wireshark -X lua_script:iolink.lua trace.pcapng

local iolink = Proto("iolink", "IO-Link")

local PACKET_VERSION = 1
local VALUES_AT = 8
local OCTETS, PULSE, LEVEL, SUPPLY = 0, 1, 2, 3
local PARITY_ERROR, FRAMING_ERROR, FROM_MASTER, FROM_DEVICE = 0x01, 0x02, 0x08, 0x10
local PROCESS, PAGE, DIAGNOSIS, ISDU = 0, 1, 2, 3
local START, IDLE_1, IDLE_2, ABORT = 0x10, 0x11, 0x12, 0x1F
local CAPABILITY_ADDRESS = 3
local EVENT_SIZE, LAST_EVENT_ADDRESS = 3, 18
local NO_SERVICE, BUSY, EXTENDED_LENGTH = 0x00, 0x01, 1
local SHORTEST_WAKE_UP_NS, LONGEST_WAKE_UP_NS = 75000, 85000

---- Names ----

local kinds = { [OCTETS] = "M-sequence", [PULSE] = "pulse", [LEVEL] = "level", [SUPPLY] = "supply" }
local rates = { [0] = "unknown", "COM1", "COM2", "COM3" }
local channels = { [PROCESS] = "process", [PAGE] = "page", [DIAGNOSIS] = "diagnosis", [ISDU] = "ISDU" }
local types = { [0] = "TYPE_0", "TYPE_1", "TYPE_2", "reserved" }
local flow_controls = { [START] = "START", [IDLE_1] = "IDLE", [IDLE_2] = "IDLE", [ABORT] = "ABORT" }
for count = 0, 15 do
    flow_controls[count] = "COUNT " .. count
end
local page_names = {
    [0] = "MasterCommand", "MasterCycleTime", "MinCycleTime", "M-sequenceCapability", "RevisionID",
    "ProcessDataIn", "ProcessDataOut", "VendorID1", "VendorID2", "DeviceID1", "DeviceID2",
    "DeviceID3", "FunctionID1", "FunctionID2", "reserved", "SystemCommand",
}
for address = 16, 31 do
    page_names[address] = "page 2, octet " .. (address - 16)
end
local master_commands = {
    [0x5A] = "Fallback", [0x95] = "MasterIdent", [0x96] = "DeviceIdent", [0x97] = "DeviceStartup",
    [0x98] = "ProcessDataOutputOperate", [0x99] = "DeviceOperate", [0x9A] = "DevicePreoperate",
}
-- With the octets of the index and the subindex, or of an error.
local services = {
    [0x1] = { "write request", index = 1 },
    [0x2] = { "write request", index = 1, subindex = true },
    [0x3] = { "write request", index = 2, subindex = true },
    [0x4] = { "write refused", error = true },
    [0x5] = { "write response" },
    [0x9] = { "read request", index = 1 },
    [0xA] = { "read request", index = 1, subindex = true },
    [0xB] = { "read request", index = 2, subindex = true },
    [0xC] = { "read refused", error = true },
    [0xD] = { "read response" },
}
local service_names = {}
for code, service in pairs(services) do
    service_names[code] = service[1]
end
local isdu_errors = {
    [0x8000] = "refused by the application",
    [0x8011] = "no such index",
    [0x8012] = "no such subindex",
    [0x8020] = "not available now",
    [0x8021] = "not available during local operation",
    [0x8022] = "not available in the device's present state",
    [0x8023] = "access denied",
    [0x8030] = "value out of range",
    [0x8031] = "value above the limit",
    [0x8032] = "value below the limit",
    [0x8033] = "value too long",
    [0x8034] = "value too short",
    [0x8035] = "no such function",
    [0x8036] = "function not available now",
    [0x8040] = "invalid parameter set",
    [0x8041] = "inconsistent parameter set",
    [0x8082] = "application not ready",
}
local event_names = {
    [0x0000] = "no malfunction",
    [0x1000] = "malfunction of unknown cause",
    [0x4000] = "temperature overload",
    [0x4210] = "temperature too high",
    [0x4220] = "temperature too low",
    [0x5000] = "hardware fault",
    [0x5010] = "a component has failed",
    [0x5011] = "non-volatile memory lost",
    [0x5012] = "battery low",
    [0x5100] = "power supply fault",
    [0x5101] = "fuse blown",
    [0x5110] = "supply voltage too high",
    [0x5111] = "supply voltage too low",
    [0x5112] = "second supply failed",
    [0x6000] = "software fault",
    [0x6320] = "parameter error",
    [0x6321] = "a parameter is missing",
    [0x6350] = "a parameter has changed",
    [0x7700] = "wire break at a subordinate device",
    [0x7710] = "short circuit",
    [0x7711] = "ground fault",
    [0x8C00] = "application fault",
    [0x8C01] = "simulation is active",
    [0x8C10] = "process value above its range",
    [0x8C20] = "measuring range exceeded",
    [0x8C30] = "process value below its range",
    [0x8C40] = "maintenance: needs cleaning",
    [0x8C41] = "maintenance: needs a refill",
    [0x8C42] = "maintenance: worn parts",
    [0xFF10] = "communication error, without details",
    [0xFF80] = "device event without details",
    [0xFF91] = "Data Storage upload request",
}
local event_modes = { "single", "disappears", "appears" }
local event_types = { "notification", "warning", "error" }

---- Fields ----

local f = {
    kind = ProtoField.uint8("iolink.kind", "Kind", base.DEC, kinds),
    rate = ProtoField.uint8("iolink.rate", "Rate", base.DEC, rates),
    width = ProtoField.uint32("iolink.width_ns", "Width in ns"),
    high = ProtoField.bool("iolink.high", "High"),
    octets = ProtoField.bytes("iolink.octets", "Octets"),
    master = ProtoField.bytes("iolink.master", "Master"),
    device = ProtoField.bytes("iolink.device", "Device"),
    read = ProtoField.bool("iolink.read", "Access", 8, { "read", "write" }, 0x80),
    channel = ProtoField.uint8("iolink.channel", "Channel", base.DEC, channels, 0x60),
    address = ProtoField.uint8("iolink.address", "Address", base.DEC, nil, 0x1F),
    page = ProtoField.uint8("iolink.page", "Page address", base.DEC, page_names, 0x1F),
    flow = ProtoField.uint8("iolink.flow", "FlowCTRL", base.HEX, flow_controls, 0x1F),
    type = ProtoField.uint8("iolink.type", "Type", base.DEC, types, 0xC0),
    checksum = ProtoField.uint8("iolink.checksum", "Checksum", base.HEX, nil, 0x3F),
    event_flag = ProtoField.bool("iolink.event_flag", "Event pending", 8, nil, 0x80),
    pd_invalid = ProtoField.bool("iolink.pd_invalid", "Inputs invalid", 8, nil, 0x40),
    od = ProtoField.bytes("iolink.od", "On-request data"),
    pd_in = ProtoField.bytes("iolink.pd_in", "Process data in"),
    pd_out = ProtoField.bytes("iolink.pd_out", "Process data out"),
    command = ProtoField.uint8("iolink.command", "MasterCommand", base.HEX, master_commands),
    isdu = ProtoField.bytes("iolink.isdu", "ISDU"),
    service = ProtoField.uint8("iolink.isdu.service", "Service", base.HEX, service_names, 0xF0),
    index = ProtoField.uint16("iolink.isdu.index", "Index"),
    subindex = ProtoField.uint8("iolink.isdu.subindex", "Subindex"),
    data = ProtoField.bytes("iolink.isdu.data", "Data"),
    error = ProtoField.uint16("iolink.isdu.error", "Error", base.HEX, isdu_errors),
    event = ProtoField.uint16("iolink.event", "Event", base.HEX, event_names),
    event_mode = ProtoField.uint8("iolink.event.mode", "Mode", base.DEC, event_modes, 0xC0),
    event_type = ProtoField.uint8("iolink.event.type", "Type", base.DEC, event_types, 0x30),
}
iolink.fields = f

local function new_expert(name, text, group, severity)
    return ProtoExpert.new("iolink." .. name, text, group, severity)
end

local experts = {
    checksum = new_expert("bad_checksum", "wrong checksum", expert.group.CHECKSUM, expert.severity.ERROR),
    isdu = new_expert("bad_isdu", "wrong ISDU", expert.group.CHECKSUM, expert.severity.ERROR),
    damaged = new_expert("damaged", "parity or framing error", expert.group.MALFORMED, expert.severity.ERROR),
    no_reply = new_expert("no_reply", "no reply", expert.group.SEQUENCE, expert.severity.NOTE),
}
iolink.experts = experts

---- Coding ----

-- The versions of Lua that Wireshark comes with have no bit operators in common.
local function bits(value, lowest, count)
    return math.floor(value / 2 ^ lowest) % math.floor(2 ^ count)
end

local function xor_of(octets)
    local sum = 0
    for i = 0, octets:len() - 1 do
        sum = bit.bxor(sum, octets:get_index(i))
    end
    return sum
end

-- `check` is the place of CKT or CKS in the message.
local function checksum_holds(message, check)
    local given = bits(message:get_index(check), 0, 6)
    local sum = bit.bxor(bit.bxor(xor_of(message), given), 0x52)
    local wanted = 0
    for _, sources in ipairs({ { 7, 5, 3, 1 }, { 6, 4, 2, 0 }, { 7, 6 }, { 5, 4 }, { 3, 2 }, { 1, 0 } }) do
        local ones = 0
        for _, source in ipairs(sources) do
            ones = ones + bits(sum, source, 1)
        end
        wanted = 2 * wanted + ones % 2
    end
    return wanted == given
end

-- Where the master's message ends. If the trace has no sides, the checksums tell. Zeros fit on
-- either side of the split, and then the longest pause is the device's turn.
local function find_master_length(values, flags, times)
    local count = values:len()
    local sided = bit.band(flags:get_index(0), FROM_MASTER + FROM_DEVICE) ~= 0
    local best, longest_period = count, -1
    for length = 0, count - 1 do
        if sided and bit.band(flags:get_index(length), FROM_DEVICE) ~= 0 then
            return length
        elseif not sided and length >= 2 and checksum_holds(values:bytes(0, length), 1) and
            checksum_holds(values:bytes(length), count - length - 1) then
            local period = times(4 * length, 4):le_uint() - times(4 * length - 4, 4):le_uint()
            if period > longest_period then
                best, longest_period = length, period
            end
        end
    end
    return best
end

---- What spans packets. It is followed on the first pass, and the results are kept. ----

local link, results

function iolink.init()
    link = { od = 1, event_memory = {} }
    results = {}
end

-- In TYPE_2 a read shows the length of the outputs, and a write that of the inputs.
local function learn_od_length(sequence)
    local carrier = sequence.read and sequence.device_length - 1 or sequence.master_length - 2
    local other = sequence.read and sequence.master_length - 2 or sequence.device_length - 1
    if sequence.type < 2 then
        return sequence.type == 0 and math.min(1, carrier) or carrier
    end
    if sequence.sound then
        link[sequence.read and "pd_out" or "pd_in"] = other
        local beside = link[sequence.read and "pd_in" or "pd_out"]
        link.od = beside and carrier > beside and carrier - beside or link.od
    end
    return math.min(link.od, carrier)
end

local function follow_page(sequence, od)
    if sequence.read and sequence.address == CAPABILITY_ADDRESS and sequence.type == 0 then
        local od_lengths = { [5] = 2, [6] = 8, [7] = 32 }
        link = { od = od_lengths[bits(od:get_index(0), 1, 3)] or 1, event_memory = {} }
    end
end

local function follow_diagnosis(sequence, od, result)
    local memory, address = link.event_memory, sequence.address
    if not sequence.read then
        link.event_memory = {}
        return
    end
    local is_new = memory[address] == nil
    memory[address] = od:get_index(0)
    if is_new and address % EVENT_SIZE == 0 and address <= LAST_EVENT_ADDRESS and
        memory[address - 1] and memory[address - 2] then
        result.event = string.format("%02x%02x%02x", memory[address - 2], memory[address - 1], memory[address])
    end
end

local function isdu_length(octets)
    local length = bits(octets:get_index(0), 0, 4)
    if length ~= EXTENDED_LENGTH then
        return length
    end
    return octets:len() > 1 and octets:get_index(1) or math.huge
end

local function follow_isdu(sequence, od, result)
    local flow, transfer = sequence.address, link.transfer
    if flow == START and od:get_index(0) ~= NO_SERVICE and od:get_index(0) ~= BUSY then
        transfer = { octets = ByteArray.new(), read = sequence.read, flow = 0 }
    elseif transfer and flow == transfer.flow and sequence.read == transfer.read then
        return -- a retry
    elseif transfer and flow == (transfer.flow + 1) % 16 and sequence.read == transfer.read then
        transfer.flow = flow
    else
        link.transfer = nil
        return
    end
    transfer.octets:append(od)
    link.transfer = transfer
    local length = math.max(isdu_length(transfer.octets), 1)
    if transfer.octets:len() >= length then
        result.isdu = transfer.octets:subset(0, length):tohex()
        link.transfer = nil
    end
end

local followers = { [PAGE] = follow_page, [DIAGNOSIS] = follow_diagnosis, [ISDU] = follow_isdu }

local function od_of(sequence, length)
    if length > 0 then
        return sequence.values(sequence.read and sequence.master_length or sequence.master_length - length, length)
    end
end

local function follow(sequence)
    local result = { od_length = learn_od_length(sequence) }
    local od = od_of(sequence, result.od_length)
    if od and sequence.sound and followers[sequence.channel] then
        followers[sequence.channel](sequence, od:bytes(), result)
    end
    return result
end

---- The tree. Each function returns its part of the Info column. ----

local function show_isdu(tree, hex)
    local octets = ByteArray.new(hex)
    local isdu = octets:tvb("ISDU")
    local branch = tree:add(f.isdu, isdu())
    local service = services[bits(octets:get_index(0), 4, 4)]
    local at = bits(octets:get_index(0), 0, 4) == EXTENDED_LENGTH and 2 or 1
    local head = service and at + (service.index or 0) + (service.subindex and 1 or 0) + (service.error and 2 or 0)
    branch:add(f.service, isdu(0, 1))
    if not service or head >= octets:len() or xor_of(octets) ~= 0 then
        branch:add_proto_expert_info(experts.isdu)
        return "wrong ISDU"
    end
    local info = service[1]
    if service.index then
        branch:add(f.index, isdu(at, service.index))
        info = info .. ", index " .. isdu(at, service.index):uint()
    end
    if service.subindex then
        branch:add(f.subindex, isdu(head - 1, 1))
        info = info .. "." .. isdu(head - 1, 1):uint()
    end
    if service.error then
        local code = isdu(at, 2):uint()
        branch:add(f.error, isdu(at, 2))
        info = string.format("%s: 0x%04X %s", info, code, isdu_errors[code] or "")
    end
    if head + 1 < octets:len() then
        local data = isdu(head, octets:len() - head - 1)
        branch:add(f.data, data)
        info = info .. ": " .. data:bytes():tohex(false, " ")
    end
    return info
end

local function show_event(tree, hex)
    local event = ByteArray.new(hex):tvb("Event")
    local code = event(1, 2):uint()
    local branch = tree:add(f.event, event(1, 2))
    branch:add(f.event_mode, event(0, 1))
    branch:add(f.event_type, event(0, 1))
    return string.format("event 0x%04X %s%s", code, event_names[code] and event_names[code] .. ", " or "",
        event_modes[bits(event(0, 1):uint(), 6, 2)] or "reserved mode")
end

local function show_access(branch, sequence, od)
    local mc, address = sequence.values(0, 1), sequence.address
    local access = sequence.read and "read " or "write "
    local value = od and string.format(" = 0x%02X", od(0, 1):uint()) or ""
    branch:add(f.read, mc)
    branch:add(f.channel, mc)
    if sequence.channel == ISDU then
        branch:add(f.flow, mc)
        if sequence.read and address == START and od and od(0, 1):uint() == BUSY then
            return "ISDU busy"
        end
        return "ISDU " .. access .. (flow_controls[address] or "reserved")
    elseif sequence.channel ~= PAGE then
        branch:add(f.address, mc)
        return access .. channels[sequence.channel] .. " " .. address .. (sequence.channel == DIAGNOSIS and value or "")
    end
    branch:add(f.page, mc)
    if address == 0 and od and not sequence.read then
        branch:add(f.command, od(0, 1))
        return master_commands[od(0, 1):uint()] or "MasterCommand" .. value
    end
    return access .. page_names[address] .. value
end

local function show_data(branch, field, values, at, length)
    if length > 0 then
        branch:add(field, values(at, length))
    end
end

local function flag(item, problem, text)
    item:add_proto_expert_info(problem)
    return " [" .. text .. "]"
end

local function show_sequence(tree, sequence, result)
    local values, length = sequence.values, sequence.master_length
    local od = od_of(sequence, result.od_length)
    local od_length = od and od:len() or 0
    local master_od, device_od = sequence.read and 0 or od_length, sequence.read and od_length or 0
    local interleaved = sequence.channel == PROCESS

    local master = tree:add(f.master, values(0, length))
    local info = show_access(master, sequence, od)
    master:add(f.type, values(1, 1))
    local check = master:add(f.checksum, values(1, 1))
    local problems = sequence.master_holds and "" or flag(check, experts.checksum, "wrong checksum")
    show_data(master, f.pd_out, values, 2, length - 2 - master_od)
    show_data(master, interleaved and f.pd_out or f.od, values, length - master_od, master_od)
    if sequence.device_length == 0 then
        return info .. problems .. flag(tree, experts.no_reply, "no reply")
    end

    local device = tree:add(f.device, values(length))
    local cks = values(values:len() - 1, 1)
    show_data(device, interleaved and f.pd_in or f.od, values, length, device_od)
    show_data(device, f.pd_in, values, length + device_od, sequence.device_length - 1 - device_od)
    device:add(f.event_flag, cks)
    device:add(f.pd_invalid, cks)
    check = device:add(f.checksum, cks)
    problems = problems .. (sequence.device_holds and "" or flag(check, experts.checksum, "wrong checksum"))
    return (result.isdu and show_isdu(tree, result.isdu) or result.event and show_event(tree, result.event) or info)
        .. problems
end

local function dissect_octets(values, flags, times, pinfo, tree)
    local damaged = false
    for i = 0, flags:len() - 1 do
        damaged = damaged or bit.band(flags:get_index(i), PARITY_ERROR + FRAMING_ERROR) ~= 0
    end
    local damage = damaged and flag(tree, experts.damaged, "parity or framing error") or ""
    local length = find_master_length(values, flags, times)
    if length < 2 then
        tree:add(f.octets, values())
        return "stray octets" .. damage
    end
    local mc = values(0, 1):uint()
    local sequence = {
        values = values, master_length = length, device_length = values:len() - length,
        read = bits(mc, 7, 1) == 1, channel = bits(mc, 5, 2), address = bits(mc, 0, 5),
        type = bits(values(1, 1):uint(), 6, 2), master_holds = checksum_holds(values:bytes(0, length), 1),
    }
    sequence.device_holds = sequence.device_length > 0 and
        checksum_holds(values:bytes(length), sequence.device_length - 1)
    sequence.sound = sequence.master_holds and sequence.device_holds and not damaged
    results[pinfo.number] = results[pinfo.number] or follow(sequence)
    return show_sequence(tree, sequence, results[pinfo.number]) .. damage
end

local function dissect_signal(kind, value, width, tree)
    if kind == PULSE then
        local width_ns = width:le_uint()
        local wakes = width_ns >= SHORTEST_WAKE_UP_NS and width_ns <= LONGEST_WAKE_UP_NS
        tree:add_le(f.width, width)
        return string.format("%s of %.1f us", wakes and "wake-up" or "pulse", width_ns / 1000)
    end
    local high = value:uint() ~= 0
    tree:add(f.high, value)
    return kind == LEVEL and (high and "C/Q high" or "C/Q low") or (high and "supply on" or "supply off")
end

function iolink.dissector(packet, pinfo, root)
    local count = packet:len() > VALUES_AT and packet(3, 1):uint() or 0
    if count == 0 or packet(0, 1):uint() ~= PACKET_VERSION or packet:len() < VALUES_AT + 6 * count then
        return 0
    end
    local kind, values = packet(1, 1):uint(), packet(VALUES_AT, count)
    local flags, times = packet:bytes(VALUES_AT + count, count), packet(VALUES_AT + 2 * count, 4 * count)
    local tree = root:add(iolink, packet())
    tree:add(f.kind, packet(1, 1))
    pinfo.cols.protocol = "IO-Link"
    if kind == OCTETS then
        tree:add(f.rate, packet(2, 1))
        pinfo.cols.info = dissect_octets(values:tvb(), flags, times, pinfo, tree)
    else
        pinfo.cols.info = dissect_signal(kind, values(0, 1), times(0, 4), tree)
    end
    return packet:len()
end

DissectorTable.get("wtap_encap"):add((wtap_encaps or wtap).USER0, iolink)

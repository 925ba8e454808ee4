/* The page channel, and the states that the master's commands lead through. */
#include "host/base/arena.h"
#include "host/trace/monitor.h"

#define ADDRESSES(first, count) ((uint16_t)(((1U << (count)) - 1) << (first)))
#define LAYOUT_ADDRESSES ADDRESSES(IOL_PAGE_CAPABILITY, 4)
#define LINK_ADDRESSES ADDRESSES(IOL_PAGE_MIN_CYCLE_TIME, 5)
#define LONGEST_PD_IN_BITS 16
#define PD_IN_OCTETS 0x80
#define TYPE_2_6_PD 2

const char *iol_link_state_name(iol_link_state state) {
    static const char *const names[] = {"UNKNOWN",    "POWER_OFF", "ESTABLISH_COM", "STARTUP",
                                        "PREOPERATE", "OPERATE",   "FALLBACK",      "LOST"};
    return names[(size_t)state < IOL_COUNT(names) ? state : IOL_LINK_UNKNOWN];
}

void iol_monitor_show_state(iol_monitor *monitor, iol_link_state state) {
    iol_link_view *shown = &monitor->summary.link;
    iol_link_view link = monitor->link;
    link.state = state;
    bool is_news = state != shown->state || link.source != shown->source ||
                   link.layout.type != shown->layout.type ||
                   !iol_same_shape(link.layout, shown->layout);
    *shown = link;
    if (is_news) {
        iol_record record = iol_monitor_record(monitor, IOL_RECORD_STATE);
        record.as.link = link;
        iol_monitor_end_noise(monitor);
        iol_monitor_emit(monitor, &record);
    }
}

void iol_monitor_enter(iol_monitor *monitor, iol_link_state state, iol_layout layout,
                       iol_layout_source source) {
    monitor->link.state = state;
    monitor->link.layout = layout;
    monitor->link.source = source;
    monitor->link.rate = monitor->rate;
    monitor->in_step = source != IOL_LAYOUT_NONE;
    iol_monitor_show_state(monitor, state);
}

void iol_monitor_restart(iol_monitor *monitor, iol_link_state state) {
    iol_monitor_end_isdu(monitor);
    iol_monitor_end_data_storage(monitor, IOL_TRANSFER_UNFINISHED);
    monitor->link = (iol_link_view){.state = state, .layout = IOL_STARTUP_LAYOUT};
    monitor->in_step = false;
    monitor->line.fallback.known = false;
    monitor->sequence = (iol_sequence_watch){0};
    monitor->events = (iol_event_watch){.doubt = state == IOL_LINK_UNKNOWN};
    monitor->pd = (iol_pd_watch){.outputs_invalid = state != IOL_LINK_UNKNOWN};
    monitor->startup.fresh = 0;
    monitor->startup.is_whole = monitor->startup.identified = false;
    monitor->startup.has_cycle_time = false;
}

bool iol_monitor_identity(const iol_monitor *monitor, iol_identity *identity) {
    *identity = iol_page_decode(monitor->startup.page);
    return (monitor->startup.known & LAYOUT_ADDRESSES) == LAYOUT_ADDRESSES;
}

uint8_t iol_monitor_revision(const iol_monitor *monitor) {
    const iol_startup_watch *startup = &monitor->startup;
    return startup->known & ADDRESSES(IOL_PAGE_REVISION, 1) ? startup->page[IOL_PAGE_REVISION] : 0;
}

size_t iol_monitor_declared_layouts(const iol_monitor *monitor, iol_layout *layouts) {
    iol_identity identity;
    if (!iol_monitor_identity(monitor, &identity)) {
        return 0;
    }
    size_t count = iol_operate_layout(&identity, layouts);
    /* A master of revision 1.0 uses its own types with any device. */
    identity.revision = IOL_REVISION_1_0;
    count += iol_operate_layout(&identity, layouts + count);
    size_t in = iol_pd_octets(identity.pd_in);
    size_t out = iol_pd_octets(identity.pd_out);
    if (in > 0 && out > 0 && in <= TYPE_2_6_PD && out <= TYPE_2_6_PD && in + out > TYPE_2_6_PD) {
        layouts[count++] = (iol_layout){IOL_TYPE_2_6, 1, TYPE_2_6_PD, TYPE_2_6_PD};
    }
    layouts[count++] = iol_preoperate_layout(identity.capability);
    return count;
}

/* ---- What the device says of itself ---- */

static bool is_legal_length(uint8_t code) {
    uint16_t bits = iol_pd_bits(code);
    return (bits > LONGEST_PD_IN_BITS) == ((code & PD_IN_OCTETS) != 0);
}

static void accuse_page(iol_monitor *monitor, const char *what, uint8_t value) {
    iol_monitor_accuse_octet(monitor, IOL_RULE_PAGE_CONTENT, IOL_SIDE_DEVICE, what, value,
                             IOL_NOTHING_DUE);
}

static void judge_page(iol_monitor *monitor) {
    iol_identity identity = iol_page_decode(monitor->startup.page);
    iol_layout layout;
    if (identity.min_cycle_time != 0 && iol_cycle_time_us(identity.min_cycle_time) == 0) {
        accuse_page(monitor, "MinCycleTime has the reserved time base", identity.min_cycle_time);
    }
    if (!is_legal_length(identity.pd_in)) {
        accuse_page(monitor, "ProcessDataIn has a reserved length", identity.pd_in);
    } else if (!is_legal_length(identity.pd_out)) {
        accuse_page(monitor, "ProcessDataOut has a reserved length", identity.pd_out);
    } else if (!iol_operate_layout(&identity, &layout)) {
        accuse_page(monitor, "no M-sequence type goes with this capability and the process data",
                    identity.capability);
    }
}

static bool has_all(uint16_t addresses, uint16_t wanted) {
    return (addresses & wanted) == wanted;
}

static void learn(iol_monitor *monitor, uint8_t address, uint8_t value) {
    iol_startup_watch *startup = &monitor->startup;
    iol_monitor_summary *summary = &monitor->summary;
    bool had_link = has_all(startup->fresh, LINK_ADDRESSES);
    startup->page[address] = value;
    startup->known |= ADDRESSES(address, 1);
    startup->seen |= ADDRESSES(address, 1);
    startup->fresh |= ADDRESSES(address, 1);
    summary->identity = iol_page_decode(startup->page);
    summary->has_link_parameters = has_all(startup->seen, LINK_ADDRESSES);
    summary->has_vendor_id = has_all(startup->seen, ADDRESSES(IOL_PAGE_VENDOR_ID, 2));
    summary->has_device_id =
        has_all(startup->seen, ADDRESSES(IOL_PAGE_DEVICE_ID, IOL_DEVICE_ID_LENGTH));
    if (!had_link && has_all(startup->fresh, LINK_ADDRESSES)) {
        judge_page(monitor);
    }
}

/* ---- The master's commands ---- */

static void accuse_order(iol_monitor *monitor, const char *what, uint8_t command) {
    iol_monitor_accuse_octet(monitor, IOL_RULE_STARTUP_ORDER, IOL_SIDE_MASTER, what, command,
                             IOL_NOTHING_DUE);
}

static void judge_order(iol_monitor *monitor, uint8_t command) {
    const iol_startup_watch *startup = &monitor->startup;
    bool leaves_startup =
        command == IOL_MCMD_DEVICE_PREOPERATE || command == IOL_MCMD_DEVICE_OPERATE;
    bool needs_1_1 = command == IOL_MCMD_DEVICE_PREOPERATE || command == IOL_MCMD_MASTER_IDENT;
    if (!startup->is_whole || monitor->link.state == IOL_LINK_OPERATE) {
        return;
    }
    if (leaves_startup && !has_all(startup->fresh, LINK_ADDRESSES)) {
        accuse_order(monitor, "the command came before addresses 2 to 6 were read", command);
    } else if (needs_1_1 && startup->fresh & ADDRESSES(IOL_PAGE_REVISION, 1) &&
               iol_monitor_revision(monitor) == IOL_REVISION_1_0) {
        accuse_order(monitor, "a revision 1.0 device does not have this command", command);
    } else if (command == IOL_MCMD_DEVICE_PREOPERATE && !startup->identified) {
        accuse_order(monitor, "DevicePreoperate came before MasterIdent", command);
    } else if (command == IOL_MCMD_DEVICE_OPERATE && !startup->has_cycle_time) {
        accuse_order(monitor, "DeviceOperate came before MasterCycleTime", command);
    } else if (command == IOL_MCMD_OUTPUTS_VALID) {
        accuse_order(monitor, "ProcessDataOutputOperate came before DeviceOperate", command);
    }
}

static void enter_preoperate(iol_monitor *monitor) {
    const iol_startup_watch *startup = &monitor->startup;
    bool known = startup->known & ADDRESSES(IOL_PAGE_CAPABILITY, 1);
    iol_monitor_enter(monitor, IOL_LINK_PREOPERATE,
                      iol_preoperate_layout(startup->page[IOL_PAGE_CAPABILITY]),
                      known ? IOL_LAYOUT_DECLARED : IOL_LAYOUT_NONE);
}

static void enter_operate(iol_monitor *monitor) {
    iol_identity identity;
    iol_layout layout = monitor->link.layout;
    bool known = iol_monitor_identity(monitor, &identity);
    if (monitor->startup.is_whole && monitor->link.state == IOL_LINK_STARTUP &&
        !monitor->startup.identified) {
        identity.revision = IOL_REVISION_1_0;
    }
    known = known && iol_operate_layout(&identity, &layout);
    iol_monitor_enter(monitor, IOL_LINK_OPERATE, layout,
                      known ? IOL_LAYOUT_DECLARED : IOL_LAYOUT_NONE);
}

static void start_again(iol_monitor *monitor) {
    iol_monitor_restart(monitor, IOL_LINK_STARTUP);
    iol_monitor_enter(monitor, IOL_LINK_STARTUP, IOL_STARTUP_LAYOUT, IOL_LAYOUT_DECLARED);
}

static void obey(iol_monitor *monitor, uint8_t command, const iol_frame *frame) {
    judge_order(monitor, command);
    switch (command) {
    case IOL_MCMD_FALLBACK:
        iol_monitor_line_fallback(monitor, frame);
        iol_monitor_show_state(monitor, IOL_LINK_FALLBACK);
        break;
    case IOL_MCMD_MASTER_IDENT:
        /* On TYPE_0 there may be no other sign that the master has started again. */
        if (monitor->link.state != IOL_LINK_STARTUP && monitor->link.layout.type == IOL_TYPE_0) {
            start_again(monitor);
        }
        monitor->startup.identified = true;
        break;
    case IOL_MCMD_DEVICE_IDENT:
        break;
    case IOL_MCMD_DEVICE_STARTUP:
        start_again(monitor);
        break;
    case IOL_MCMD_DEVICE_PREOPERATE:
        enter_preoperate(monitor);
        break;
    case IOL_MCMD_DEVICE_OPERATE:
        monitor->pd.outputs_invalid = true;
        if (monitor->link.state != IOL_LINK_OPERATE) {
            enter_operate(monitor);
        }
        break;
    case IOL_MCMD_OUTPUTS_VALID:
        monitor->pd.outputs_invalid = false;
        break;
    default:
        iol_monitor_accuse_octet(monitor, IOL_RULE_MASTER_COMMAND, IOL_SIDE_MASTER,
                                 "the MasterCommand is reserved", command, IOL_NOTHING_DUE);
        break;
    }
}

static void set_cycle_time(iol_monitor *monitor, uint8_t code) {
    iol_startup_watch *startup = &monitor->startup;
    uint32_t cycle_us = iol_cycle_time_us(code);
    uint32_t least_us = startup->seen & ADDRESSES(IOL_PAGE_MIN_CYCLE_TIME, 1)
                            ? iol_cycle_time_us(startup->page[IOL_PAGE_MIN_CYCLE_TIME])
                            : 0;
    least_us = least_us < IOL_MIN_CYCLE_TIME_US ? IOL_MIN_CYCLE_TIME_US : least_us;
    startup->has_cycle_time = true;
    monitor->link.cycle_time_us = monitor->summary.link.cycle_time_us = cycle_us;
    if (cycle_us < least_us) {
        iol_monitor_accuse(monitor, (iol_violation){IOL_RULE_MASTER_CYCLE_TIME, IOL_SIDE_MASTER,
                                                    "MasterCycleTime is less than the device takes",
                                                    IOL_MEASURE_MICROSECONDS, cycle_us, least_us});
    }
}

void iol_monitor_page(iol_monitor *monitor, const iol_access *access, const iol_frame *frame) {
    iol_record record = iol_monitor_record(monitor, IOL_RECORD_PAGE);
    record.as.page = (iol_page_access){access->address, *access->od, access->write};
    iol_monitor_emit(monitor, &record);
    if (access->write && access->address == IOL_PAGE_MASTER_COMMAND) {
        obey(monitor, *access->od, frame);
    } else if (access->write && access->address == IOL_PAGE_MASTER_CYCLE_TIME) {
        set_cycle_time(monitor, *access->od);
    } else if (!access->write && access->address < IOL_PAGE_SIZE) {
        learn(monitor, access->address, *access->od);
    }
}

/* Data Storage runs, as they show in the ISDUs. */
#include "core/link/data_storage.h"

#include "core/link/octets.h"
#include "host/trace/monitor.h"

void iol_monitor_end_data_storage(iol_monitor *monitor, iol_transfer_outcome outcome) {
    iol_data_storage_watch *watch = &monitor->data_storage;
    if (watch->running) {
        iol_record record = iol_monitor_record(monitor, IOL_RECORD_DATA_STORAGE);
        record.as.data_storage = watch->run;
        record.as.data_storage.outcome = outcome;
        iol_monitor_emit(monitor, &record);
    }
    *watch = (iol_data_storage_watch){0};
}

static void accuse_order(iol_monitor *monitor, const char *what, int found, int due) {
    iol_monitor_accuse_octet(monitor, IOL_RULE_DATA_STORAGE_ORDER, IOL_SIDE_MASTER, what, found,
                             due);
}

/* An End without a Start is allowed: it clears the upload request. */
static void end_run(iol_monitor *monitor, uint8_t command, iol_transfer_outcome outcome) {
    const iol_data_storage_watch *watch = &monitor->data_storage;
    uint8_t due = watch->run.download ? IOL_DS_DOWNLOAD_END : IOL_DS_UPLOAD_END;
    if (watch->running && watch->failed) {
        accuse_order(monitor, "a run with an error must end with Break", command, IOL_DS_BREAK);
    } else if (watch->running && command != due) {
        accuse_order(monitor, "the End does not go with the Start", command, due);
    }
    iol_monitor_end_data_storage(monitor, outcome);
}

static void take_command(iol_monitor *monitor, uint8_t command, iol_transfer_outcome outcome) {
    if (command == IOL_DS_UPLOAD_START || command == IOL_DS_DOWNLOAD_START) {
        iol_monitor_end_data_storage(monitor, IOL_TRANSFER_UNFINISHED);
        monitor->data_storage.running = true;
        monitor->data_storage.run.download = command == IOL_DS_DOWNLOAD_START;
        if (outcome != IOL_TRANSFER_DONE) {
            iol_monitor_end_data_storage(monitor, outcome);
        }
    } else if (command == IOL_DS_UPLOAD_END || command == IOL_DS_DOWNLOAD_END) {
        end_run(monitor, command, outcome);
    } else if (command == IOL_DS_BREAK) {
        iol_monitor_end_data_storage(monitor, IOL_TRANSFER_ABORTED);
    }
}

static void take_parameter(iol_monitor *monitor, const iol_isdu_transfer *transfer) {
    iol_data_storage_watch *watch = &monitor->data_storage;
    if (transfer->write && !watch->run.download) {
        iol_monitor_accuse_count(monitor, IOL_RULE_DATA_STORAGE_ORDER, IOL_SIDE_MASTER,
                                 "parameters were written during an upload", 1, 0);
    } else if (transfer->outcome == IOL_TRANSFER_REFUSED) {
        watch->failed = true;
    } else if (transfer->outcome == IOL_TRANSFER_DONE && transfer->write == watch->run.download) {
        watch->run.parameters++;
        watch->run.octets += (uint32_t)transfer->data.length;
    }
}

void iol_monitor_data_storage(iol_monitor *monitor, const iol_isdu_transfer *transfer) {
    iol_octets data = transfer->data;
    if (transfer->index != IOL_INDEX_DATA_STORAGE) {
        if (monitor->data_storage.running) {
            take_parameter(monitor, transfer);
        }
    } else if (transfer->write && transfer->subindex == IOL_DS_COMMAND && data.length == 1) {
        take_command(monitor, data.data[0], transfer->outcome);
    } else if (!transfer->write && transfer->subindex == IOL_DS_SIZE &&
               data.length == sizeof(uint32_t)) {
        uint32_t size = iol_get_be(data.data, data.length);
        if (size > IOL_MAX_DATA_STORAGE) {
            iol_monitor_accuse_count(monitor, IOL_RULE_DATA_STORAGE_SIZE, IOL_SIDE_DEVICE,
                                     "the Data Storage set has too many octets", size,
                                     IOL_MAX_DATA_STORAGE);
        }
    }
}

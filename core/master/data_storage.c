/* The master's side of Data Storage (clause 11.3.3). Each step is one ISDU. */
#include "core/link/data_storage.h"

#include <string.h>

#include "core/link/octets.h"
#include "core/master/handlers.h"

enum step {
    IDLE,
    CHECK_SIZE,
    CHECK_STATE,
    CHECK_CHECKSUM,
    READ_FIRST_LIST,
    UPLOAD_START,
    READ_FURTHER_LIST,
    READ_PARAMETER,
    UPLOAD_CHECKSUM,
    UPLOAD_END,
    DOWNLOAD_START,
    WRITE_PARAMETER,
    DOWNLOAD_END,
    DOWNLOAD_CHECKSUM,
    BREAK,
};

/* What the steps that use index 3 read, or which command they write. */
static const struct {
    uint8_t subindex;
    uint8_t command;
    uint8_t length; /* of what is read, where that is fixed */
} accesses[] = {
    [CHECK_SIZE] = {IOL_DS_SIZE, 0, 4},
    [CHECK_STATE] = {IOL_DS_STATE, 0, 1},
    [CHECK_CHECKSUM] = {IOL_DS_CHECKSUM, 0, IOL_BACKUP_CHECKSUM_LENGTH},
    [READ_FIRST_LIST] = {IOL_DS_INDEX_LIST, 0, 0},
    [UPLOAD_START] = {IOL_DS_COMMAND, IOL_DS_UPLOAD_START, 0},
    [UPLOAD_CHECKSUM] = {IOL_DS_CHECKSUM, 0, IOL_BACKUP_CHECKSUM_LENGTH},
    [UPLOAD_END] = {IOL_DS_COMMAND, IOL_DS_UPLOAD_END, 0},
    [DOWNLOAD_START] = {IOL_DS_COMMAND, IOL_DS_DOWNLOAD_START, 0},
    [DOWNLOAD_END] = {IOL_DS_COMMAND, IOL_DS_DOWNLOAD_END, 0},
    [DOWNLOAD_CHECKSUM] = {IOL_DS_CHECKSUM, 0, IOL_BACKUP_CHECKSUM_LENGTH},
    [BREAK] = {IOL_DS_COMMAND, IOL_DS_BREAK, 0},
};

#define SUBINDEX_AT 2
#define OBJECT_LENGTH_AT 3

void iol_master_ds_stop(iol_master_port *port) {
    iol_upload_workspace *workspace = port->setup->workspace;
    if (workspace && workspace->owner == port) {
        workspace->owner = NULL;
    }
    port->ds = (struct iol_master_data_storage){0};
}

static void end_run(iol_master_port *port, uint16_t fault) {
    struct iol_master_data_storage before = port->ds;
    iol_master_ds_stop(port);
    if (!fault) { /* a request that came meanwhile may be for a newer change */
        port->ds.requested = before.requested;
        port->ds.device_asked = before.requested;
    }
    iol_master_data_storage_ended(port, fault);
}

static void fail(iol_master_port *port, uint16_t fault) {
    if (port->ds.step <= READ_FIRST_LIST) {
        end_run(port, fault);
    } else {
        port->ds.fault = fault;
        port->ds.step = BREAK;
    }
}

static uint16_t fault_of(enum step step) {
    return step < READ_FIRST_LIST  ? IOL_PORT_EVENT_BACKUP_OTHER
           : step < DOWNLOAD_START ? IOL_PORT_EVENT_BACKUP_UPLOAD
                                   : IOL_PORT_EVENT_BACKUP_DOWNLOAD;
}

static void begin_run(iol_master_port *port) {
    const iol_backup *backup = port->setup->backup;
    iol_identity identity = iol_page_decode(port->page);
    port->ds.requested = false;
    port->ds.step = CHECK_SIZE;
    if (backup->length == 0) {
        return;
    }
    if (!iol_backup_is_whole(backup->octets, backup->length)) {
        end_run(port, IOL_PORT_EVENT_BACKUP_OTHER);
    } else if (!iol_backup_is_for(backup->octets, identity.vendor_id, identity.device_id)) {
        end_run(port, IOL_PORT_EVENT_BACKUP_IDENTITY);
    }
}

/* Reads what an entry of the list names, or writes an object of the set: both begin alike. */
static void transfer_parameter(iol_master_port *port, bool write, const uint8_t *entry) {
    uint16_t index = iol_get_be16(entry);
    uint8_t subindex = entry[SUBINDEX_AT];
    const uint8_t *data = write ? entry + IOL_DS_OBJECT_HEADER : NULL;
    size_t page_length = subindex ? 1 : IOL_PAGE_SIZE;
    size_t length = write ? entry[OBJECT_LENGTH_AT] : page_length;
    if (index == IOL_INDEX_PAGE_2 && subindex <= IOL_PAGE_SIZE && length == page_length) {
        uint8_t address = (uint8_t)(IOL_PAGE_SIZE + (subindex ? subindex - 1 : 0));
        iol_master_page_start(port, IOL_CLIENT_DATA_STORAGE, write, address, data, length);
    } else {
        iol_master_isdu_start(port, IOL_CLIENT_DATA_STORAGE, write, index, subindex, data, length);
    }
}

static void start_transfer(iol_master_port *port) {
    const iol_upload_workspace *workspace = port->setup->workspace;
    const uint8_t *entry = workspace->list + workspace->list_position;
    uint8_t step = port->ds.step;
    if (step == READ_FURTHER_LIST) {
        iol_master_isdu_start(port, IOL_CLIENT_DATA_STORAGE, false, iol_get_be16(entry), 0, NULL,
                              0);
    } else if (step == READ_PARAMETER) {
        transfer_parameter(port, false, entry);
    } else if (step == WRITE_PARAMETER) {
        transfer_parameter(port, true, port->setup->backup->octets + port->ds.position);
    } else {
        iol_master_isdu_start(port, IOL_CLIENT_DATA_STORAGE, accesses[step].command != 0,
                              IOL_INDEX_DATA_STORAGE, accesses[step].subindex,
                              &accesses[step].command, 1);
    }
}

bool iol_master_ds_next_transfer(iol_master_port *port) {
    iol_upload_workspace *workspace = port->setup->workspace;
    if (port->ds.step == IDLE && port->ds.requested) {
        begin_run(port);
    }
    if (port->ds.step == IDLE) {
        return false;
    }
    if (port->ds.step == READ_FIRST_LIST) {
        if (workspace->owner) {
            return true;
        }
        workspace->owner = port;
        workspace->list_count = 0;
        workspace->draft.length = IOL_BACKUP_HEADER;
    }
    start_transfer(port);
    return true;
}

static void check_state(iol_master_port *port, uint8_t state) {
    bool flagged = state & IOL_DS_UPLOAD_FLAG;
    bool backs_up = port->config.validation == IOL_BACKUP_AND_RESTORE;
    if ((state & IOL_DS_STATE_MASK) == IOL_DS_LOCKED) {
        fail(port, IOL_PORT_EVENT_BACKUP_OTHER);
    } else if (port->setup->backup->length == 0 || (flagged && backs_up)) {
        port->ds.step = READ_FIRST_LIST;
    } else {
        /* At the level "restore", a change that the device reports is undone. */
        port->ds.step = flagged && port->ds.device_asked ? DOWNLOAD_START : CHECK_CHECKSUM;
    }
}

/* The step for what is next in the index list. */
static uint8_t next_in_list(const iol_upload_workspace *workspace) {
    size_t left = (size_t)(workspace->list_length - workspace->list_position);
    const uint8_t *entry = workspace->list + workspace->list_position;
    if (left < IOL_DS_MARKER_LENGTH || iol_get_be16(entry) == 0) {
        return UPLOAD_CHECKSUM;
    }
    return left == IOL_DS_MARKER_LENGTH ? READ_FURTHER_LIST : READ_PARAMETER;
}

static void take_list(iol_master_port *port, const uint8_t *list, size_t length) {
    iol_upload_workspace *workspace = port->setup->workspace;
    if (++workspace->list_count == UINT8_MAX) { /* the lists form a ring */
        fail(port, IOL_PORT_EVENT_BACKUP_UPLOAD);
        return;
    }
    memcpy(workspace->list, list, length);
    workspace->list_length = (uint8_t)length;
    workspace->list_position = 0;
    port->ds.step =
        (uint8_t)(port->ds.step == READ_FIRST_LIST ? UPLOAD_START : next_in_list(workspace));
}

static void take_parameter(iol_master_port *port, const uint8_t *data, size_t length) {
    iol_upload_workspace *workspace = port->setup->workspace;
    iol_backup *draft = &workspace->draft;
    size_t end = draft->length + IOL_DS_OBJECT_HEADER + length;
    if (end > sizeof draft->octets) {
        fail(port, IOL_PORT_EVENT_BACKUP_SIZE);
        return;
    }
    uint8_t *object = draft->octets + draft->length;
    memcpy(object, workspace->list + workspace->list_position, IOL_DS_ENTRY_LENGTH);
    object[OBJECT_LENGTH_AT] = (uint8_t)length;
    memcpy(object + IOL_DS_OBJECT_HEADER, data, length);
    draft->length = (uint16_t)end;
    workspace->list_position += IOL_DS_ENTRY_LENGTH;
    port->ds.step = next_in_list(workspace);
}

static void finish_upload(iol_master_port *port) {
    iol_backup *draft = &port->setup->workspace->draft;
    iol_identity identity = iol_page_decode(port->page);
    iol_backup_write_identity(draft->octets, &identity);
    iol_master_store_backup(port, draft->octets, draft->length);
    end_run(port, 0);
    iol_master_notify(port, IOL_PORT_EVENT_UPLOAD_DONE);
}

static void download_from(iol_master_port *port, size_t position) {
    port->ds.position = (uint16_t)position;
    port->ds.step = position < port->setup->backup->length ? WRITE_PARAMETER : DOWNLOAD_END;
}

static void advance(iol_master_port *port, const uint8_t *data, size_t length) {
    iol_backup *backup = port->setup->backup;
    iol_upload_workspace *workspace = port->setup->workspace;
    size_t position = port->ds.position;
    switch (port->ds.step) {
    case CHECK_SIZE:
        if (iol_get_be(data, length) > IOL_MAX_DATA_STORAGE) {
            fail(port, IOL_PORT_EVENT_BACKUP_SIZE);
        } else {
            port->ds.step = CHECK_STATE;
        }
        break;
    case CHECK_STATE:
        check_state(port, *data);
        break;
    case CHECK_CHECKSUM:
        if (memcmp(data, backup->octets, length) == 0) {
            end_run(port, 0);
        } else {
            port->ds.step = DOWNLOAD_START;
        }
        break;
    case READ_FIRST_LIST:
    case READ_FURTHER_LIST:
        take_list(port, data, length);
        break;
    case UPLOAD_START:
        port->ds.step = next_in_list(workspace);
        break;
    case READ_PARAMETER:
        take_parameter(port, data, length);
        break;
    case UPLOAD_CHECKSUM:
        memcpy(workspace->draft.octets, data, length);
        port->ds.step = UPLOAD_END;
        break;
    case UPLOAD_END:
        finish_upload(port);
        break;
    case DOWNLOAD_START:
        download_from(port, IOL_BACKUP_HEADER);
        break;
    case WRITE_PARAMETER:
        download_from(port, position + IOL_DS_OBJECT_HEADER +
                                backup->octets[position + OBJECT_LENGTH_AT]);
        break;
    case DOWNLOAD_END:
        port->ds.step = DOWNLOAD_CHECKSUM;
        break;
    default: /* DOWNLOAD_CHECKSUM */
        memcpy(backup->octets, data, length);
        iol_master_store_backup(port, backup->octets, backup->length);
        end_run(port, 0);
        break;
    }
}

void iol_master_ds_result(iol_master_port *port, uint16_t error, const uint8_t *data,
                          size_t length) {
    enum step step = (enum step)port->ds.step;
    if (step == BREAK) {
        end_run(port, port->ds.fault);
    } else if (error || (accesses[step].length != 0 && length != accesses[step].length)) {
        fail(port, fault_of(step));
    } else {
        advance(port, data, length);
    }
}

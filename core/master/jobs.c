/* On-request data exchange (clause 11.4): the queue of reads and writes, and whose turn it is. */
#include <string.h>

#include "core/master/handlers.h"

static void end_job(iol_smi_job *job, uint16_t error) {
    if (error && !job->request.write) {
        job->request.length = 0;
    }
    job->error = error;
    job->done = true;
    if (job->on_done) {
        job->on_done(job);
    }
}

static bool is_on_a_page(const iol_master_port *port, const iol_request *request) {
    return request->index <= IOL_INDEX_PAGE_2 ||
           (request->index == IOL_INDEX_SYSTEM_COMMAND && !iol_master_has_isdu(port));
}

static size_t page_length(const iol_request *request) {
    return request->subindex || request->index == IOL_INDEX_SYSTEM_COMMAND ? 1 : IOL_PAGE_SIZE;
}

static uint8_t page_address(const iol_request *request) {
    if (request->index == IOL_INDEX_SYSTEM_COMMAND) {
        return IOL_PAGE_SYSTEM_COMMAND;
    }
    return (uint8_t)(request->index * IOL_PAGE_SIZE +
                     (request->subindex ? request->subindex - 1 : 0));
}

/* The page channel has no errors, so the master has to find them. */
static uint16_t check_page_access(const iol_request *request) {
    bool is_command = request->index == IOL_INDEX_SYSTEM_COMMAND;
    if (request->subindex > (is_command ? 0 : IOL_PAGE_SIZE)) {
        return IOL_ISDU_NO_SUBINDEX;
    }
    if (!request->write) {
        return is_command ? IOL_ISDU_ACCESS_DENIED : IOL_ISDU_OK;
    }
    if (page_address(request) < IOL_PAGE_SYSTEM_COMMAND) {
        return IOL_ISDU_ACCESS_DENIED; /* these steer the link, which is the master's affair */
    }
    if (request->length != page_length(request)) {
        return request->length > page_length(request) ? IOL_ISDU_TOO_LONG : IOL_ISDU_TOO_SHORT;
    }
    return IOL_ISDU_OK;
}

static uint16_t check_job(const iol_master_port *port, const iol_request *request) {
    if (!iol_master_has_device(port)) {
        return IOL_SMI_DEVICE_NOT_ACCESSIBLE;
    }
    if (request->index == IOL_INDEX_DATA_STORAGE) {
        return IOL_ISDU_ACCESS_DENIED;
    }
    return is_on_a_page(port, request) ? check_page_access(request) : IOL_ISDU_OK;
}

static void submit(iol_master_port *port, iol_smi_job *job, bool write, uint16_t index,
                   uint8_t subindex, const uint8_t *data, size_t length) {
    bool fits = length <= IOL_MAX_ISDU_DATA;
    job->done = false;
    job->next = NULL;
    job->request.index = index;
    job->request.subindex = subindex;
    job->request.write = write;
    job->request.length = fits ? (uint8_t)length : 0;
    if (job->request.length > 0) {
        memmove(job->request.data, data, length);
    }
    uint16_t error = fits ? check_job(port, &job->request) : IOL_ISDU_TOO_LONG;
    if (error) {
        end_job(job, error);
        return;
    }
    iol_smi_job **last = &port->jobs;
    while (*last) {
        last = &(*last)->next;
    }
    *last = job;
}

void iol_smi_device_read(iol_master_port *port, iol_smi_job *job, uint16_t index,
                         uint8_t subindex) {
    submit(port, job, false, index, subindex, NULL, 0);
}

void iol_smi_device_write(iol_master_port *port, iol_smi_job *job, uint16_t index, uint8_t subindex,
                          const uint8_t *data, size_t length) {
    submit(port, job, true, index, subindex, data, length);
}

void iol_master_next_transfer(iol_master_port *port) {
    if (port->step == IOL_STEP_CHECK_SERIAL_NUMBER) {
        iol_master_isdu_start(port, IOL_CLIENT_SERIAL_NUMBER, false, IOL_INDEX_SERIAL_NUMBER, 0,
                              NULL, 0);
        return;
    }
    if (iol_master_ds_next_transfer(port) || !port->jobs) {
        return;
    }
    const iol_request *request = &port->jobs->request;
    if (is_on_a_page(port, request)) {
        iol_master_page_start(port, IOL_CLIENT_JOB, request->write, page_address(request),
                              request->data, page_length(request));
    } else {
        iol_master_isdu_start(port, IOL_CLIENT_JOB, request->write, request->index,
                              request->subindex, request->data, request->length);
    }
}

void iol_master_deliver(iol_master_port *port, uint16_t error, const uint8_t *data, size_t length) {
    iol_smi_job *job = port->jobs;
    if (port->isdu.client == IOL_CLIENT_SERIAL_NUMBER) {
        iol_master_serial_number_read(port, error, data, length);
    } else if (port->isdu.client == IOL_CLIENT_DATA_STORAGE) {
        iol_master_ds_result(port, error, data, length);
    } else {
        port->jobs = job->next;
        if (!job->request.write) {
            job->request.length = (uint8_t)length;
            memcpy(job->request.data, data, length);
        }
        end_job(job, error);
    }
}

void iol_master_fail_jobs(iol_master_port *port, uint16_t error) {
    iol_smi_job *job = port->jobs;
    port->jobs = NULL;
    while (job) {
        iol_smi_job *next = job->next;
        end_job(job, error);
        job = next;
    }
}

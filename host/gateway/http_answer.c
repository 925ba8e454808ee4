/* What a handler made, or its fault, as a response. */
#include <stdlib.h>
#include <string.h>

#include "host/gateway/guard.h"
#include "host/gateway/http.h"
#include "host/gateway/server.h"

#define DISPOSITION_SIZE 256
#define FILE_NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._ "

static bool answer_with(iol_http *http, struct MHD_Response *response, const char *type) {
    if (http->response) {
        MHD_destroy_response(http->response);
    }
    http->response = response;
    return (response && MHD_add_response_header(response, "Content-Type", type)) ||
           iol_fail_memory(&http->fault.error);
}

bool iol_http_asset(iol_http *http, const iol_asset *asset) {
    return answer_with(http,
                       MHD_create_response_from_buffer(*asset->size, (void *)asset->content,
                                                       MHD_RESPMEM_PERSISTENT),
                       asset->type);
}

bool iol_http_json(iol_http *http, json_t *value) {
    json_decref(http->answer);
    http->answer = value;
    /* A function that was given the fault has said why it made nothing. */
    return value || (!http->fault.error.kind && iol_fail_memory(&http->fault.error));
}

bool iol_http_content(iol_http *http, const char *type, const void *content, size_t size,
                      const char *file_name) {
    if (!answer_with(http,
                     MHD_create_response_from_buffer(size, (void *)content, MHD_RESPMEM_MUST_COPY),
                     type)) {
        return false;
    }
    if (!file_name) {
        return true;
    }
    char name[DISPOSITION_SIZE / 2];
    char disposition[DISPOSITION_SIZE];
    snprintf(name, sizeof name, "%s", file_name);
    for (char *at = name; *(at += strspn(at, FILE_NAME_CHARACTERS));) {
        *at = '_';
    }
    snprintf(disposition, sizeof disposition, "attachment; filename=\"%s\"", name);
    return MHD_add_response_header(http->response, "Content-Disposition", disposition) ||
           iol_fail_memory(&http->fault.error);
}

static iol_code code_of(const iol_fault *fault) {
    static const iol_code by_kind[] = {
        [IOL_ERROR_NONE] = IOL_CODE_INTERNAL,   [IOL_ERROR_REFUSED] = IOL_CODE_NOT_APPLICABLE,
        [IOL_ERROR_INPUT] = IOL_CODE_BAD_VALUE, [IOL_ERROR_COMMUNICATION] = IOL_CODE_COMMUNICATION,
        [IOL_ERROR_SYSTEM] = IOL_CODE_INTERNAL,
    };
    return fault->code ? fault->code : by_kind[fault->error.kind];
}

static json_t *fault_json(const iol_fault *fault) {
    json_t *object = json_pack("{si so}", "code", code_of(fault) % IOL_CODE_DIGITS, "message",
                               iol_json_text(fault->error.message));
    if (!fault->isdu_error) {
        return object;
    }
    return iol_json_set(
        object, "iolinkError",
        json_pack("{si ss}", "code", fault->isdu_error, "message", fault->isdu_error_name));
}

static bool write_answer(iol_http *http) {
    char *text = http->answer ? iol_json_dump(http->answer) : NULL;
    struct MHD_Response *response =
        text ? MHD_create_response_from_buffer(strlen(text), text, MHD_RESPMEM_MUST_FREE) : NULL;
    if (!response) {
        free(text);
    }
    return answer_with(http, response, "application/json");
}

static bool add_fault_headers(const iol_http *http) {
    switch (http->fault.code) {
    case IOL_CODE_NO_TOKEN:
        return MHD_add_response_header(http->response, "WWW-Authenticate", "Bearer");
    case IOL_CODE_BUSY:
        return MHD_add_response_header(http->response, "Retry-After", "1") &&
               MHD_add_response_header(http->response, "Connection", "close");
    default:
        return true;
    }
}

enum MHD_Result iol_http_send(iol_http *http, bool succeeded) {
    bool ok = true;
    if (!succeeded) {
        http->status = code_of(&http->fault) / IOL_CODE_DIGITS;
        ok = iol_http_json(http, fault_json(&http->fault)) && write_answer(http) &&
             add_fault_headers(http);
    } else if (http->answer) {
        ok = write_answer(http);
    } else if (!http->response) {
        http->status = MHD_HTTP_NO_CONTENT;
        ok = (http->response = MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT));
    }
    if (!ok || !iol_guard_add_headers(http->response)) {
        return MHD_NO;
    }
    return MHD_queue_response(http->connection, http->status ? http->status : MHD_HTTP_OK,
                              http->response);
}

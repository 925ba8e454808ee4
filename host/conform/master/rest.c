#include "host/conform/master/rest.h"

#include <curl/curl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_BASE_PATH "/iolink/v1"
#define CONNECT_TIMEOUT_S 5L
#define TIMEOUT_S 30L
#define LONGEST_ANSWER ((size_t)16 * 1024 * 1024)

#define HTTP_OK 200
#define HTTP_REDIRECTION 300

struct iol_rest_client {
    CURL *curl;
    struct curl_slist *headers;
    char *base;
    char *text; /* of the answer */
    size_t length;
    json_t *body;
    char reason[CURL_ERROR_SIZE];
};

static size_t take_text(char *piece, size_t size, size_t count, void *user) {
    iol_rest_client *client = user;
    size_t length = client->length + size * count;
    char *longer = length <= LONGEST_ANSWER ? realloc(client->text, length + 1) : NULL;
    if (!longer) {
        return 0;
    }
    memcpy(longer + client->length, piece, size * count);
    client->text = longer;
    client->length = length;
    return size * count;
}

/* Out of the URL, so that no report shows it. */
static bool move_credential(iol_rest_client *client, CURLU *url, CURLUPart part,
                            CURLoption option) {
    char *value = NULL;
    bool moved = curl_url_get(url, part, &value, CURLU_URLDECODE) != CURLUE_OK ||
                 (curl_easy_setopt(client->curl, option, value) == CURLE_OK &&
                  curl_url_set(url, part, NULL, 0) == CURLUE_OK);
    curl_free(value);
    return moved;
}

static bool take_url(iol_rest_client *client, const char *text, iol_error *error) {
    CURLU *url = curl_url();
    char *path = NULL;
    bool is_http = strncmp(text, "http://", strlen("http://")) == 0 ||
                   strncmp(text, "https://", strlen("https://")) == 0;
    bool taken = url && is_http && curl_url_set(url, CURLUPART_URL, text, 0) == CURLUE_OK &&
                 move_credential(client, url, CURLUPART_PASSWORD, CURLOPT_PASSWORD) &&
                 move_credential(client, url, CURLUPART_USER, CURLOPT_USERNAME) &&
                 curl_url_get(url, CURLUPART_PATH, &path, 0) == CURLUE_OK;
    if (taken) {
        for (size_t length = strlen(path); length > 0 && path[length - 1] == '/';) {
            path[--length] = '\0';
        }
        taken =
            curl_url_set(url, CURLUPART_PATH, *path ? path : DEFAULT_BASE_PATH, 0) == CURLUE_OK &&
            curl_url_get(url, CURLUPART_URL, &client->base, 0) == CURLUE_OK;
    }
    curl_free(path);
    curl_url_cleanup(url);
    return taken || iol_fail_input(error, "the master's address must be like http://HOST:PORT");
}

/* A proxy is not used: the master is on the bench. */
static bool set_options(iol_rest_client *client, const char *token) {
    CURL *curl = client->curl;
    client->headers = curl_slist_append(NULL, "Content-Type: application/json");
    return client->headers && curl_slist_append(client->headers, "Expect:") &&
           !curl_easy_setopt(curl, CURLOPT_HTTPHEADER, client->headers) &&
           !curl_easy_setopt(curl, CURLOPT_PROXY, "") &&
           !curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L) &&
           !curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, CONNECT_TIMEOUT_S) &&
           !curl_easy_setopt(curl, CURLOPT_TIMEOUT, TIMEOUT_S) &&
           !curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, client->reason) &&
           !curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, take_text) &&
           !curl_easy_setopt(curl, CURLOPT_WRITEDATA, client) &&
           (!token || (!curl_easy_setopt(curl, CURLOPT_XOAUTH2_BEARER, token) &&
                       !curl_easy_setopt(curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER)));
}

iol_rest_client *iol_rest_client_open(const char *url, const char *token, iol_error *error) {
    iol_rest_client *client = calloc(1, sizeof *client);
    bool is_set = client && (client->curl = curl_easy_init()) && set_options(client, token);
    if (is_set ? take_url(client, url, error) : iol_fail_memory(error)) {
        return client;
    }
    iol_rest_client_close(client);
    return NULL;
}

void iol_rest_client_close(iol_rest_client *client) {
    if (client) {
        curl_easy_cleanup(client->curl);
        curl_slist_free_all(client->headers);
        curl_free(client->base);
        json_decref(client->body);
        free(client->text);
        free(client);
    }
}

const char *iol_rest_client_name(const iol_rest_client *client) {
    return client->base;
}

static CURLcode perform(iol_rest_client *client, const char *path, const json_t *body) {
    char *url = NULL;
    if (asprintf(&url, "%s%s", client->base, path) < 0) {
        return CURLE_OUT_OF_MEMORY;
    }
    char *text = body ? json_dumps(body, JSON_COMPACT | JSON_REAL_PRECISION(6)) : NULL;
    CURLcode result = body && !text ? CURLE_OUT_OF_MEMORY
                      : body        ? curl_easy_setopt(client->curl, CURLOPT_POSTFIELDS, text)
                                    : curl_easy_setopt(client->curl, CURLOPT_HTTPGET, 1L);
    result = result ? result : curl_easy_setopt(client->curl, CURLOPT_URL, url);
    result = result ? result : curl_easy_perform(client->curl);
    free(text);
    free(url);
    return result;
}

bool iol_rest_client_request(iol_rest_client *client, const char *path, const json_t *body,
                             iol_rest_answer *answer, iol_error *error) {
    client->length = 0;
    client->reason[0] = '\0';
    CURLcode result = perform(client, path, body);
    if (result != CURLE_OK) {
        return iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: %s", client->base,
                        *client->reason ? client->reason : curl_easy_strerror(result));
    }
    json_decref(client->body);
    client->body = client->length ? json_loadb(client->text, client->length, 0, NULL) : NULL;
    *answer = (iol_rest_answer){.body = client->body};
    curl_easy_getinfo(client->curl, CURLINFO_RESPONSE_CODE, &answer->status);
    answer->succeeded = answer->status >= HTTP_OK && answer->status < HTTP_REDIRECTION;
    return true;
}

bool iol_rest_client_refused(const char *path, const iol_rest_answer *answer, iol_error *error) {
    const char *message = json_string_value(json_object_get(answer->body, "message"));
    return iol_fail(error, IOL_ERROR_COMMUNICATION, "the master answers %s with status %ld%s%s",
                    path, answer->status, message ? ": " : "", message ? message : "");
}

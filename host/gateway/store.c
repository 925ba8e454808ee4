#include "host/gateway/store.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/base/file.h"
#include "host/gateway/fields.h"

#define FILE_NAME "state.sqlite3"
#define SCHEMA_VERSION 1
#define BUSY_TIMEOUT_MS 2000

static const char schema[] =
    "BEGIN IMMEDIATE;"
    "CREATE TABLE documents (kind TEXT NOT NULL, name TEXT NOT NULL, content BLOB NOT NULL,"
    " modified TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ')), PRIMARY KEY (kind, name));"
    "PRAGMA user_version = 1;"
    "COMMIT";

struct iol_store {
    pthread_mutex_t lock;
    sqlite3 *database;
    char *path;
    int folder; /* locked for as long as it is open */
};

static bool fail(const iol_store *store, iol_error *error) {
    return iol_fail(error, IOL_ERROR_SYSTEM, "%s: %s", store->path,
                    sqlite3_errmsg(store->database));
}

static bool execute(iol_store *store, const char *sql, iol_error *error) {
    return sqlite3_exec(store->database, sql, NULL, NULL, NULL) == SQLITE_OK || fail(store, error);
}

/* Binds as many of kind, name and content as the statement has places for. */
static sqlite3_stmt *prepare(iol_store *store, const char *sql, const iol_document *document) {
    enum {
        KIND = 1,
        NAME,
        CONTENT
    };
    sqlite3_stmt *statement = NULL;
    int status = sqlite3_prepare_v2(store->database, sql, -1, &statement, NULL);
    int places = sqlite3_bind_parameter_count(statement);
    if (status == SQLITE_OK && places >= KIND) {
        status = sqlite3_bind_text(statement, KIND, document->kind, -1, SQLITE_STATIC);
    }
    if (status == SQLITE_OK && places >= NAME) {
        status = sqlite3_bind_text(statement, NAME, document->name, -1, SQLITE_STATIC);
    }
    if (status == SQLITE_OK && places >= CONTENT) {
        status = sqlite3_bind_blob64(statement, CONTENT, document->content, document->size,
                                     SQLITE_STATIC);
    }
    if (status != SQLITE_OK) {
        sqlite3_finalize(statement);
        return NULL;
    }
    return statement;
}

static bool lock_folder(iol_store *store, const char *folder, iol_error *error) {
    iol_file_make_folders(store->path, S_IRWXU, NULL);
    int cause = errno;
    store->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (store->folder < 0) {
        return iol_fail(error, IOL_ERROR_SYSTEM, "cannot keep the state in %s: %s", folder,
                        strerror(errno == ENOENT ? cause : errno));
    }
    if (flock(store->folder, LOCK_EX | LOCK_NB) == 0) {
        return true;
    }
    if (errno == EWOULDBLOCK) {
        return iol_fail(error, IOL_ERROR_SYSTEM,
                        "another gateway is using the state in %s: stop it, or give this one a "
                        "folder of its own with --state",
                        folder);
    }
    return iol_fail(error, IOL_ERROR_SYSTEM, "cannot lock %s: %s", folder, strerror(errno));
}

static bool read_version(iol_store *store, int *version, iol_error *error) {
    sqlite3_stmt *statement = prepare(store, "PRAGMA user_version", &(iol_document){0});
    bool ok = (statement && sqlite3_step(statement) == SQLITE_ROW) || fail(store, error);
    *version = ok ? sqlite3_column_int(statement, 0) : 0;
    sqlite3_finalize(statement);
    return ok;
}

static bool open_database(iol_store *store, iol_error *error) {
    int file = open(store->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (file >= 0) {
        close(file);
    }
    if (sqlite3_open_v2(store->path, &store->database, SQLITE_OPEN_READWRITE, NULL) != SQLITE_OK) {
        return fail(store, error);
    }
    sqlite3_busy_timeout(store->database, BUSY_TIMEOUT_MS);
    /* Until the version is known, not even closing may write. */
    sqlite3_db_config(store->database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    int version = 0;
    if (!read_version(store, &version, error)) {
        return false;
    }
    if (version > SCHEMA_VERSION) {
        return iol_fail(error, IOL_ERROR_SYSTEM,
                        "%s was written by a newer iolab (schema %d; this one reads %d) and is "
                        "left as it is: use that release, or another folder with --state",
                        store->path, version, SCHEMA_VERSION);
    }
    sqlite3_db_config(store->database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    return execute(store, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL", error) &&
           (version == SCHEMA_VERSION || execute(store, schema, error));
}

iol_store *iol_store_open(const char *folder, iol_error *error) {
    iol_store *store = calloc(1, sizeof *store);
    char *path = NULL;
    if (!store || asprintf(&path, "%s/" FILE_NAME, folder) < 0) {
        free(store);
        iol_fail_memory(error);
        return NULL;
    }
    *store = (iol_store){.lock = PTHREAD_MUTEX_INITIALIZER, .path = path, .folder = -1};
    if (!lock_folder(store, folder, error) || !open_database(store, error)) {
        iol_store_close(store);
        return NULL;
    }
    return store;
}

void iol_store_close(iol_store *store) {
    if (!store) {
        return;
    }
    sqlite3_close(store->database);
    if (store->folder >= 0) {
        close(store->folder);
    }
    free(store->path);
    free(store);
}

static bool write_one(iol_store *store, const iol_document *document, iol_error *error) {
    const char *sql = document->content
                          ? "REPLACE INTO documents (kind, name, content) VALUES (?, ?, ?)"
                      : document->name ? "DELETE FROM documents WHERE kind = ? AND name = ?"
                                       : "DELETE FROM documents WHERE kind = ?";
    sqlite3_stmt *statement = prepare(store, sql, document);
    bool ok = (statement && sqlite3_step(statement) == SQLITE_DONE) || fail(store, error);
    sqlite3_finalize(statement);
    return ok;
}

bool iol_store_write(iol_store *store, const iol_document *documents, size_t count,
                     iol_error *error) {
    pthread_mutex_lock(&store->lock);
    bool ok = execute(store, "BEGIN IMMEDIATE", error);
    for (size_t i = 0; ok && i < count; i++) {
        ok = write_one(store, &documents[i], error);
    }
    ok = ok && execute(store, "COMMIT", error);
    if (!ok) {
        execute(store, "ROLLBACK", NULL);
    }
    pthread_mutex_unlock(&store->lock);
    return ok;
}

static bool copy_content(sqlite3_stmt *row, char **content, size_t *size, iol_error *error) {
    const void *blob = sqlite3_column_blob(row, 0);
    *size = (size_t)sqlite3_column_bytes(row, 0);
    if ((!blob && *size > 0) || !(*content = calloc(*size + 1, 1))) {
        return iol_fail_memory(error);
    }
    if (blob) {
        memcpy(*content, blob, *size);
    }
    return true;
}

bool iol_store_read(iol_store *store, const char *kind, const char *name, char **content,
                    size_t *size, iol_error *error) {
    *content = NULL;
    *size = 0;
    pthread_mutex_lock(&store->lock);
    sqlite3_stmt *statement =
        prepare(store, "SELECT content FROM documents WHERE kind = ? AND name = ?",
                &(iol_document){.kind = kind, .name = name});
    int status = statement ? sqlite3_step(statement) : SQLITE_ERROR;
    bool ok = status == SQLITE_ROW ? copy_content(statement, content, size, error)
                                   : status == SQLITE_DONE || fail(store, error);
    sqlite3_finalize(statement);
    pthread_mutex_unlock(&store->lock);
    return ok;
}

bool iol_store_write_json(iol_store *store, const char *kind, const char *name,
                          const json_t *document, iol_error *error) {
    char *text = document ? iol_json_dump(document) : NULL;
    if (document && !text) {
        return iol_fail_memory(error);
    }
    bool ok = iol_store_write(store, &(iol_document){kind, name, text, text ? strlen(text) : 0}, 1,
                              error);
    free(text);
    return ok;
}

bool iol_store_read_json(iol_store *store, const char *kind, const char *name, json_t **document,
                         iol_error *error) {
    char *text = NULL;
    size_t size = 0;
    json_error_t cause;
    *document = NULL;
    bool ok = iol_store_read(store, kind, name, &text, &size, error);
    if (text && !(*document = json_loadb(text, size, JSON_DECODE_ANY, &cause))) {
        ok = iol_fail(error, IOL_ERROR_SYSTEM, "%s: %s \"%s\" is damaged: %s", store->path, kind,
                      name, cause.text);
    }
    free(text);
    return ok;
}

json_t *iol_store_list(iol_store *store, const char *kind, iol_error *error) {
    pthread_mutex_lock(&store->lock);
    sqlite3_stmt *statement = prepare(
        store, "SELECT name, length(content), modified FROM documents WHERE kind = ? ORDER BY name",
        &(iol_document){.kind = kind});
    json_t *list = json_array();
    int status = SQLITE_ERROR;
    while (statement && (status = sqlite3_step(statement)) == SQLITE_ROW) {
        list =
            iol_json_append(list, json_pack("{ss sI ss}", "name", sqlite3_column_text(statement, 0),
                                            "size", (json_int_t)sqlite3_column_int64(statement, 1),
                                            "modified", sqlite3_column_text(statement, 2)));
    }
    if (status != SQLITE_DONE) {
        fail(store, error);
        json_decref(list);
        list = NULL;
    } else if (!list) {
        iol_fail_memory(error);
    }
    sqlite3_finalize(statement);
    pthread_mutex_unlock(&store->lock);
    return list;
}

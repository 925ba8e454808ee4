#include "host/gateway/mqtt/link.h"

#include <errno.h>
#include <mosquitto.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <unistd.h>

#include "host/os/tcp.h"
#include "host/os/wait.h"

#define MAX_QUEUED 512
#define MAX_IN_FLIGHT 20 /* what brokers take by default */
#define REACH_TIMEOUT_MS 3000
#define ACCEPT_TIMEOUT_NS (10 * IOL_SECOND)
#define LEAVE_TIMEOUT_NS (500 * IOL_MILLISECOND)
#define POLL_NS (100 * IOL_MILLISECOND)
#define FIRST_RETRY_NS (100 * IOL_MILLISECOND)
#define LAST_RETRY_NS (5 * IOL_SECOND)
#define PRESENCE_QOS 1

typedef struct message {
    STAILQ_ENTRY(message) entry;
    int id; /* libmosquitto's */
    int qos;
    bool lasts;
    bool taken;
    const char *payload; /* follows the topic */
    char topic[];
} message;

STAILQ_HEAD(message_list, message);

struct iol_mqtt_link {
    const char *client_id;
    const char *ca_file;
    const char *filter;
    pthread_t thread;
    int bell;

    pthread_mutex_t lock; /* over the rest */
    iol_mqtt_config config;
    bool reconfigured;
    bool ending;
    iol_mqtt_status status;
    struct message_list queue;
    size_t queued;
    iol_mqtt_command commands[IOL_MQTT_MAX_COMMANDS];
    size_t commands_put;
    size_t commands_taken;
};

/* One attempt at a connection, and its life. The thread's alone. */
typedef struct session {
    iol_mqtt_link *link;
    const iol_mqtt_config *config;
    struct mosquitto *client;
    iol_mqtt_state state;
    /* Says "online" or "offline"; empty where the user has another last will. */
    char presence[IOL_MQTT_MAX_CLIENT_ID + sizeof "/connection"];
    struct message_list in_flight;
    size_t in_flight_count;
    iol_error error; /* the first cause of its end */
} session;

/* ---- Shared between the threads ---- */

static message *make_message(const char *topic, const char *payload, int qos, bool lasts) {
    size_t topic_size = strlen(topic) + 1;
    size_t payload_size = strlen(payload) + 1;
    message *made = calloc(1, sizeof *made + topic_size + payload_size);
    if (made) {
        made->qos = qos;
        made->lasts = lasts;
        memcpy(made->topic, topic, topic_size);
        made->payload = memcpy(made->topic + topic_size, payload, payload_size);
    }
    return made;
}

bool iol_mqtt_link_send(iol_mqtt_link *link, const char *topic, const char *payload, int qos,
                        bool lasts) {
    message *made = make_message(topic, payload, qos, lasts);
    if (!made) {
        return false;
    }
    pthread_mutex_lock(&link->lock);
    STAILQ_INSERT_TAIL(&link->queue, made, entry);
    bool is_first = link->queued++ == 0;
    pthread_mutex_unlock(&link->lock);
    if (is_first) {
        iol_bell_ring(link->bell);
    }
    return true;
}

static void put_command(iol_mqtt_link *link, const iol_mqtt_command *command) {
    pthread_mutex_lock(&link->lock);
    link->commands_taken += link->commands_put - link->commands_taken == IOL_MQTT_MAX_COMMANDS;
    link->commands[link->commands_put++ % IOL_MQTT_MAX_COMMANDS] = *command;
    pthread_mutex_unlock(&link->lock);
}

bool iol_mqtt_link_receive(iol_mqtt_link *link, iol_mqtt_command *command) {
    pthread_mutex_lock(&link->lock);
    bool has_any = link->commands_taken != link->commands_put;
    if (has_any) {
        *command = link->commands[link->commands_taken++ % IOL_MQTT_MAX_COMMANDS];
    }
    pthread_mutex_unlock(&link->lock);
    return has_any;
}

static message *dequeue(iol_mqtt_link *link) {
    pthread_mutex_lock(&link->lock);
    message *first = STAILQ_FIRST(&link->queue);
    if (first) {
        STAILQ_REMOVE_HEAD(&link->queue, entry);
        link->queued--;
    }
    pthread_mutex_unlock(&link->lock);
    return first;
}

/* Puts `older` back before the queue, and leaves only what lasts, or else nothing. Returns how many
 * that are. Needs the lock. */
static size_t sift(struct message_list *queue, struct message_list *older, bool keep) {
    size_t kept = 0;
    STAILQ_CONCAT(older, queue);
    for (message *each = STAILQ_FIRST(older), *next = NULL; each; each = next) {
        next = STAILQ_NEXT(each, entry);
        if (keep && each->lasts && !each->taken) {
            STAILQ_INSERT_TAIL(queue, each, entry);
            kept++;
        } else {
            free(each);
        }
    }
    STAILQ_INIT(older);
    return kept;
}

static void clear_queue(iol_mqtt_link *link) {
    struct message_list none = STAILQ_HEAD_INITIALIZER(none);
    link->queued = sift(&link->queue, &none, false);
}

void iol_mqtt_link_configure(iol_mqtt_link *link, const iol_mqtt_config *config) {
    pthread_mutex_lock(&link->lock);
    link->config = *config;
    link->reconfigured = true;
    link->status.state = config->active ? IOL_MQTT_UNAVAILABLE : IOL_MQTT_INACTIVE;
    link->status.reason[0] = '\0';
    pthread_mutex_unlock(&link->lock);
    iol_bell_ring(link->bell);
}

iol_mqtt_status iol_mqtt_link_status(iol_mqtt_link *link) {
    pthread_mutex_lock(&link->lock);
    iol_mqtt_status status = link->status;
    bool has_room = status.state == IOL_MQTT_ACCEPTED && link->queued < MAX_QUEUED;
    status.room = has_room ? MAX_QUEUED - link->queued : 0;
    pthread_mutex_unlock(&link->lock);
    return status;
}

static void report(iol_mqtt_link *link, iol_mqtt_state state, const char *reason) {
    pthread_mutex_lock(&link->lock);
    if (!link->reconfigured) {
        link->status.state = state;
        snprintf(link->status.reason, sizeof link->status.reason, "%.*s", IOL_MQTT_MAX_TEXT,
                 reason);
        if (state == IOL_MQTT_ACCEPTED) {
            link->status.connections++;
            link->status.since_ns = iol_wall_ns();
        }
    }
    pthread_mutex_unlock(&link->lock);
}

static bool is_interrupted(iol_mqtt_link *link) {
    pthread_mutex_lock(&link->lock);
    bool interrupted = link->reconfigured || link->ending;
    pthread_mutex_unlock(&link->lock);
    return interrupted;
}

/* ---- A session ---- */

static bool fail(session *self, const char *reason) {
    return self->error.kind == IOL_ERROR_NONE &&
           iol_fail(&self->error, IOL_ERROR_COMMUNICATION, "%s", reason);
}

static bool check(session *self, int result) {
    return result == MOSQ_ERR_SUCCESS || fail(self, mosquitto_strerror(result));
}

static void on_connect(struct mosquitto *client, void *user, int code) {
    (void)client;
    session *self = user;
    self->state = code <= IOL_MQTT_NOT_AUTHORIZED ? (iol_mqtt_state)code : IOL_MQTT_UNAVAILABLE;
    if (code != IOL_MQTT_ACCEPTED) {
        fail(self, mosquitto_connack_string(code));
    }
}

/* Only the log tells what is wrong with a certificate. */
static void on_log(struct mosquitto *client, void *user, int level, const char *text) {
    (void)client;
    if (level == MOSQ_LOG_ERR) {
        fail(user, text);
    }
}

static void on_publish(struct mosquitto *client, void *user, int id) {
    (void)client;
    session *self = user;
    for (message *each = STAILQ_FIRST(&self->in_flight); each; each = STAILQ_NEXT(each, entry)) {
        each->taken = each->taken || each->id == id;
    }
}

static void on_message(struct mosquitto *client, void *user, const struct mosquitto_message *got) {
    (void)client;
    iol_mqtt_link *link = ((session *)user)->link;
    iol_mqtt_command command = {.is_retained = got->retain};
    size_t length = (size_t)got->payloadlen;
    bool matches = false;
    /* An empty one only clears what was retained. */
    if (!link->filter || length == 0 || strlen(got->topic) > IOL_MQTT_MAX_TEXT ||
        mosquitto_topic_matches_sub(link->filter, got->topic, &matches) != MOSQ_ERR_SUCCESS ||
        !matches) {
        return;
    }
    snprintf(command.topic, sizeof command.topic, "%s", got->topic);
    if (length <= IOL_MQTT_MAX_COMMAND && !memchr(got->payload, '\0', length)) {
        memcpy(command.payload, got->payload, length);
    }
    put_command(link, &command);
}

static void release_taken(session *self) {
    for (message *first; (first = STAILQ_FIRST(&self->in_flight)) && first->taken; free(first)) {
        STAILQ_REMOVE_HEAD(&self->in_flight, entry);
        self->in_flight_count--;
    }
}

/* Takes the message, which is NULL if memory ran out. */
static bool publish(session *self, message *next) {
    if (!next) {
        return check(self, MOSQ_ERR_NOMEM);
    }
    STAILQ_INSERT_TAIL(&self->in_flight, next, entry);
    self->in_flight_count++;
    bool sent =
        check(self, mosquitto_publish(self->client, &next->id, next->topic,
                                      (int)strlen(next->payload), next->payload, next->qos, true));
    release_taken(self);
    return sent;
}

static bool publish_queued(session *self) {
    for (message *next; self->in_flight_count < MAX_IN_FLIGHT && (next = dequeue(self->link));) {
        if (!publish(self, next)) {
            return false;
        }
    }
    return true;
}

static bool publish_presence(session *self, const char *word) {
    return self->presence[0] == '\0' ||
           publish(self, make_message(self->presence, word, PRESENCE_QOS, false));
}

/* Waits a little for the broker or the bell, and lets libmosquitto work. */
static bool step(session *self) {
    short events = mosquitto_want_write(self->client) ? POLLIN | POLLOUT : POLLIN;
    struct pollfd watched[] = {{self->link->bell, POLLIN, 0},
                               {mosquitto_socket(self->client), events, 0}};
    if (!iol_poll(watched, 2, iol_wall_ns() + POLL_NS, &self->error)) {
        return false;
    }
    if (watched[0].revents) {
        iol_bell_silence(self->link->bell);
    }
    bool alive = check(self, mosquitto_loop(self->client, 0, 1));
    release_taken(self);
    return alive;
}

static int set_will(session *self) {
    const iol_mqtt_will *will = &self->config->will;
    if (will->topic[0]) {
        return mosquitto_will_set(self->client, will->topic, (int)strlen(will->message),
                                  will->message, will->qos, will->retain);
    }
    snprintf(self->presence, sizeof self->presence, "%s/connection", self->link->client_id);
    return mosquitto_will_set(self->client, self->presence, (int)strlen("offline"), "offline",
                              PRESENCE_QOS, true);
}

static int set_tls(session *self) {
    if (!self->config->tls) {
        return MOSQ_ERR_SUCCESS;
    }
    const char *ca_file = self->link->ca_file;
    return ca_file ? mosquitto_tls_set(self->client, ca_file, NULL, NULL, NULL, NULL)
                   : mosquitto_int_option(self->client, MOSQ_OPT_TLS_USE_OS_CERTS, 1);
}

static bool prepare(session *self) {
    const iol_mqtt_config *config = self->config;
    self->client = mosquitto_new(self->link->client_id, true, self);
    if (!self->client) {
        return fail(self, strerror(errno));
    }
    mosquitto_connect_callback_set(self->client, on_connect);
    mosquitto_publish_callback_set(self->client, on_publish);
    mosquitto_message_callback_set(self->client, on_message);
    mosquitto_log_callback_set(self->client, on_log);
    return check(self, mosquitto_int_option(self->client, MOSQ_OPT_TCP_NODELAY, 1)) &&
           check(self, mosquitto_username_pw_set(self->client,
                                                 config->username[0] ? config->username : NULL,
                                                 config->password[0] ? config->password : NULL)) &&
           check(self, set_will(self)) && check(self, set_tls(self));
}

/* libmosquitto has no timeout for connecting, and would wait minutes for a host that is off. */
static bool is_in_reach(session *self) {
    const iol_mqtt_config *config = self->config;
    char address[sizeof config->host + sizeof "[]:65535"];
    snprintf(address, sizeof address, strchr(config->host, ':') ? "[%s]:%d" : "%s:%d", config->host,
             config->port);
    iol_stream *probe = iol_tcp_connect(address, REACH_TIMEOUT_MS, &self->error);
    bool reached = probe != NULL;
    iol_stream_close(probe);
    return reached;
}

static bool join(session *self) {
    const iol_mqtt_config *config = self->config;
    if (!is_in_reach(self) || !prepare(self) ||
        !check(self,
               mosquitto_connect(self->client, config->host, config->port, config->keep_alive_s))) {
        return false;
    }
    uint64_t deadline_ns = iol_wall_ns() + ACCEPT_TIMEOUT_NS;
    while (self->state != IOL_MQTT_ACCEPTED) {
        if (iol_wall_ns() >= deadline_ns) {
            return fail(self, "it takes the connection, but does not answer");
        }
        if (is_interrupted(self->link) || !step(self)) {
            return false;
        }
    }
    report(self->link, IOL_MQTT_ACCEPTED, "");
    const char *filter = self->link->filter;
    return (!filter || check(self, mosquitto_subscribe(self->client, NULL, filter, 0))) &&
           publish_presence(self, "online");
}

/* If the broker is too slow for this, the last will speaks for us. */
static void leave(session *self) {
    uint64_t deadline_ns = iol_wall_ns() + LEAVE_TIMEOUT_NS;
    bool alive = publish_presence(self, "offline");
    while (alive && self->in_flight_count > 0) {
        alive = iol_wall_ns() < deadline_ns && step(self);
    }
    if (alive) {
        mosquitto_disconnect(self->client);
    }
}

static void run_session(iol_mqtt_link *link, const iol_mqtt_config *config) {
    session self = {.link = link, .config = config, .state = IOL_MQTT_UNAVAILABLE};
    STAILQ_INIT(&self.in_flight);
    bool alive = join(&self);
    while (alive && !is_interrupted(link)) {
        alive = publish_queued(&self) && step(&self);
    }
    if (alive) {
        leave(&self);
    }
    report(link, self.state == IOL_MQTT_ACCEPTED ? IOL_MQTT_UNAVAILABLE : self.state,
           self.error.message);
    mosquitto_destroy(self.client);
    pthread_mutex_lock(&link->lock);
    link->queued = sift(&link->queue, &self.in_flight, true);
    pthread_mutex_unlock(&link->lock);
}

/* ---- The thread ---- */

static void rest_until(iol_mqtt_link *link, uint64_t deadline_ns) {
    struct pollfd bell = {link->bell, POLLIN, 0};
    while (!is_interrupted(link) && iol_wall_ns() < deadline_ns &&
           iol_poll(&bell, 1, deadline_ns, NULL)) {
        iol_bell_silence(link->bell);
    }
}

static void stay_connected(iol_mqtt_link *link, const iol_mqtt_config *config) {
    uint64_t retry_ns = FIRST_RETRY_NS;
    while (!is_interrupted(link)) {
        uint64_t began_ns = iol_wall_ns();
        run_session(link, config);
        uint64_t now_ns = iol_wall_ns();
        if (now_ns - began_ns > LAST_RETRY_NS) {
            retry_ns = FIRST_RETRY_NS;
        }
        /* The clock's low digits spread the gateways that have lost a broker at one moment. */
        rest_until(link, now_ns + retry_ns - now_ns % (retry_ns / 2));
        retry_ns = 2 * retry_ns < LAST_RETRY_NS ? 2 * retry_ns : LAST_RETRY_NS;
    }
}

static bool take_config(iol_mqtt_link *link, iol_mqtt_config *config) {
    pthread_mutex_lock(&link->lock);
    *config = link->config;
    link->reconfigured = false;
    if (!config->active) {
        clear_queue(link);
    }
    bool goes_on = !link->ending;
    pthread_mutex_unlock(&link->lock);
    return goes_on;
}

static void *run(void *user) {
    iol_mqtt_link *link = user;
    iol_mqtt_config config;
    while (take_config(link, &config)) {
        if (config.active) {
            stay_connected(link, &config);
        } else {
            rest_until(link, IOL_NEVER);
        }
    }
    return NULL;
}

static void release(iol_mqtt_link *link) {
    clear_queue(link);
    if (link->bell >= 0) {
        close(link->bell);
    }
    pthread_mutex_destroy(&link->lock);
    mosquitto_lib_cleanup();
    free(link);
}

iol_mqtt_link *iol_mqtt_link_create(const char *client_id, const char *ca_file, const char *filter,
                                    iol_error *error) {
    iol_mqtt_link *link = calloc(1, sizeof *link);
    if (!link || mosquitto_lib_init() != MOSQ_ERR_SUCCESS) {
        free(link);
        iol_fail_memory(error);
        return NULL;
    }
    link->client_id = client_id;
    link->ca_file = ca_file;
    link->filter = filter;
    link->status.state = IOL_MQTT_INACTIVE;
    STAILQ_INIT(&link->queue);
    pthread_mutex_init(&link->lock, NULL);
    link->bell = iol_bell_open(error);
    if (link->bell >= 0) {
        int failure = pthread_create(&link->thread, NULL, run, link);
        if (failure == 0) {
            return link;
        }
        iol_fail(error, IOL_ERROR_SYSTEM, "cannot start a thread: %s", strerror(failure));
    }
    release(link);
    return NULL;
}

void iol_mqtt_link_destroy(iol_mqtt_link *link) {
    if (!link) {
        return;
    }
    pthread_mutex_lock(&link->lock);
    link->ending = true;
    pthread_mutex_unlock(&link->lock);
    iol_bell_ring(link->bell);
    pthread_join(link->thread, NULL);
    release(link);
}

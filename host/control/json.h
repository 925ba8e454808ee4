/* Test devices in JSON, for the command and the gateway. Values go by the names of the function
 * table. Numbers are numbers, flags booleans, durations microseconds and octets hex; a choice is
 * its name where it has one, and a cycle time is text such as "2.3ms". Any may be written as the
 * text that a script would have. Each of these that makes JSON returns NULL if memory runs out. */
#ifndef IOLAB_HOST_CONTROL_JSON_H
#define IOLAB_HOST_CONTROL_JSON_H

#include <jansson.h>

#include <iolab/tester_client.h>

/* Begins a read or write of the function, whatever prefix its name has. */
bool iol_tester_request_begin_as(iol_tester_request *request, const char *name,
                                 iol_tester_form form, iol_error *error);

/* `values` is an object, or NULL for none. In a read, null asks for a value. Returns the values now
 * in force. */
json_t *iol_client_call_json(iol_client *client, uint8_t device, const char *function,
                             iol_tester_form form, json_t *values, iol_error *error);

json_t *iol_tester_values_json(const iol_tester_call *call);

/* Its name, group, help, directions, and its values with their limits: enough to build a form. */
json_t *iol_tester_function_json(const iol_tester_function *function);

json_t *iol_nameplate_json(const iol_nameplate *nameplate);
json_t *iol_scan_json(const iol_scan *scan);

#endif

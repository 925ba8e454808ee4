/* The language, described for editors. */
#ifndef IOLAB_HOST_SCRIPT_LANGUAGE_H
#define IOLAB_HOST_SCRIPT_LANGUAGE_H

#include <jansson.h>
#include <stdio.h>

#include <iolab/script.h>

/* {"elements": [{name, aliases[], group, help, template, container, needsMaster,
 *                attributes[]: {name, help, required, limits, values[]}}]}
 * These return NULL if memory runs out. */
json_t *iol_script_language_json(void);

/* [{line, message, suggestion}]; the last is absent where there is none. */
json_t *iol_script_mistakes_json(const iol_script *script);

/* {state, line, elapsedMs, passed, failed, skipped,
 *  cases[]: {name, line, outcome, runs, failures, durationMs, message}} */
json_t *iol_runner_report_json(iol_runner *runner);

/* An XSD. It knows each name in its usual letter case, under the root <Script>. */
void iol_script_write_schema(FILE *stream);

#endif

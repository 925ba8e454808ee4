/* Unscaled values as an IODD spells them. Errors quote the text. */
#ifndef IOLAB_HOST_IODD_LITERAL_H
#define IOLAB_HOST_IODD_LITERAL_H

#include <iolab/iodd.h>

#define IOL_IODD_TIME_SIZE 40

bool iol_iodd_parse_boolean(const char *text, bool *value, iol_error *error);

/* For any simple type but the strings. The number fits the type's bits. */
bool iol_iodd_parse_literal(const iol_iodd_type *type, const char *text, iol_iodd_number *number,
                            iol_error *error);

/* A TimeT or a TimeSpanT in seconds; a TimeT's count from 1970. */
double iol_iodd_seconds(iol_iodd_kind kind, iol_iodd_number number);

/* "2026-12-20T08:30:00.500", in UTC. */
void iol_iodd_format_time(uint64_t time, char text[IOL_IODD_TIME_SIZE]);

#endif

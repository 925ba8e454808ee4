/* The diagnosis texts of an EtherCAT Slave Information file. */
#ifndef IOLAB_HOST_ECAT_ESI_H
#define IOLAB_HOST_ECAT_ESI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <iolab/error.h>

typedef struct iol_esi iol_esi;

/* As users type them; each may be NULL. */
typedef struct iol_esi_choice {
    const char *language; /* "de", or a Windows language ID; English by default */
    const char *device;   /* a type name or a product code */
    const char *revision;
} iol_esi_choice;

/* Fails if the file has no such device or revision. */
iol_esi *iol_esi_load(const char *path, const iol_esi_choice *choice, iol_error *error);
void iol_esi_free(iol_esi *esi);

/* False if no text is in the language that was asked for. */
bool iol_esi_has_language(const iol_esi *esi);

typedef struct iol_esi_text {
    const char *pattern; /* with printf-style places */
    const char *device;  /* "" in a file of texts alone */
    uint32_t revision;
} iol_esi_text;

#define IOL_ESI_MAX_WORDINGS 8

/* The different wordings of a text, the likeliest first: that of the product which the message's
 * `code` names, in the chosen language, of the highest revision. Returns their number. */
size_t iol_esi_find(const iol_esi *esi, uint16_t text_id, uint16_t code,
                    iol_esi_text wordings[IOL_ESI_MAX_WORDINGS]);

#endif

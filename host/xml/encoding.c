/* Editors change a file's encoding and leave its declaration, so the octets count first. */
#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/base/utf8.h"
#include "host/xml/internal.h"

#define DECLARATION_SIZE 200
#define NAME_SIZE 40
#define MAX_GROWTH 3 /* octets of UTF-8 for one of any other encoding */

static const struct signature {
    const char *octets;
    size_t length;
    size_t skipped;
    const char *encoding;
} signatures[] = {
    {"\xFF\xFE\0\0", 4, 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, 4, "UTF-32BE"},
    {"\xFF\xFE", 2, 2, "UTF-16LE"},     {"\xFE\xFF", 2, 2, "UTF-16BE"},
    {"<\0", 2, 0, "UTF-16LE"},          {"\0<", 2, 0, "UTF-16BE"},
    {"\xEF\xBB\xBF", 3, 3, "UTF-8"},
};

/* False unless the declaration names an encoding that the signatures do not settle. */
static bool declares_code_page(const char *content, size_t size, char name[NAME_SIZE]) {
    char head[DECLARATION_SIZE] = {0};
    memcpy(head, content, size < sizeof head ? size : sizeof head - 1);
    head[strcspn(head, ">")] = '\0';
    const char *at = strstr(head, "<?xml");
    at = at ? strstr(at, "encoding") : NULL;
    return at && sscanf(at, "encoding = %*1[\"'] %39[A-Za-z0-9._-]", name) == 1 &&
           strncasecmp(name, "UTF", 3) != 0 && strcasecmp(name, "US-ASCII") != 0;
}

/* Files that say Shift_JIS are written on Windows. Its form has more characters, such as circled
 * digits, and keeps the backslash and the tilde, which the strict form turns into others. */
static const char *as_written(const char *declared) {
    static const char *const names[] = {"Shift_JIS", "Shift-JIS", "SJIS", "x-sjis", "MS_Kanji"};
    for (size_t i = 0; i < IOL_COUNT(names); i++) {
        if (strcasecmp(declared, names[i]) == 0) {
            return "CP932";
        }
    }
    return declared;
}

/* UTF-8 with a damaged character is an error, and not a reason to garble all the others. */
static bool looks_like_code_page(const uint8_t *octets, size_t size) {
    bool strays = false;
    for (size_t i = 0; i < size; i++) {
        uint32_t character = 0;
        if (octets[i] >= 0x80 && iol_utf8_next(octets + i, size - i, &character) > 0) {
            return false;
        }
        strays |= octets[i] >= 0x80;
    }
    return strays;
}

static bool convert(const iol_xml *xml, const char *encoding, const char *content, size_t *size,
                    char *text, iol_error *error) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return errno == ENOMEM
                   ? iol_fail_memory(error)
                   : iol_fail_input(error, "%s:1: unknown encoding \"%s\"", xml->file, encoding);
    }
    char *input = (char *)content;
    char *output = text;
    size_t room = *size * MAX_GROWTH;
    bool converted = iconv(converter, &input, size, &output, &room) != (size_t)-1;
    bool cut_off = errno == EINVAL;
    iconv_close(converter);
    *size = (size_t)(output - text);
    if (converted || cut_off) { /* the parser says better where a file ends */
        return true;
    }
    unsigned line = 1;
    for (size_t i = 0; i < *size; i++) {
        line += text[i] == '\n';
    }
    return iol_fail_input(error, "%s:%u: not %s text", xml->file, line, encoding);
}

char *iol_xml_to_utf8(iol_xml *xml, const void *content, size_t *size, iol_error *error) {
    const char *octets = content;
    const char *encoding = NULL;
    char declared[NAME_SIZE];
    for (size_t i = 0; !encoding && i < IOL_COUNT(signatures); i++) {
        const struct signature *signature = &signatures[i];
        if (*size >= signature->length &&
            memcmp(octets, signature->octets, signature->length) == 0) {
            encoding = signature->encoding;
            octets += signature->skipped;
            *size -= signature->skipped;
        }
    }
    if (!encoding && declares_code_page(octets, *size, declared)) {
        encoding = as_written(declared);
    } else if (!encoding && !memchr(octets, '\0', *size) && looks_like_code_page(content, *size)) {
        encoding = "WINDOWS-1252";
        xml->guessed_encoding = true;
    }
    bool converts = encoding && strcmp(encoding, "UTF-8") != 0;
    char *text = calloc(*size * (converts ? MAX_GROWTH : 1) + 1, 1);
    if (!text) {
        iol_fail_memory(error);
    } else if (!converts) {
        memcpy(text, octets, *size);
    } else if (!convert(xml, encoding, octets, size, text, error)) {
        free(text);
        text = NULL;
    }
    return text;
}

#include "host/trace/formats/member.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

#include "host/base/error.h"

#define PIECE_SIZE ((size_t)64 * 1024)
#define LARGEST_WHOLE ((size_t)10 * 1024 * 1024) /* sigrok writes 4 MB at a time */

static bool can_take_whole(const zip_stat_t *about) {
    return about->comp_method == ZIP_CM_DEFLATE && about->encryption_method == ZIP_EM_NONE &&
           about->size <= LARGEST_WHOLE && about->comp_size <= LARGEST_WHOLE;
}

static bool prepare(iol_member *member, iol_error *error) {
    if (!member->inflater) {
        member->inflater = libdeflate_alloc_decompressor();
        member->packed = malloc(LARGEST_WHOLE);
        member->buffer = calloc(1, IOL_MEMBER_MARGIN + LARGEST_WHOLE + IOL_MEMBER_MARGIN);
    }
    return (member->inflater && member->packed && member->buffer) || iol_fail_memory(error);
}

static bool take_whole(iol_member *member, zip_file_t *packed, const zip_stat_t *about,
                       iol_error *error) {
    char *whole = member->buffer + IOL_MEMBER_MARGIN;
    zip_int64_t count = zip_fread(packed, member->packed, about->comp_size);
    if (count < 0) {
        return iol_fail_input(error, "damaged: %s", zip_file_strerror(packed));
    }
    if (libdeflate_deflate_decompress(member->inflater, member->packed, (size_t)count, whole,
                                      about->size, NULL) != LIBDEFLATE_SUCCESS ||
        libdeflate_crc32(0, whole, about->size) != about->crc) {
        return iol_fail_input(error, "damaged: %s does not unpack to what was saved", about->name);
    }
    member->next = 0;
    member->size = about->size;
    return true;
}

bool iol_member_open(iol_member *member, zip_t *zip, zip_uint64_t index, iol_error *error) {
    if (!prepare(member, error)) {
        return false;
    }
    zip_stat_t about;
    bool whole = zip_stat_index(zip, index, 0, &about) == 0 && can_take_whole(&about);
    zip_file_t *file = zip_fopen_index(zip, index, whole ? ZIP_FL_COMPRESSED : 0);
    if (!file) {
        return iol_fail_input(error, "damaged: %s", zip_strerror(zip));
    }
    if (!whole) {
        member->stream = file;
        return true;
    }
    bool taken = take_whole(member, file, &about, error);
    zip_fclose(file);
    return taken;
}

static bool take_from_stream(iol_member *member, iol_error *error) {
    zip_int64_t count = zip_fread(member->stream, member->buffer + IOL_MEMBER_MARGIN, PIECE_SIZE);
    if (count < 0) {
        return iol_fail_input(error, "damaged: %s", zip_file_strerror(member->stream));
    }
    if (count == 0) {
        zip_fclose(member->stream);
        member->stream = NULL;
    }
    member->next = 0;
    member->size = (size_t)count;
    return true;
}

bool iol_member_read(iol_member *member, char **piece, size_t *count, iol_error *error) {
    if (member->stream && !take_from_stream(member, error)) {
        return false;
    }
    size_t left = member->size - member->next;
    *count = left < PIECE_SIZE ? left : PIECE_SIZE;
    *piece = left > 0 ? member->buffer + IOL_MEMBER_MARGIN + member->next : NULL;
    member->next += *count;
    return true;
}

void iol_member_free(iol_member *member) {
    if (member->stream) {
        zip_fclose(member->stream);
    }
    libdeflate_free_decompressor(member->inflater);
    free(member->packed);
    free(member->buffer);
}

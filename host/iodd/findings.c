#include <stdlib.h>
#include <string.h>

#include "host/base/utf8.h"
#include "host/iodd/model.h"

static int compare_findings(const void *left, const void *right) {
    const iol_iodd_finding *one = left;
    const iol_iodd_finding *other = right;
    /* The main file's name is the shortest. */
    size_t one_length = strlen(one->file);
    size_t other_length = strlen(other->file);
    if (one_length != other_length) {
        return one_length < other_length ? -1 : 1;
    }
    int order = strcmp(one->file, other->file);
    if (order == 0 && one->line != other->line) {
        return one->line < other->line ? -1 : 1;
    }
    return order ? order : strcmp(one->message, other->message);
}

static const char *copy_as_utf8(iol_iodd_model *model, const char *text) {
    size_t length = strlen(text);
    char *copy = iol_arena_alloc(&model->arena, 2 * length + 1, 1);
    model->out_of_memory |= !copy;
    return copy ? iol_utf8_repair((const uint8_t *)text, length, copy) : "";
}

void iol_iodd_add_finding(iol_iodd_model *model, iol_iodd_finding finding) {
    size_t *count = &model->iodd.finding_count;
    if (*count > IOL_IODD_MAX_FINDINGS) {
        /* The last one stands for all that are not listed. */
        if (finding.severity == IOL_IODD_ERROR) {
            model->findings[IOL_IODD_MAX_FINDINGS].severity = IOL_IODD_ERROR;
        }
        return;
    }
    for (size_t i = 0; i < *count; i++) {
        if (model->findings[i].line == finding.line &&
            compare_findings(&model->findings[i], &finding) == 0) {
            return;
        }
    }
    iol_iodd_finding *grown = realloc(model->findings, (*count + 1) * sizeof *grown);
    if (!grown) {
        model->out_of_memory = true;
        return;
    }
    if (*count == IOL_IODD_MAX_FINDINGS) {
        finding.rule = "limit";
        finding.message = "there are more findings than can be listed";
    }
    finding.file = copy_as_utf8(model, finding.file);
    finding.message = copy_as_utf8(model, finding.message);
    grown[(*count)++] = finding;
    model->iodd.findings = model->findings = grown;
}

void iol_iodd_sort_findings(iol_iodd_model *model) {
    size_t count = model->iodd.finding_count;
    if (count > 0) {
        qsort(model->findings, count < IOL_IODD_MAX_FINDINGS ? count : IOL_IODD_MAX_FINDINGS,
              sizeof *model->findings, compare_findings);
    }
}

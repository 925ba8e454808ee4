#include <string.h>

#include <iolab/conform.h>

#include "host/base/file.h"
#include "host/base/markup.h"

extern const char iol_conform_report_css[];

/* Nothing for an empty text. */
static void write_between(FILE *stream, const char *before, const char *text, const char *after) {
    if (*text) {
        fputs(before, stream);
        iol_markup_write(stream, text);
        fputs(after, stream);
    }
}

static void write_head(FILE *stream, const iol_conform_report *report) {
    fprintf(stream,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
            "<title>IO-Link %s pre-check: %zu failed</title>\n<style>\n%s</style>\n"
            "<header>\n<h1>IO-Link %s pre-check</h1>\n",
            report->suite, report->failed, iol_conform_report_css, report->suite);
    write_between(stream, "<p>", report->target, "</p>\n");
    fprintf(stream,
            "</header>\n<div class=\"totals\"><div class=\"passed\"><b>%zu</b>passed</div>"
            "<div class=\"%s\"><b>%zu</b>failed</div>"
            "<div class=\"skipped\"><b>%zu</b>skipped</div></div>\n",
            report->passed, report->failed > 0 ? "failed" : "none", report->failed,
            report->skipped);
}

static size_t section_end(const iol_conform_report *report, size_t start) {
    size_t end = start + 1;
    while (end < report->count &&
           strcmp(report->results[end]->section, report->results[start]->section) == 0) {
        end++;
    }
    return end;
}

static void write_overview(FILE *stream, const iol_conform_report *report) {
    fputs("<nav>\n", stream);
    for (size_t i = 0; i < report->count;) {
        fprintf(stream, "<a href=\"#section-%zu\">", i);
        write_between(stream, "", report->results[i]->section, "</a><div>");
        for (size_t end = section_end(report, i); i < end; i++) {
            const iol_conform_result *result = report->results[i];
            const char *verdict = iol_conform_verdict_name(result->verdict);
            fprintf(stream, "<a class=\"%s\" href=\"#%s\" title=\"%s %s: ", verdict, result->id,
                    result->id, verdict);
            write_between(stream, "", result->title, "\"></a>");
        }
        fputs("</div>\n", stream);
    }
    fputs("</nav>\n", stream);
}

static void write_result(FILE *stream, const iol_conform_result *result) {
    const char *verdict = iol_conform_verdict_name(result->verdict);
    fprintf(stream,
            "<tr id=\"%s\" class=\"%s\"><td class=\"verdict\">%s<td class=\"id\">%s"
            "<td class=\"clause\">%s<td>",
            result->id, verdict, verdict, result->id, result->clause);
    iol_markup_write(stream, result->title);
    write_between(stream, "<p class=\"reason\">", result->reason, "</p>");
    write_between(stream, "<p class=\"remarks\">", result->remarks, "</p>");
    if (result->verdict == IOL_CONFORM_FAILED) {
        fputs("\n<tr class=\"evidence\"><td colspan=\"4\"><dl>", stream);
        write_between(stream, "<dt>Expected<dd>", result->expected, "");
        write_between(stream, "<dt>Observed<dd>", result->observed, "");
        fputs("</dl>", stream);
        write_between(stream, "<details><summary>Trace</summary><pre>", result->trace,
                      "</pre></details>");
    }
    fputc('\n', stream);
}

bool iol_conform_save_html(const iol_conform_report *report, const char *path, iol_error *error) {
    iol_output output;
    if (!iol_output_open(&output, path, error)) {
        return false;
    }
    FILE *stream = output.stream;
    write_head(stream, report);
    write_overview(stream, report);
    for (size_t i = 0; i < report->count;) {
        fprintf(stream, "<h2 id=\"section-%zu\">", i);
        write_between(stream, "", report->results[i]->section, "</h2>\n<table>\n");
        for (size_t end = section_end(report, i); i < end; i++) {
            write_result(stream, report->results[i]);
        }
        fputs("</table>\n", stream);
    }
    fputs("<footer>iolab " IOLAB_VERSION ", after the IO-Link Test Specification V1.1.5. "
          "This is a pre-check, not a certificate.</footer>\n</html>\n",
          stream);
    return iol_output_commit(&output, error);
}

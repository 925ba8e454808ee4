/* How the command's time and memory grow from a large input to one of ten times the size. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bench/measure.h"
#include "host/base/arena.h"
#include "host/base/file.h"

#define RUNS 3
#define GROWTH 10
#define FIRST_INDEX 300
#define MAX_WORDS 8
#define TANK "examples/iolab-TankSensor-20261220-IODD1.1.xml"

static char *tank;

/* Writes the example from `*rest` up to an end tag. */
static void copy_until(FILE *file, const char **rest, const char *tag) {
    const char *end = strstr(*rest, tag);
    bench_require(end, "the example has changed");
    fwrite(*rest, 1, (size_t)(end - *rest), file);
    *rest = end;
}

static void write_variables(FILE *file, int count) {
    const char *rest = tank;
    copy_until(file, &rest, "</VariableCollection>");
    for (int i = 0; i < count; i++) {
        fprintf(file,
                "<Variable id='V%d' index='%d' accessRights='ro'><Datatype xsi:type='UIntegerT' "
                "bitLength='8'/><Name textId='T%d'/></Variable>\n",
                i, FIRST_INDEX + i, i);
    }
    copy_until(file, &rest, "</Menu>");
    for (int i = 0; i < count; i++) {
        fprintf(file, "<MenuRef menuId='M%d'/>\n", i);
    }
    copy_until(file, &rest, "</MenuCollection>");
    for (int i = 0; i < count; i++) {
        fprintf(file, "<Menu id='M%d'><VariableRef variableId='V%d' gradient='2'/></Menu>\n", i, i);
    }
    copy_until(file, &rest, "</PrimaryLanguage>");
    for (int i = 0; i < count; i++) {
        fprintf(file, "<Text id='T%d' value='Parameter %d'/>\n", i, i);
    }
    fputs(rest, file);
}

static void write_equal_names(FILE *file, int count) {
    const char *rest = tank;
    copy_until(file, &rest, "</VariableCollection>");
    fprintf(file,
            "<Variable id='V' index='%d' accessRights='ro'>"
            "<Datatype xsi:type='UIntegerT' bitLength='32'>\n",
            FIRST_INDEX);
    for (int i = 0; i < count; i++) {
        fprintf(file, "<SingleValue value='%d'><Name textId='T'/></SingleValue>\n", i);
    }
    fputs("</Datatype><Name textId='T'/></Variable>\n", file);
    copy_until(file, &rest, "</PrimaryLanguage>");
    fprintf(file, "<Text id='T' value='Reserved'/>%s", rest);
}

static void write_script(FILE *file, int count) {
    for (int i = 0; i < count; i++) {
        fprintf(file, "<Test Name='Test %d'><Log Text='Passed'/></Test>\n", i);
    }
}

static void write_stimulus(FILE *file, int count) {
    fputs("time [ms],Level\n", file);
    for (int i = 0; i < count; i++) {
        fprintf(file, "%d,%d\n", i, i % 100);
    }
}

static void write_capture(FILE *file, int count) {
    for (int i = 0; i < count; i++) {
        fprintf(file, "%d.%02d A2 00 - 32 3C\n", i / 100, i % 100);
    }
}

static void write_messages(FILE *file, int count) {
    for (int i = 0; i < count; i++) {
        fprintf(file, "00e0%04x0000010000000000%08x\n", i % UINT16_MAX, i);
    }
}

typedef struct load {
    const char *name;
    void (*write)(FILE *file, int count);
    int count;
    const char *arguments[MAX_WORDS];
} load;

static const load loads[] = {
    {"iodd check, variables", write_variables, 1000, {"iodd", "check", "in"}},
    {"iodd info, variables", write_variables, 1000, {"iodd", "info", "in", "--json"}},
    {"sim --read all, variables", write_variables, 1000, {"sim", "in", "--read", "all"}},
    {"iodd gen-c, equal names", write_equal_names, 1000, {"iodd", "gen-c", "in", "-o", "out"}},
    {"run, tests", write_script, 3000, {"run", "in", "--junit", "out"}},
    {"sim --pd-in-csv, rows", write_stimulus, 50000, {"sim", "tank", "--pd-in-csv", "in"}},
    {"trace decode, M-sequences", write_capture, 20000, {"trace", "decode", "in"}},
    {"ecat-diag, messages", write_messages, 5000, {"ecat-diag", "in"}},
};

static void write_tank(FILE *file, int count) {
    (void)count;
    fputs(tank, file);
}

static void make_file(const char *path, void (*write_to)(FILE *file, int count), int count) {
    FILE *file = fopen(path, "we");
    bench_require(file, "cannot write an input");
    write_to(file, count);
    bench_require(fclose(file) == 0, "cannot write an input");
}

static void measure(const load *each) {
    make_file("in", each->write, each->count);
    bench_cost usual = bench_iolab(each->arguments, RUNS);
    make_file("in", each->write, each->count * GROWTH);
    bench_cost large = bench_iolab(each->arguments, RUNS);
    bench_report(each->name, "%d: %.0f ms, %.0f MB; %d: %.1f times the time, %.1f the memory",
                 each->count, usual.cpu_s * 1e3, usual.megabytes, each->count * GROWTH,
                 large.cpu_s / usual.cpu_s, large.megabytes / usual.megabytes);
}

int main(void) {
    iol_error error;
    size_t size = 0;
    tank = iol_file_read(TANK, IOL_MEGABYTE, &size, &error);
    bench_require(tank, error.message);
    char folder[] = "/tmp/iolab-bench-XXXXXX";
    bench_require(mkdtemp(folder) && chdir(folder) == 0, "cannot make a scratch folder");
    make_file("tank", write_tank, 1);
    for (size_t i = 0; i < IOL_COUNT(loads); i++) {
        measure(&loads[i]);
    }
    static const char *const made[] = {"tank", "in", "out", "out.h", "out.c"};
    for (size_t i = 0; i < IOL_COUNT(made); i++) {
        unlink(made[i]);
    }
    rmdir(folder);
    free(tank);
    return 0;
}

/* The whole command, from its start to a finished package, as DD2AML was measured. */
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "bench/measure.h"
#include "host/base/arena.h"

#define RUNS 9
#define FIRST_MODULE_COUNT 500
#define LAST_MODULE_COUNT 32000

static char folder[] = "/tmp/iolab-bench-XXXXXX";

/* NULL only starts the command. */
static bench_cost measure(const char *input, int runs) {
    char output[PATH_MAX];
    snprintf(output, sizeof output, "%s/out.amlx", folder);
    const char *arguments[] = {input ? "aml" : "--version", input, "-o", output, NULL};
    bench_cost best = bench_iolab(arguments, runs);
    unlink(output);
    return best;
}

static void measure_vendors(void) {
    static const struct {
        const char *name;
        const char *pattern;
        double dd2aml_s;
    } files[] = {
        {"OMRON IODD, 22 kB", "iodd/vendor/OMRON-E2E-X7B4*/*.xml", 1.2},
        {"KEB IODD, 688 kB", "iodd/vendor/KEB-G6L*/*.xml", 3.0},
        {"Balluff GSDML, 1.8 MB", "gsdml/*BNI_PNT_508*/*.xml", 2.3},
        {"Balluff CSP+, 167 kB", "cspp/*BNICIE-508*/*.cspp", 1.5},
    };
    const char *data = getenv("IOLAB_DATA");
    for (size_t i = 0; i < IOL_COUNT(files); i++) {
        char pattern[PATH_MAX];
        snprintf(pattern, sizeof pattern, "%s/%s", data ? data : ".", files[i].pattern);
        glob_t found;
        if (glob(pattern, 0, NULL, &found) != 0) {
            bench_report(files[i].name, "skipped: the file is not there");
            continue;
        }
        bench_cost best = measure(found.gl_pathv[0], RUNS);
        bench_report(files[i].name, "%.0f ms (%.0f of processor), %.0f MB; %.0f times DD2AML",
                     best.wall_s * 1e3, best.cpu_s * 1e3, best.megabytes,
                     files[i].dd2aml_s / best.wall_s);
        globfree(&found);
    }
}

/* Each module has a text of its own and one entry in a long list of equal names. */
static long write_gsdml(const char *path, int modules) {
    FILE *file = fopen(path, "we");
    bench_require(file, "cannot write a description");
    fputs("<ISO15745Profile><ProfileBody><DeviceIdentity VendorID='0x1' DeviceID='0x1'/>"
          "<ApplicationProcess><DeviceAccessPointList><DeviceAccessPointItem "
          "ModuleIdentNumber='0x1'/></DeviceAccessPointList><ModuleList>\n",
          file);
    for (int i = 0; i < modules; i++) {
        fprintf(file,
                "<ModuleItem ID='M%d' ModuleIdentNumber='%d'><ModuleInfo><Name TextId='T%d'/>"
                "</ModuleInfo></ModuleItem><Assign Content='%d' TextId='T0'/>\n",
                i, i, i, i);
    }
    fputs("</ModuleList><ExternalTextList><PrimaryLanguage>\n", file);
    for (int i = 0; i < modules; i++) {
        fprintf(file, "<Text TextId='T%d' Value='Module %d'/>\n", i, i);
    }
    fputs("</PrimaryLanguage></ExternalTextList></ApplicationProcess></ProfileBody>"
          "</ISO15745Profile>\n",
          file);
    long size = ftell(file);
    bench_require(fclose(file) == 0, "cannot write a description");
    return size;
}

static void measure_growth(double start_s) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/made-up.xml", folder);
    for (int modules = FIRST_MODULE_COUNT; modules <= LAST_MODULE_COUNT; modules *= 4) {
        double megabytes = (double)write_gsdml(path, modules) / 1e6;
        char name[NAME_MAX];
        snprintf(name, sizeof name, "made-up GSDML, %.2f MB", megabytes);
        bench_report(name, "%.0f ms of processor a megabyte",
                     (measure(path, 3).cpu_s - start_s) * 1e3 / megabytes);
    }
    unlink(path);
}

int main(void) {
    bench_require(mkdtemp(folder), "cannot make a folder");
    bench_cost start = measure(NULL, RUNS);
    bench_report("starting the command", "%.1f ms, %.0f MB", start.cpu_s * 1e3, start.megabytes);
    measure_vendors();
    measure_growth(start.cpu_s);
    rmdir(folder);
    return 0;
}

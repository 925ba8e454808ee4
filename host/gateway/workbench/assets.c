/* The files that web/CMakeLists.txt builds in. Without npm, all but the page are empty. */
#include <string.h>

#include "host/base/arena.h"
#include "host/gateway/workbench/workbench.h"

extern const char iol_web_index_html[], iol_web_app_js[], iol_web_app_css[], iol_web_icon_svg[],
    iol_web_licenses_txt[], iol_web_inter[], iol_web_jetbrains[];
extern const size_t iol_web_index_html_size, iol_web_app_js_size, iol_web_app_css_size,
    iol_web_icon_svg_size, iol_web_licenses_txt_size, iol_web_inter_size, iol_web_jetbrains_size;

static const iol_asset assets[] = {
    {"/", "text/html; charset=utf-8", iol_web_index_html, &iol_web_index_html_size},
    {"/app.js", "text/javascript; charset=utf-8", iol_web_app_js, &iol_web_app_js_size},
    {"/app.css", "text/css; charset=utf-8", iol_web_app_css, &iol_web_app_css_size},
    {"/icon.svg", "image/svg+xml", iol_web_icon_svg, &iol_web_icon_svg_size},
    {"/licenses.txt", "text/plain; charset=utf-8", iol_web_licenses_txt,
     &iol_web_licenses_txt_size},
    {"/inter-latin-wght-normal.woff2", "font/woff2", iol_web_inter, &iol_web_inter_size},
    {"/jetbrains-mono-latin-wght-normal.woff2", "font/woff2", iol_web_jetbrains,
     &iol_web_jetbrains_size},
};

const iol_asset *iol_workbench_asset(const char *path) {
    for (size_t i = 0; i < IOL_COUNT(assets); i++) {
        if (strcmp(assets[i].path, path) == 0) {
            return &assets[i];
        }
    }
    return NULL;
}

/* The service has no state; it is there to announce. */
static void *start(iol_gateway *gateway, json_t *settings, iol_error *error) {
    (void)settings;
    (void)error;
    return gateway;
}

static void destroy(void *self) {
    (void)self;
}

static void announce(void *self, FILE *stream) {
    (void)self;
    if (iol_web_app_js_size == 0) {
        fputs("This iolab was built without the workbench: build it again with npm at hand.\n",
              stream);
    }
}

const iol_service iol_workbench_service = {
    .start = start, .destroy = destroy, .announce = announce};

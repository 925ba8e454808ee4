/* What depends on a device's present values: the layout of its process data, scaling and units. */
#include <limits.h>

#include "host/iodd/model.h"
#include "host/iodd/packing.h"
#include "host/iodd/values.h"

const uint8_t *iol_iodd_present_image(const iol_iodd_variable *variable,
                                      const iol_iodd_state *state) {
    size_t length = 0;
    const uint8_t *image =
        state && state->read ? state->read(state->user, variable->index, &length) : NULL;
    return image && length == variable->length ? image : variable->default_octets;
}

bool iol_iodd_holds(const iol_iodd_condition *condition, const iol_iodd_state *state) {
    if (!condition->variable) {
        return true;
    }
    const uint8_t *image = iol_iodd_present_image(condition->variable, state);
    return iol_iodd_number_in(condition->variable, condition->item, image).u == condition->value;
}

static const iol_iodd_variable *matching_layout(const iol_iodd_variable *variable,
                                                const iol_iodd_state *state) {
    for (size_t i = 0; i < variable->layout_count; i++) {
        if (iol_iodd_holds(&variable->layouts[i].condition, state)) {
            return &variable->layouts[i];
        }
    }
    return NULL;
}

const iol_iodd_variable *iol_iodd_layout(const iol_iodd_variable *variable,
                                         const iol_iodd_state *state) {
    if (!variable->layouts) {
        return variable;
    }
    const iol_iodd_variable *layout = matching_layout(variable, state);
    layout = layout ? layout : matching_layout(variable, NULL);
    return layout ? layout : variable->layouts;
}

/* Lower is better, and each reason outweighs all that follow it. A parameter whose menu is hidden,
 * say by the output's mode, thus still gets the view that has the chosen unit. */
static unsigned misfit(const iol_iodd_view *view, const iol_iodd_state *state) {
    unsigned failed_conditions = 0;
    for (const iol_iodd_guard *guard = view->guards; guard; guard = guard->outer) {
        failed_conditions += !iol_iodd_holds(guard->condition, state);
    }
    const bool reasons[] = {
        view->display.unit_code == 0 && !iol_iodd_is_scaled(&view->display),
        !view->guards,
        !view->from_process_data_ref,
        view->display.format == IOL_IODD_FORMAT_DEFAULT,
    };
    unsigned rank = failed_conditions;
    for (size_t i = 0; i < IOL_COUNT(reasons); i++) {
        rank = 2 * rank + reasons[i];
    }
    return rank;
}

iol_iodd_display iol_iodd_display_of(const iol_iodd_item *item, const iol_iodd_state *state) {
    iol_iodd_display display = IOL_IODD_PLAIN_DISPLAY;
    unsigned best = UINT_MAX;
    for (const iol_iodd_view *view = item->views; view; view = view->earlier) {
        unsigned rank = misfit(view, state);
        if (rank <= best) {
            best = rank;
            display = view->display;
        }
    }
    if (item->type.kind == IOL_IODD_BOOLEAN) {
        display = (iol_iodd_display){.gradient = 1, .format = display.format, .decimals = -1};
    }
    return display;
}

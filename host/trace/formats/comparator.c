#include "host/trace/formats/comparator.h"

#include <math.h>

#define LEAST_SWING_V 2.0 /* more than the noise of a scope that is set for 24 V */
#define HYSTERESIS 0.1    /* of the swing, either way */
#define SETTLING 0.125    /* of the way to each sample; overshoot hardly moves a level */

static bool swings_first(const iol_comparator *comparator, double volts) {
    double rest = comparator->volts[0];
    bool is_logic = (rest == 0 && volts == 1) || (rest == 1 && volts == 0);
    return is_logic || fabs(volts - rest) >= LEAST_SWING_V;
}

bool iol_comparator_take(iol_comparator *comparator, int64_t time_ns, double volts) {
    double *levels = comparator->volts;
    if (!comparator->has_begun) {
        *comparator =
            (iol_comparator){.has_begun = true, .start_ns = time_ns, .volts = {volts, volts}};
    }
    if (!comparator->has_swung) {
        comparator->has_swung = swings_first(comparator, volts);
        comparator->high = volts > levels[0];
        levels[comparator->high] = comparator->has_swung ? volts : levels[comparator->high];
        return comparator->has_swung;
    }
    double share = comparator->high ? 0.5 - HYSTERESIS : 0.5 + HYSTERESIS;
    bool high = volts > levels[0] + share * (levels[1] - levels[0]);
    bool changes = high != comparator->high;
    comparator->high = high;
    levels[high] += SETTLING * (volts - levels[high]);
    return changes;
}

#include <iolab/ecat.h>

#define FIRST_YEAR 2000
#define FEBRUARY 2
#define NS_PER_SECOND 1000000000U
#define SECONDS_PER_DAY 86400U

static bool is_leap(uint32_t year) {
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

static uint32_t days_in_year(uint32_t year) {
    return is_leap(year) ? 366 : 365;
}

static uint32_t days_in_month(uint32_t year, uint32_t month) {
    static const uint8_t days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return month == FEBRUARY && is_leap(year) ? 29 : days[month - 1];
}

static char *put_field(char *at, uint32_t value, size_t digits, char separator) {
    for (size_t i = digits; i-- > 0; value /= 10) {
        at[i] = (char)('0' + value % 10);
    }
    at[digits] = separator;
    return at + digits + 1;
}

char *iol_ecat_format_time(uint64_t time_ns, char text[IOL_ECAT_TIME_SIZE]) {
    uint64_t seconds = time_ns / NS_PER_SECOND;
    uint32_t second = (uint32_t)(seconds % SECONDS_PER_DAY);
    uint32_t day = (uint32_t)(seconds / SECONDS_PER_DAY);
    uint32_t year = FIRST_YEAR;
    for (; day >= days_in_year(year); year++) {
        day -= days_in_year(year);
    }
    uint32_t month = 1;
    for (; month < 12 && day >= days_in_month(year, month); month++) {
        day -= days_in_month(year, month);
    }
    char *at = put_field(text, year, 4, '-');
    at = put_field(at, month, 2, '-');
    at = put_field(at, day + 1, 2, '-');
    at = put_field(at, second / 3600, 2, ':');
    at = put_field(at, second / 60 % 60, 2, ':');
    at = put_field(at, second % 60, 2, '.');
    put_field(at, (uint32_t)(time_ns % NS_PER_SECOND), 9, '\0');
    return text;
}

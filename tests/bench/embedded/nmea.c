/* A GPS receiver's sentences, parsed a character at a time, and a calendar. */
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

struct date { uint16_t year; uint8_t month, day, hour, minute, second; };
struct fix { struct date when; int32_t latitude, longitude, altitude; uint16_t speed; uint8_t satellites; bool valid; };

static enum { SEEK, BODY, SUM_HIGH, SUM_LOW } phase;
static enum { OTHER, GGA, RMC } kind;
static char term[16];
static uint8_t length, field, sum, expected;
static struct fix pending;
struct fix fix;

static int hex(char c) {
    if (c >= '0' && c <= '9')
        return c - '0';
    if (c >= 'A' && c <= 'F')
        return c - 'A' + 10;
    return -1;
}

static int two_digits(const char *p) { return (p[0] - '0') * 10 + p[1] - '0'; }

static int32_t decimal(const char *p, int places) {
    bool negative = *p == '-', fraction = false;
    int32_t value = 0;
    for (p += negative; *p && (places || !fraction); p++) {
        if (*p == '.') {
            fraction = true;
            continue;
        }
        value = value * 10 + (*p - '0');
        places -= fraction;
    }
    while (places--)
        value *= 10;
    return negative ? -value : value;
}

static int32_t angle(const char *p) {
    int32_t raw = decimal(p, 4);
    return raw / 1000000 * 1000000 + raw % 1000000 * 5 / 3;
}

static void end_term(void) {
    term[length] = 0;
    if (field == 0) {
        kind = !strcmp(term + 2, "GGA") ? GGA : !strcmp(term + 2, "RMC") ? RMC : OTHER;
    } else if (kind != OTHER && length) {
        switch (kind == RMC && field > 1 ? field + 20 : field) {
        case 1:
            pending.when.hour = two_digits(term);
            pending.when.minute = two_digits(term + 2);
            pending.when.second = two_digits(term + 4);
            break;
        case 2: case 23: pending.latitude = angle(term); break;
        case 3: case 24: if (*term == 'S') pending.latitude = -pending.latitude; break;
        case 4: case 25: pending.longitude = angle(term); break;
        case 5: case 26: if (*term == 'W') pending.longitude = -pending.longitude; break;
        case 6: pending.valid = *term > '0'; break;
        case 7: pending.satellites = decimal(term, 0); break;
        case 9: pending.altitude = decimal(term, 2); break;
        case 22: pending.valid = *term == 'A'; break;
        case 27: pending.speed = decimal(term, 2) * 1852 / 1000; break;
        case 29:
            pending.when.day = two_digits(term);
            pending.when.month = two_digits(term + 2);
            pending.when.year = 2000 + two_digits(term + 4);
            break;
        }
    }
    field++;
    length = 0;
}

bool feed(char c) {
    if (c == '$') {
        phase = BODY;
        length = field = sum = 0;
        pending = fix;
    } else if (phase == BODY) {
        if (c == '*') {
            end_term();
            phase = SUM_HIGH;
            return false;
        }
        sum ^= c;
        if (c == ',')
            end_term();
        else if (length < sizeof term - 1)
            term[length++] = c;
    } else if (phase != SEEK && hex(c) < 0) {
        phase = SEEK;
    } else if (phase == SUM_HIGH) {
        expected = hex(c) << 4;
        phase = SUM_LOW;
    } else if (phase == SUM_LOW) {
        phase = SEEK;
        if ((expected | hex(c)) == sum && kind != OTHER) {
            fix = pending;
            return true;
        }
    }
    return false;
}

static bool is_leap(unsigned year) { return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0); }

uint8_t days_in(unsigned year, uint8_t month) {
    switch (month) {
    case 2: return 28 + is_leap(year);
    case 4: case 6: case 9: case 11: return 30;
    default: return 31;
    }
}

uint32_t to_seconds(const struct date *d) {
    uint32_t days = d->day - 1;
    for (unsigned year = 1970; year < d->year; year++)
        days += is_leap(year) ? 366 : 365;
    for (uint8_t month = 1; month < d->month; month++)
        days += days_in(d->year, month);
    return ((days * 24 + d->hour) * 60 + d->minute) * 60 + d->second;
}

struct date from_seconds(uint32_t t) {
    struct date d = {1970, 1};
    d.second = t % 60, t /= 60;
    d.minute = t % 60, t /= 60;
    d.hour = t % 24, t /= 24;
    for (uint8_t days; t >= (days = days_in(d.year, d.month)); t -= days)
        if (++d.month > 12)
            d.month = 1, d.year++;
    d.day = t + 1;
    return d;
}

int main(void) {
    int sentences = 0;
    for (const char *p = "$GPRMC,123519,A,4807.038,N,01131.000,E,022.4,084.4,230394,003.1,W*6A\r\n"; *p; p++)
        sentences += feed(*p);
    return sentences != 1 || fix.latitude != 48117300 || from_seconds(to_seconds(&fix.when)).day != 23;
}

/* A washing machine: a state machine with timers, debounced buttons and outputs. */
#include <stdbool.h>
#include <stdint.h>

enum state { IDLE, FILL, HEAT, WASH, DRAIN, RINSE, SPIN, PAUSED, FAULT };
enum event { NONE, START, STOP, DOOR, FULL, EMPTY, WARM, TIMEOUT };
enum { VALVE = 1, HEATER = 2, MOTOR = 4, FAST = 8, PUMP = 16, LOCK = 32, BUZZER = 64 };

static const struct program { uint8_t degrees, rinses; uint16_t wash, spin; } programs[] = {
    {30, 1, 20, 10}, {40, 2, 40, 20}, {60, 2, 60, 30}, {90, 3, 90, 30},
};

volatile uint8_t outputs, buttons, level, degrees;
static enum state state, resumed;
static uint16_t timer;
static uint8_t program, rinses, fault, history[3];

static void enter(enum state next, uint8_t on, uint16_t ticks) {
    state = next;
    outputs = on;
    timer = ticks;
}

static void fail(uint8_t code) {
    fault = code;
    enter(FAULT, PUMP | BUZZER, 0);
}

bool pressed(uint8_t button) {
    history[button] = history[button] << 1 | (buttons >> button & 1);
    return (history[button] & 15) == 7;
}

enum event poll(void) {
    if (pressed(0))
        return START;
    if (pressed(1))
        return STOP;
    if (pressed(2))
        return DOOR;
    if (timer && --timer == 0)
        return TIMEOUT;
    if (state == FILL && level >= 200)
        return FULL;
    if (state == DRAIN && level < 5)
        return EMPTY;
    if (state == HEAT && degrees >= programs[program].degrees)
        return WARM;
    return NONE;
}

void dispatch(enum event event) {
    const struct program *p = &programs[program];
    if (event == DOOR && state != IDLE && state != FAULT && state != PAUSED) {
        resumed = state;
        enter(PAUSED, 0, 0);
        return;
    }
    switch (state) {
    case IDLE:
        if (event == START) {
            rinses = 0;
            enter(FILL, VALVE | LOCK, 300);
        } else if (event == STOP) {
            program = (program + 1) % 4;
        }
        break;
    case FILL:
        if (event == FULL && rinses == 0)
            enter(HEAT, HEATER | LOCK, 600);
        else if (event == FULL)
            enter(RINSE, MOTOR | LOCK, 15);
        else if (event == TIMEOUT)
            fail(1);
        break;
    case HEAT:
        if (event == WARM)
            enter(WASH, MOTOR | LOCK, p->wash);
        else if (event == TIMEOUT)
            fail(2);
        break;
    case WASH:
    case RINSE:
        if (event == TIMEOUT || event == STOP)
            enter(DRAIN, PUMP | LOCK, 200);
        else if (timer % 8 == 0)
            outputs ^= MOTOR;
        break;
    case DRAIN:
        if (event == TIMEOUT)
            fail(3);
        else if (event == EMPTY && rinses++ < p->rinses)
            enter(FILL, VALVE | LOCK, 300);
        else if (event == EMPTY)
            enter(SPIN, MOTOR | FAST | PUMP | LOCK, p->spin);
        break;
    case SPIN:
        if (event == TIMEOUT || event == STOP)
            enter(IDLE, BUZZER, 0);
        break;
    case PAUSED:
        if (event == START)
            enter(resumed, LOCK, 10);
        break;
    case FAULT:
        if (event == STOP) {
            fault = 0;
            enter(IDLE, 0, 0);
        }
        break;
    }
}

int main(void) {
    buttons = 1;
    for (int tick = 0; tick < 1000; tick++) {
        if (outputs & VALVE && level < 240)
            level += 10;
        if (outputs & PUMP && level)
            level -= 5;
        if (outputs & HEATER)
            degrees++;
        dispatch(poll());
    }
    return state != IDLE || fault || rinses != 2 || outputs != BUZZER;
}

#include "cpu.h"

#include "message.h"
#include "spin.h"

#include <stdio.h>
#include <stdlib.h>

enum { READINGS_OF_A_POLLING_LOOP = 16, TICKS_OF_A_SPIN = 2 };

static pintwin_client board;
static pintwin_mcu mcu;
static pintwin_handler handlers[32];
static uint32_t handled_lines;
static volatile unsigned call_count;
static volatile bool in_call;
static volatile bool in_handler;
static volatile bool all_masked;

void pintwin_cpu_fail(const char* reason) {
    fprintf(stderr, "firmware: %s\n", reason);
    exit(EXIT_FAILURE);
}

unsigned pintwin_cpu_calls(void) {
    return call_count;
}

pintwin_mcu* pintwin_cpu(void) {
    in_call = true;
    ++call_count;
    if (mcu.client == NULL) {
        mcu.client = &board;
        if (pintwin_connect(&board) != PINTWIN_OK) pintwin_cpu_fail(pintwin_error(&board));
    }
    return &mcu;
}

static uint32_t live_lines(void) {
    return all_masked || in_handler ? 0 : handled_lines;
}

static void serve_interrupts(void) {
    for (uint32_t due; (due = mcu.pending & live_lines()) != 0;) {
        const unsigned line = (unsigned)__builtin_ctz(due);
        in_handler = true;
        mcu.pending &= ~(UINT32_C(1) << line);
        handlers[line](line);
        in_handler = false;
    }
}

pintwin_status pintwin_cpu_done(pintwin_status status) {
    if (status == PINTWIN_REFUSED || status == PINTWIN_LOST) pintwin_cpu_fail(pintwin_error(&board));
    in_call = false;
    serve_interrupts();
    return status;
}

pintwin_status pintwin_cpu_i2c_done(pintwin_status status) {
    pintwin_cpu_done(status);
    if (handled_lines != 0) pintwin_cpu_now();
    return status;
}

pintwin_status pintwin_i2c_write_twice(pintwin_client* client, const pintwin_i2c* i2c, const void* first,
                                       size_t first_size, const void* second, size_t second_size) {
    pintwin_begin_i2c(client, i2c, 2, first_size + second_size);
    pintwin_put_i2c_message(client, i2c->address, 0, first, first_size);
    pintwin_put_i2c_message(client, i2c->address, 0, second, second_size);
    return pintwin_end_i2c(client, i2c, NULL, 0);
}

pintwin_frequency pintwin_cpu_clock(void) {
    static pintwin_peripheral core;
    if (core.clock == 0) pintwin_cpu_done(pintwin_find_peripheral(pintwin_cpu(), NULL, &core));
    return core.clock;
}

pintwin_time pintwin_cpu_now(void) {
    pintwin_cpu_done(pintwin_sleep(pintwin_cpu(), 0, 0, NULL));
    return mcu.time;
}

uint32_t pintwin_cpu_milliseconds(void) {
    static unsigned last_call;
    static unsigned readings;
    readings = last_call == call_count ? readings + 1 : 0;
    if (readings >= READINGS_OF_A_POLLING_LOOP) {
        readings = 0;
        const pintwin_time next = (mcu.time / PINTWIN_MS(1) + 1) * PINTWIN_MS(1);
        pintwin_cpu_done(pintwin_sleep_until(pintwin_cpu(), next, live_lines()));
    }
    const pintwin_time now = pintwin_cpu_now();
    last_call = call_count;
    return (uint32_t)(now / PINTWIN_MS(1));
}

void pintwin_cpu_delay_until(pintwin_time instant) {
    while (mcu.time < instant) pintwin_cpu_done(pintwin_sleep_until(pintwin_cpu(), instant, live_lines()));
}

void pintwin_cpu_delay(pintwin_time duration) {
    pintwin_time deadline = 0;
    serve_interrupts();
    pintwin_cpu_done(pintwin_sleep(pintwin_cpu(), duration, live_lines(), &deadline));
    pintwin_cpu_delay_until(deadline);
}

void pintwin_cpu_idle_until(pintwin_time instant) {
    const bool due = (mcu.pending & handled_lines) != 0;
    pintwin_cpu_done(pintwin_sleep_until(pintwin_cpu(), due ? 0 : instant, handled_lines));
}

/* A loop such as `while (!done);` makes no call in which time could pass. Once the program has spun for a
 * while, this waits for the interrupt on its behalf, each time for twice as long. */
static void relieve_spin(void) {
    static unsigned last_call;
    static unsigned ticks;
    if (in_call || live_lines() == 0) return;
    ticks = last_call == call_count ? ticks + 1 : 0;
    if (ticks >= TICKS_OF_A_SPIN) {
        const unsigned doublings = ticks - TICKS_OF_A_SPIN;
        const pintwin_time span =
            (mcu.pending & handled_lines) != 0 ? 0 : PINTWIN_MS(1) << (doublings < 16 ? doublings : 16);
        in_call = true;
        /* It fails once a loaded program has ended, and is then in pintwin's own code. */
        if (pintwin_sleep(pintwin_cpu(), span, handled_lines, NULL) != PINTWIN_OK) return;
        if ((mcu.pending & handled_lines) != 0) ticks = 0;
        pintwin_cpu_done(PINTWIN_OK);
    }
    last_call = call_count;
}

void pintwin_cpu_handle(unsigned line, pintwin_handler handler) {
    ++call_count;
    const uint32_t bit = UINT32_C(1) << line;
    handlers[line] = handler;
    handled_lines = handler != NULL ? handled_lines | bit : handled_lines & ~bit;
    if (handler != NULL) pintwin_tick_while_running(relieve_spin);
}

uint32_t pintwin_cpu_pending(void) {
    return mcu.pending;
}

void pintwin_cpu_set_pending(unsigned line, bool pending) {
    const uint32_t bit = UINT32_C(1) << line;
    mcu.pending = pending ? mcu.pending | bit : mcu.pending & ~bit;
}

void pintwin_cpu_mask(bool masked) {
    all_masked = masked;
    serve_interrupts();
}

bool pintwin_cpu_masked(void) {
    return all_masked;
}

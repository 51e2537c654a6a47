#include "slave.h"

#include "application.h"
#include "esc_access.h"
#include "esc_registers.h"
#include "mailbox.h"

#include <stdbool.h>

enum { INIT = 1, PREOP = 2, BOOT = 3, SAFEOP = 4, OP = 8, STATE_BITS = 0x0F, ERROR_FLAG = 0x10 };

/* AL status codes */
enum {
    NO_ERROR = 0x0000,
    INVALID_CHANGE = 0x0011,
    UNKNOWN_STATE = 0x0012,
    NO_BOOTSTRAP = 0x0013,
    INVALID_MAILBOX = 0x0016,
    WATCHDOG_EXPIRED = 0x001B,
    INVALID_OUTPUTS = 0x001D,
    INVALID_INPUTS = 0x001E,
    INVALID_SYNC0_CYCLE = 0x0036
};

/* Enough for the SPI frames of one cycle. */
enum { SHORTEST_CYCLE_NS = 250000 };

static const struct {
    uint16_t start, length;
    uint8_t mode;
    uint8_t needed_from;
    uint16_t error;
} channels[] = {
    [SM_REQUEST] = {REQUEST_START, MAILBOX_SIZE, 0x06, PREOP, INVALID_MAILBOX},
    [SM_REPLY] = {REPLY_START, MAILBOX_SIZE, 0x02, PREOP, INVALID_MAILBOX},
    [SM_OUTPUTS] = {OUTPUTS_START, OUTPUTS_SIZE, 0x04, SAFEOP, INVALID_OUTPUTS},
    [SM_INPUTS] = {INPUTS_START, INPUTS_SIZE, 0x00, SAFEOP, INVALID_INPUTS},
};

static int state = OP; /* so that slave_start() shuts every channel */
static bool failed;
static uint16_t event_mask;
static uint32_t next_sync0;

/* Reading the SyncManagers also clears their event. Returns what keeps the slave from being in `wanted`. */
static uint16_t check_channels(int wanted) {
    uint8_t all[SM_COUNT * SM_SIZE];
    HW_EscRead(all, ESC_SYNC_MANAGERS, sizeof all);
    const uint8_t* sm = all;
    for (int i = SM_REQUEST; i <= SM_INPUTS && channels[i].needed_from <= wanted; ++i, sm += SM_SIZE) {
        if (get_number(sm + SM_START, 2) != channels[i].start ||
            get_number(sm + SM_LENGTH, 2) != channels[i].length ||
            (sm[SM_CONTROL] & SM_MODE_AND_DIRECTION) != channels[i].mode || !(sm[SM_ACTIVATE] & SM_ENABLED)) {
            return channels[i].error;
        }
    }
    return NO_ERROR;
}

static bool synchronised(void) {
    return (HW_EscReadByte(ESC_SYNC_ACTIVATION) & SYNC0_RUNNING) == SYNC0_RUNNING;
}

/* Outputs are safe in every state but OP. */
static void run_cycle(void) {
    uint8_t inputs[INPUTS_SIZE];
    application_cycle(state == OP ? (uint16_t)application.outputs : 0);
    if (state < SAFEOP) return;
    put_number(inputs, application.inputs, 2);
    put_number(inputs + 2, application.sync_count, 2);
    HW_EscWrite(inputs, INPUTS_START, sizeof inputs);
}

static void enter(int next, uint16_t code) {
    for (int i = SM_REQUEST; i <= SM_INPUTS; ++i) {
        const bool needed = next >= channels[i].needed_from;
        if (needed == (state >= channels[i].needed_from)) continue;
        HW_EscWriteByte(needed ? 0 : SM_DEACTIVATED, sm_register(i, SM_PDI_CONTROL));
    }
    if (next == INIT) mailbox_reset();
    if (next < SAFEOP) application.outputs = 0;
    state = next;
    failed = code != NO_ERROR;
    run_cycle();
    HW_EscWriteWord(code, ESC_AL_STATUS_CODE);
    HW_EscWriteWord((uint16_t)(state | (failed ? ERROR_FLAG : 0)), ESC_AL_STATUS);
}

static uint16_t objection_to(int wanted) {
    if (wanted == BOOT) return state == INIT ? NO_BOOTSTRAP : INVALID_CHANGE;
    if (wanted != INIT && wanted != PREOP && wanted != SAFEOP && wanted != OP) return UNKNOWN_STATE;
    if (wanted <= state) return NO_ERROR;
    if (wanted != 2 * state) return INVALID_CHANGE;
    if (wanted >= SAFEOP && synchronised() && HW_EscReadDWord(ESC_SYNC0_CYCLE) < SHORTEST_CYCLE_NS) {
        return INVALID_SYNC0_CYCLE;
    }
    return check_channels(wanted);
}

static void serve_control(void) {
    const uint16_t control = HW_EscReadWord(ESC_AL_CONTROL);
    const int wanted = control & STATE_BITS;
    if (failed && !(control & ERROR_FLAG) && wanted != INIT) return;
    const uint16_t code = objection_to(wanted);
    enter(code == NO_ERROR ? wanted : state == OP ? SAFEOP : state, code);
}

static void serve_activation(void) {
    const uint16_t code = check_channels(state);
    if (code != NO_ERROR) enter(code == INVALID_MAILBOX ? INIT : PREOP, code);
    if (state >= PREOP) mailbox_repeat_if_asked();
}

static void serve_watchdog(void) {
    if (HW_EscReadByte(ESC_WATCHDOG_STATUS) & WATCHDOG_RUNNING) return;
    application.outputs = 0;
    if (state == OP) enter(SAFEOP, WATCHDOG_EXPIRED);
}

/* A pulse may have come while the CPU was busy, but the time of the next one tells. */
static bool sync0_came(void) {
    const uint32_t before = next_sync0;
    next_sync0 = HW_EscReadDWord(ESC_NEXT_SYNC0);
    return next_sync0 != before && before != 0;
}

static void serve_process_data(bool outputs_written) {
    if (outputs_written) application.outputs = HW_EscReadWord(OUTPUTS_START);
    if (!synchronised()) {
        next_sync0 = 0;
        if (outputs_written) run_cycle();
    } else if (sync0_came()) {
        application.sync_count = (application.sync_count + 1) & 0xFFFF;
        run_cycle();
    }
}

static void choose_events(void) {
    uint16_t wanted = EVENT_CONTROL | EVENT_ACTIVATION | EVENT_WATCHDOG;
    if (state >= PREOP) wanted |= mailbox_awaited_event();
    if (state >= SAFEOP) wanted |= EVENT_OUTPUTS_WRITTEN;
    if (wanted != event_mask) HW_EscWriteWord(wanted, ESC_AL_EVENT_MASK);
    event_mask = wanted;
}

void slave_start(void) {
    HW_EscWriteWord(0, ESC_AL_EVENT_MASK + 2);
    enter(INIT, NO_ERROR);
    choose_events();
}

void slave_serve(void) {
    const uint16_t events = HW_GetALEventRegister() & event_mask;
    if (events & EVENT_CONTROL) serve_control();
    if (events & EVENT_ACTIVATION) serve_activation();
    if (events & EVENT_WATCHDOG) serve_watchdog();
    if (state >= SAFEOP) serve_process_data(events & EVENT_OUTPUTS_WRITTEN);
    if (state >= PREOP && (events & mailbox_awaited_event())) mailbox_serve();
    choose_events();
}

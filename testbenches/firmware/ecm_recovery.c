/* Provokes three faults, sees each in the ECM-XF's replies and recovers. Run it on the board "motion". */
#include "ecm_machine.h"

#include <stdio.h>

enum { CYCLES = 1200 };

static void stall(void) {
    require(!pintwin_wait(&board, PINTWIN_MS(40)) && ecm_refresh(&ecm), "stalling");
    printf("stall: %d set-points wait, and %d inputs\n", ecm.reply.rx_entries, ecm.reply.tx_entries);
}

/* The frame that is spoilt does not run, so its set-points are simply pushed again. */
static void corrupt(long cycle) {
    ecm.spoil_check_word = true;
    push_set_points(cycle, CYCLES);
    require(ecm_refresh(&ecm), "looking at the damage");
    printf("check word: errors 0x%02X, count %d\n", ecm.reply.errors, ecm.reply.check_errors);
    ecm.clear_errors = ECM_CHECK_WORD_ERROR;
    require(ecm_call(&ecm, (ecm_command){.code = ECM_CHECK_ERRORS_CLEAR}), "clearing the count");
    require(ecm.reply.errors == 0 && ecm.reply.check_errors == 0, "clearing the error");
}

static void set_cable(const char* state, pintwin_time time) {
    require(!pintwin_set_text(&board, "ecat0.cable.axis1", state) && !pintwin_wait(&board, time) &&
                ecm_refresh(&ecm),
            "handling the cable");
    printf("cable %s: state 0x%02X, errors 0x%02X, working-counter errors %s\n", state, ecm.reply.state,
           ecm.reply.errors, ecm.reply.wkc_errors != 0 ? "counted" : "not counted");
}

int main(void) {
    start_machine();
    stream_set_points(0, 300, CYCLES);
    stall();
    stream_set_points(300, 330, CYCLES);
    corrupt(330);
    stream_set_points(330, 600, CYCLES);

    await_empty_fifo();
    require(!pintwin_wait(&board, PINTWIN_MS(20)), "letting the motors settle");
    set_cable("pulled", PINTWIN_MS(150));
    set_cable("plugged", PINTWIN_MS(5));
    require(ecm_set_state(&ecm, ECM_STATE_OP), "going back to OP");
    enable_drives();

    stream_set_points(600, CYCLES, CYCLES);
    check_move(CYCLES);
    stop_machine();
    return 0;
}

/* The move of ecm_csp.c with the least delay: FIFOs of one entry, and one frame on each INT1. Run it on the
 * board "motion". */
#include "ecm_machine.h"

int main(int argc, char** argv) {
    const long cycles = count_from(argc, argv, 4000);
    const pintwin_condition interrupt = {"ecm.int1", PINTWIN_FALLING};
    uint8_t mask[4];
    ecm_put(mask, ECM_FRAME_RECEIVED, sizeof mask);

    start_machine();
    require(ecm_call(&ecm, (ecm_command){.code = ECM_RX_DEPTH_SET, .parameter = 1}) &&
                ecm_call(&ecm, (ecm_command){.code = ECM_TX_DEPTH_SET, .parameter = 1}),
            "shrinking the FIFOs");
    /* The flag has been up since the first cycle. */
    ecm.clear_interrupts = ECM_FRAME_RECEIVED;
    require(ecm_post(&ecm, (ecm_command){.code = ECM_INTERRUPTS_SET, .data = mask, .length = sizeof mask}),
            "enabling INT1");

    for (long cycle = 0; cycle < cycles; ++cycle) {
        pintwin_wake wake;
        require(!pintwin_wait_for_pins(&board, &interrupt, 1, PINTWIN_US(CYCLE_US), &wake) &&
                    wake.condition != PINTWIN_TIMED_OUT,
                "getting an interrupt in every cycle");
        ecm.clear_interrupts = ECM_FRAME_RECEIVED;
        push_set_points(cycle, cycles);
        require(cycle == 0 || ecm.reply.value == (ECM_PUSH | ECM_POP), "exchanging one entry each way");
    }
    check_move(cycles);
    stop_machine();
    return 0;
}

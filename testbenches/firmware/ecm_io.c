/* Takes a line of I/O units with 8 inputs and 8 outputs to OP, and checks every terminal of each. Run it on
 * the board "io-128". */
#include "ecm_machine.h"

#include <stdio.h>

static uint8_t pattern(int unit, int round) {
    return (uint8_t)(round == 0 ? unit * 2 + 1 : ~(unit * 2 + 1));
}

static void exercise(int units, int round) {
    const size_t unit_bytes = output_bytes / (size_t)units;
    uint8_t image[ECM_MOST_DATA] = {0};
    for (int unit = 0; unit < units; ++unit) {
        char inputs[32];
        snprintf(inputs, sizeof inputs, "io%d.inputs", unit);
        require(!pintwin_set_integer(&board, inputs, pattern(unit, 1 - round)), "setting inputs");
        image[(size_t)unit * unit_bytes] = pattern(unit, round);
    }
    require(ecm_call(&ecm, (ecm_command){ECM_PDO_DIRECT, 0, ECM_DIRECT | ECM_PUSH, image, output_bytes}) &&
                !pintwin_wait(&board, PINTWIN_MS(50)) &&
                ecm_call(&ecm, (ecm_command){ECM_PDO_DIRECT, 0, ECM_DIRECT | ECM_POP}),
            "exchanging process data");
    for (int unit = 0; unit < units; ++unit) {
        require(board_value("io", unit, "outputs") == pattern(unit, round), "driving outputs");
        require(ecm.reply.data[(size_t)unit * unit_bytes] == pattern(unit, 1 - round), "reading inputs");
    }
}

int main(int argc, char** argv) {
    const long rounds = count_from(argc, argv, 2);
    connect_chip();
    require(ecm_set_data_size(&ecm, 256), "widening the frames");
    require(ecm_init(&ecm, 1000000) && ecm_call(&ecm, (ecm_command){.code = ECM_SLAVE_COUNT}), "scanning");
    const int units = ecm.reply.value;
    require(ecm_call(&ecm, (ecm_command){.code = ECM_ENTRY_SIZE}), "asking for the size of the outputs");
    output_bytes = ecm_get(ecm.reply.data, 2);
    require(ecm_set_state(&ecm, ECM_STATE_SAFEOP) && ecm_set_state(&ecm, ECM_STATE_OP), "going to OP");

    for (long round = 0; round < rounds; ++round) exercise(units, (int)(round % 2));
    require(ecm.reply.wkc_errors == 0 && ecm.reply.errors == 0, "cycling with no error");
    printf("%d units in OP, and every terminal works\n", units);
    require(ecm_set_state(&ecm, ECM_STATE_INIT), "going to INIT");
    return 0;
}

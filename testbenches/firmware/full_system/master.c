/* The master of the board "full-system". See run.yaml. Its argument is how often to move, forth and back in
 * turn. */
#include "../angle_driver.h"
#include "../ecm_machine.h"
#include "../fvio_driver.h"

#include <stdio.h>

enum { SLAVE_OUTPUT_BYTES = 2, RUNNING_LAMP = 0x80, SETTLING_CYCLES = 200, COUNTS_PER_TURN = 131072 };

/* The drives come first in the process image, then the I/O units, and the EC-1 last. */
static const size_t first_unit = AXES * AXIS_BYTES;

static long read_length_of_move(void) {
    const fvio_slot slot = {&board, "fvio", 0, 12};
    const uint8_t location = 0;
    uint8_t bytes[2] = {0};
    require(fvio_run(&slot, FVIO_READ_TO_FIFO, 0x50, &location, 1, bytes, sizeof bytes),
            "reading the EEPROM");
    return bytes[0] << 8 | bytes[1];
}

/* Returns the position that the first drive last reported. */
static int32_t run_cycles(long move, long moves) {
    const long period = move + SETTLING_CYCLES;
    uint8_t outputs[ECM_MOST_DATA] = {0};
    int32_t position = 0;
    pintwin_time next = 0;
    require(!pintwin_now(&board, &next), "reading the time");
    outputs[first_unit] = RUNNING_LAMP;
    for (long cycle = 0; cycle < moves * period; ++cycle) {
        for (int axis = 0; axis < AXES && cycle % period < move; ++axis) {
            const int32_t way = set_point(axis, cycle % period, move);
            const int32_t target = cycle / period % 2 == 0 ? way : set_point(axis, move - 1, move) - way;
            ecm_put(outputs + axis * AXIS_BYTES + 2, (uint32_t)target, 4);
        }
        const ecm_command exchange = {ECM_PDO_DIRECT, 0, ECM_DIRECT | ECM_PUSH | ECM_POP, outputs,
                                      output_bytes};
        require(ecm_call(&ecm, exchange), "exchanging process data");
        require(ecm.reply.state == ECM_STATE_OP && ecm.reply.errors == 0 && ecm.reply.wkc_errors == 0,
                "staying in OP");
        outputs[output_bytes - SLAVE_OUTPUT_BYTES] = ecm.reply.data[first_unit];
        position = (int32_t)ecm_get(ecm.reply.data + 2, 4);
        require(!pintwin_wait_until(&board, next += PINTWIN_US(CYCLE_US)), "waiting");
    }
    return position;
}

int main(int argc, char** argv) {
    const long moves = count_from(argc, argv, 1);
    require(pintwin_connect(&board) == PINTWIN_OK, "connecting");
    const long move = read_length_of_move();
    printf("the EEPROM asks for a move of %ld cycles\n", move);
    require(!pintwin_wait_until(&board, PINTWIN_MS(100)), "letting the slaves start");
    pintwin_close(&board);

    start_machine();
    const double turned = run_cycles(move, moves) * 360.0 / COUNTS_PER_TURN;
    const angle_reading sensed = angle_read(&(angle_sensor){&board, "angle", PINTWIN_US(16)});
    printf("the drive has turned %.1f deg, and the sensor reads %.1f deg\n", turned, sensed.degrees);
    require(sensed.status == ANGLE_OK && sensed.degrees > turned - 0.1 && sensed.degrees < turned + 0.1,
            "checking the move");
    stop_machine();
    return 0;
}

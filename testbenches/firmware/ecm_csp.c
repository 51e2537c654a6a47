/* Moves two drives through the ECM-XF's FIFO, for as many cycles of 250 us as its argument says. Run it on
 * the board "motion". */
#include "ecm_machine.h"

int main(int argc, char** argv) {
    const long cycles = count_from(argc, argv, 100000);
    start_machine();
    stream_set_points(0, cycles, cycles);
    check_move(cycles);
    stop_machine();
    return 0;
}

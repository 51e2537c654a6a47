/* A firmware with a common mistake: it pauses 12.5 us after the sensor's start byte, as after any other,
 * where the sensor needs 15 us. It reads the right angle and exits 0, and the run fails with novotechnik.t7.
 */
#include "angle_driver.h"

#include <stdio.h>
#include <stdlib.h>

int main(void) {
    pintwin_client board;
    const angle_sensor sensor = {&board, "angle", PINTWIN_US(12.5)};
    if (pintwin_connect(&board) || pintwin_wait(&board, ANGLE_START_UP + PINTWIN_US(500))) {
        fprintf(stderr, "%s\n", pintwin_error(&board));
        return EXIT_FAILURE;
    }
    const angle_reading reading = angle_read(&sensor);
    if (reading.status != ANGLE_OK) return EXIT_FAILURE;
    printf("angle: %.2f deg\n", reading.degrees);
    return EXIT_SUCCESS;
}

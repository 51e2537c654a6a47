/* Reads the angle sensor and takes the EC-1 through every sequence of its note. Run it on the board "demo".
 */
#include "angle_driver.h"
#include "ec1_driver.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static pintwin_client board;

static void require(bool done, const char* what) {
    if (done) return;
    fprintf(stderr, "%s failed. %s\n", what, pintwin_error(&board));
    exit(EXIT_FAILURE);
}

static void read_angle(void) {
    const angle_sensor sensor = {&board, "angle", PINTWIN_US(16)};
    require(pintwin_wait_until(&board, ANGLE_START_UP + PINTWIN_MS(1)) == PINTWIN_OK, "waiting");
    const angle_reading reading = angle_read(&sensor);
    require(reading.status == ANGLE_OK, "reading the angle");
    printf("angle: %.2f deg\n", reading.degrees);
}

static void use_registers(const ec1_device* ec1) {
    uint32_t value = 0;
    require(ec1_await_start_up(ec1) && ec1_read(ec1, EC1_DEVICEID, 4, &value), "the start-up check");
    printf("EC-1 start-up check: device id 0x%08lX\n", (unsigned long)value);

    require(ec1_read(ec1, 0x0006, 1, &value), "a register read");
    printf("EC-1 register read: the ESC has %lu KiB of RAM\n", (unsigned long)value);

    require(ec1_write(ec1, EC1_SCRATCH0, 2, 0xBEEF), "a register write");
    require(ec1_read(ec1, EC1_SCRATCH0, 2, &value) && value == 0xBEEF, "reading the register back");
    printf("EC-1 register write: SCRATCH0 holds 0x%04lX\n", (unsigned long)value);
}

static void use_process_ram(const ec1_device* ec1) {
    static const char text[] = "pintwin says hello";
    char back[sizeof text] = "";
    require(ec1_write_block(ec1, EC1_PROCESS_RAM, (const uint8_t*)text, sizeof text), "a sequential write");
    require(ec1_read_block(ec1, EC1_PROCESS_RAM, (uint8_t*)back, sizeof back), "a sequential read");
    require(memcmp(text, back, sizeof text) == 0, "comparing the process RAM");
    printf("EC-1 sequential write and read: \"%s\"\n", back);
}

static void reset(const ec1_device* ec1) {
    uint32_t value = 0;
    require(ec1_reset(ec1) && ec1_read(ec1, EC1_SCRATCH0, 2, &value), "the software reset");
    printf("EC-1 software reset: SCRATCH0 holds 0x%04lX\n", (unsigned long)value);
}

int main(void) {
    const ec1_device ec1 = {&board, "esc"};
    require(pintwin_connect(&board) == PINTWIN_OK, "connecting");
    read_angle();
    use_registers(&ec1);
    use_process_ram(&ec1);
    reset(&ec1);
    return EXIT_SUCCESS;
}

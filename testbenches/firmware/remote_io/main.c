/* The remote-I/O application of Renesas's note: a slave stack on a CPU that reaches the EC-1 by SPI.
 *
 *     pintwin run remote-io --ethercat ecat0=IFACE -- remote_io [PART]
 */
#include "application.h"
#include "esc_access.h"
#include "slave.h"

application_objects application;

/* The board has no terminals, so each output is taken to be wired to its input. */
void application_cycle(uint16_t outputs) {
    application.inputs = outputs ^ application.inverted;
}

int main(int argc, char** argv) {
    HW_Init(argc > 1 ? argv[1] : "esc");
    slave_start();
    for (;;) {
        HW_WaitForInterrupt();
        slave_serve();
    }
}

/* The remote-I/O stack with a real output: bit 0 switches the pin OUT0, which sinks current when it is on. */
#include "../remote_io/slave.h"

#include <pintwin/mcu.h>

#include "../remote_io/application.h"
#include "../remote_io/esc_access.h"

#include <stdlib.h>

application_objects application;

static pintwin_mcu mcu;

void application_cycle(uint16_t outputs) {
    const bool changed = ((outputs ^ application.inputs) & 1) != 0;
    application.inputs = outputs;
    if (changed && pintwin_pin_set(&mcu, "OUT0", outputs & 1 ? PINTWIN_PIN_LOW : PINTWIN_PIN_HIGH))
        exit(EXIT_FAILURE);
}

int main(void) {
    mcu.client = HW_Init("esc");
    slave_start();
    for (;;) {
        HW_WaitForInterrupt();
        slave_serve();
    }
}

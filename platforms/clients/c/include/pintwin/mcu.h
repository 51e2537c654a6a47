/* The firmware's own microcontroller: its pins, interrupt lines and SPI units, which a pin map wires to the
 * board. The Arduino and STM32 headers are built on these calls, and so can a hardware layer of your own be.
 *
 *     pintwin_mcu mcu = {&board};
 *     pintwin_pin_set(&mcu, "PA4", PINTWIN_PIN_LOW);
 */
#ifndef PINTWIN_MCU_H
#define PINTWIN_MCU_H

#include <pintwin/client.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Set `client`, and leave the rest at zero. */
typedef struct {
    pintwin_client* client;
    /** Bit n is interrupt line n. Each call below adds the edges that have come since the last one, and you
     *  clear those that you have served. The bit of a level follows that level. */
    uint32_t pending;
    /** When the last call that waited for the board was done. pintwin_sleep() always does. */
    pintwin_time time;
    /* Private. */
    uint32_t armed;
    uint32_t levels;
} pintwin_mcu;

typedef enum {
    PINTWIN_PIN_INPUT = 0, /**< as every pin starts, and an open-drain output that has let go */
    PINTWIN_PIN_LOW = 1,
    PINTWIN_PIN_HIGH = 2, /**< push-pull */
    PINTWIN_PIN_PULLED_UP = 3,
    PINTWIN_PIN_PULLED_DOWN = 4
} pintwin_pin_state;

/** Each acts at once and then takes the pin time. */
pintwin_status pintwin_pin_set(pintwin_mcu* mcu, const char* pin, pintwin_pin_state state);
pintwin_status pintwin_pin_read(pintwin_mcu* mcu, const char* pin, bool* level);

/** Makes `pin` raise `line`, from 0 to 31, whatever the firmware is doing. A null pin ends that. */
pintwin_status pintwin_watch(pintwin_mcu* mcu, unsigned line, const char* pin, pintwin_trigger trigger);

/** Waits for `duration`, which may be PINTWIN_FOREVER, or until the board has news of one of `lines`.
 *  `deadline` may be null. It gets the instant at which the whole duration is over, to sleep on until. */
pintwin_status pintwin_sleep(pintwin_mcu* mcu, pintwin_time duration, uint32_t lines, pintwin_time* deadline);
pintwin_status pintwin_sleep_until(pintwin_mcu* mcu, pintwin_time instant, uint32_t lines);

typedef struct {
    pintwin_frequency clock; /**< what its prescaler divides */
    char bus[65];
} pintwin_peripheral;

/** What the pin map says of a peripheral. A null name gives the core's clock. */
pintwin_status pintwin_find_peripheral(pintwin_mcu* mcu, const char* name, pintwin_peripheral* peripheral);

/** An SPI peripheral, and how it is set up. It talks to whichever part a pin has selected. */
typedef struct {
    const char* name;
    pintwin_frequency clock;
    int mode;
    bool lsb_first;
    /** The peripheral drives the select that the pin map gives it, low for each transfer. */
    bool own_select;
} pintwin_spi_unit;

/** As pintwin_spi_transfer(). With no bytes, it puts the clock at its idle level. */
pintwin_status pintwin_shift(pintwin_mcu* mcu, const pintwin_spi_unit* unit, const void* send, void* receive,
                             size_t bytes);
/** Starts a transfer that runs beside the firmware, and raises `line` at its end. */
pintwin_status pintwin_shift_start(pintwin_mcu* mcu, const pintwin_spi_unit* unit, const void* send,
                                   size_t bytes, unsigned line);
/** Waits for that end if need be, and gets as many bytes as were sent. `receive` may be null. */
pintwin_status pintwin_shift_collect(pintwin_mcu* mcu, const pintwin_spi_unit* unit, void* receive,
                                     size_t bytes);

#ifdef __cplusplus
}
#endif

#endif

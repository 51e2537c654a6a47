/* The processor that the Arduino and STM32 layers share: its one connection, its clock and its interrupts.
 * Their calls have no way to report a lost board or a refusal, so either ends the program with the reason. */
#ifndef PINTWIN_CPU_H
#define PINTWIN_CPU_H

#include <pintwin/mcu.h>

#ifdef __cplusplus
extern "C" {
#endif

/** These two enclose each call to the board: pintwin_cpu_done(pintwin_pin_set(pintwin_cpu(), ...)).
 *  The first connects if need be, and the second runs the handlers of the interrupts that are due. */
pintwin_mcu* pintwin_cpu(void);
pintwin_status pintwin_cpu_done(pintwin_status status);
/** The second, for an I2C transfer. Its answer names no interrupts, so this asks the board for them. */
pintwin_status pintwin_cpu_i2c_done(pintwin_status status);
/** Two writes to a 7-bit address, with a repeated START between them. */
pintwin_status pintwin_i2c_write_twice(pintwin_client* client, const pintwin_i2c* i2c, const void* first,
                                       size_t first_size, const void* second, size_t second_size);
__attribute__((noreturn)) void pintwin_cpu_fail(const char* reason);
/** How many calls there have been. */
unsigned pintwin_cpu_calls(void);

pintwin_frequency pintwin_cpu_clock(void);
pintwin_time pintwin_cpu_now(void);
/** A loop that does nothing but call this skips to the next millisecond, or to an interrupt. */
uint32_t pintwin_cpu_milliseconds(void);
/** Interrupts are served meanwhile. */
void pintwin_cpu_delay(pintwin_time duration);
void pintwin_cpu_delay_until(pintwin_time instant);
/** Returns at `instant`, or once an interrupt has come, even a masked one. */
void pintwin_cpu_idle_until(pintwin_time instant);

typedef void (*pintwin_handler)(unsigned line);
/** A line with a null handler stays pending. Handlers do not nest, and the lowest line goes first. */
void pintwin_cpu_handle(unsigned line, pintwin_handler handler);
/** The lines that were pending at the last call. */
uint32_t pintwin_cpu_pending(void);
/** Takes effect at the next call. */
void pintwin_cpu_set_pending(unsigned line, bool pending);
void pintwin_cpu_mask(bool masked);
bool pintwin_cpu_masked(void);

#ifdef __cplusplus
}
#endif

#endif

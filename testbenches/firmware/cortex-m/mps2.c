/* Start-up code and the client's transport for Arm's MPS2 AN385, a Cortex-M3 that QEMU emulates. With this
 * file in place of tcp.c, firmware reaches its board through UART 0. */
#include <pintwin/client.h>

typedef struct {
    uint32_t data, state, control, interrupt_clear, baud_divider;
} uart_registers;

enum { SEND_FULL = 1, RECEIVE_FULL = 2 };
enum { SEND_ENABLE = 1, RECEIVE_ENABLE = 2, RECEIVE_INTERRUPT_ENABLE = 8 };
enum { RECEIVE_INTERRUPT = 2, UART0_RECEIVE_IRQ = 1 };

/* NOLINTBEGIN(performance-no-int-to-ptr) */
static volatile uart_registers* const uart = (volatile uart_registers*)0x40004000;
static volatile uint32_t* const nvic_enable = (volatile uint32_t*)0xE000E100;
static volatile uint32_t* const nvic_clear_pending = (volatile uint32_t*)0xE000E280;

/* The C library's own start-up code, which calls main. */
void _start(void);
__attribute__((section(".vectors"), used)) static const struct {
    void* stack;
    void (*reset)(void);
} vectors = {(void*)0x20400000, _start};
/* NOLINTEND(performance-no-int-to-ptr) */

static bool send_bytes(void* context, const uint8_t* data, size_t size, bool more) {
    (void)context;
    (void)more;
    for (size_t i = 0; i < size; ++i) {
        while (uart->state & SEND_FULL) continue;
        uart->data = data[i];
    }
    return true;
}

static size_t receive_byte(void* context, uint8_t* data, size_t capacity) {
    (void)context;
    (void)capacity;
    while (!(uart->state & RECEIVE_FULL)) {
        __asm__ volatile("wfi");
        uart->interrupt_clear = RECEIVE_INTERRUPT;
        *nvic_clear_pending = UART0_RECEIVE_IRQ;
    }
    *data = (uint8_t)uart->data;
    return 1;
}

pintwin_status pintwin_connect(pintwin_client* client) {
    /* A masked interrupt needs no handler, and still ends a sleep. */
    __asm__ volatile("cpsid i");
    *nvic_enable = UART0_RECEIVE_IRQ;
    uart->baud_divider = 16;
    uart->control = SEND_ENABLE | RECEIVE_ENABLE | RECEIVE_INTERRUPT_ENABLE;
    const pintwin_transport transport = {.send = send_bytes, .receive = receive_byte};
    return pintwin_connect_over(client, &transport);
}

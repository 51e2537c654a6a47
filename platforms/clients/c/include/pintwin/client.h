/* The C client: what firmware calls to reach a pintwin board.
 *
 *     pintwin_client board;
 *     const pintwin_spi esc = {.part = "esc", .clock = PINTWIN_MHZ(12.5), .mode = 1};
 *     uint8_t frame[6] = {0x01, 0x04, 0x30};
 *
 *     if (pintwin_connect(&board) || pintwin_wait(&board, PINTWIN_MS(50)) ||
 *         pintwin_spi_transfer(&board, &esc, frame, frame, sizeof frame)) {
 *         fprintf(stderr, "%s\n", pintwin_error(&board));
 *     }
 *
 * It is C99 and uses no heap. Only tcp.c needs an operating system. A client serves one thread at a time.
 *
 * Simulated time moves only in these calls. A transfer takes its time on the wire and a wait its length. Any
 * other call acts at once and then costs a little CPU time, so that a polling loop ends.
 *
 * A call that returns nothing from the board does not wait for it. If the board refuses such a call, the run
 * fails with the reason.
 */
#ifndef PINTWIN_CLIENT_H
#define PINTWIN_CLIENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** What every call returns. pintwin_error() explains any but PINTWIN_OK. */
typedef enum {
    PINTWIN_OK = 0,
    PINTWIN_REFUSED = 1, /**< the call was wrong, such as a misspelt part; later calls still work */
    PINTWIN_LOST = 2,    /**< there is no connection; later calls fail too */
    PINTWIN_NACK = 3,    /**< an I2C address or byte was not acknowledged */
    PINTWIN_STUCK = 4    /**< an I2C line is held low */
} pintwin_status;

/** Picoseconds: a duration, or an instant since power-on. The macros take fractions, as in PINTWIN_US(12.5).
 */
typedef int64_t pintwin_time;
#define PINTWIN_NS(n) PINTWIN_SCALED(n, 1000)
#define PINTWIN_US(n) PINTWIN_SCALED(n, 1000000)
#define PINTWIN_MS(n) PINTWIN_SCALED(n, 1000000000)
#define PINTWIN_S(n) PINTWIN_SCALED(n, 1000000000000)
#define PINTWIN_FOREVER INT64_MAX

/** Millihertz. */
typedef int64_t pintwin_frequency;
#define PINTWIN_HZ(n) PINTWIN_SCALED(n, 1000)
#define PINTWIN_KHZ(n) PINTWIN_SCALED(n, 1000000)
#define PINTWIN_MHZ(n) PINTWIN_SCALED(n, 1000000000)

/* Rounds a fraction to the nearest, keeps an integer in integer arithmetic, and evaluates `n` once. */
#define PINTWIN_SCALED(n, scale) ((int64_t)(((n) * (2 * INT64_C(scale)) + 1) / 2))

/* ---- Connecting ---- */

/** A reliable stream of bytes to the board, such as a socket or a UART. */
typedef struct {
    /** Sends all of `data`, or returns false. `more` says that the rest of the message follows at once. */
    bool (*send)(void* context, const uint8_t* data, size_t size, bool more);
    /** Waits for at least one byte and returns how many it stored, or 0 if the stream has ended. */
    size_t (*receive)(void* context, uint8_t* data, size_t capacity);
    /** May be null. */
    void (*close)(void* context);
    void* context;
} pintwin_transport;

/** One connection. Its members are private. */
typedef struct {
    pintwin_transport transport;
    pintwin_status status;
    pintwin_time time;
    size_t position;
    size_t filled;
    uint32_t unread;
    uint8_t buffer[256];
    char error[256];
} pintwin_client;

/** Connects to the host:port in the environment variable PINTWIN, which `pintwin run` sets.
 *  Firmware that pintwin has loaded gets its board with no socket. */
pintwin_status pintwin_connect(pintwin_client* client);
/** Connects over TCP to "host:port", and sends PINTWIN_TOKEN if that is set. With a board on the same host
 * the connection then moves to shared memory, unless PINTWIN_TRANSPORT is "tcp". */
pintwin_status pintwin_connect_to(pintwin_client* client, const char* address);
/** Connects over a transport of your own, which is copied. */
pintwin_status pintwin_connect_over(pintwin_client* client, const pintwin_transport* transport);
/** Closes the transport. Nothing is lost if a program exits without it. */
void pintwin_close(pintwin_client* client);

/** Why the last call that failed did so, in the board's own words where it refused. */
const char* pintwin_error(const pintwin_client* client);

/* ---- Time ---- */

pintwin_status pintwin_now(pintwin_client* client, pintwin_time* now);
pintwin_status pintwin_wait(pintwin_client* client, pintwin_time duration);
/** An instant in the past means now. */
pintwin_status pintwin_wait_until(pintwin_client* client, pintwin_time instant);

/** A level is met at once if the pin is there already. An edge is met only by a change during the wait. */
typedef enum {
    PINTWIN_LOW = 0,
    PINTWIN_HIGH = 1,
    PINTWIN_FALLING = 2,
    PINTWIN_RISING = 3,
    PINTWIN_CHANGE = 4
} pintwin_trigger;

typedef struct {
    const char* pin; /**< such as "esc.catirq" */
    pintwin_trigger trigger;
} pintwin_condition;

/** How a wait for pins ended. */
typedef struct {
    int condition;     /**< the index of the one that was met, or PINTWIN_TIMED_OUT */
    pintwin_time time; /**< the instant reached */
} pintwin_wake;
#define PINTWIN_TIMED_OUT (-1)

/** Waits for the first of up to 255 conditions. `timeout` may be PINTWIN_FOREVER, and `wake` may be null. */
pintwin_status pintwin_wait_for_pins(pintwin_client* client, const pintwin_condition* conditions,
                                     size_t count, pintwin_time timeout, pintwin_wake* wake);

/* ---- SPI ---- */

/** A part and how to clock it. Set `part` and `clock`; whatever else is left at zero has a default. */
typedef struct {
    const char* part;
    pintwin_frequency clock;
    int mode; /**< 0 to 3: bit 1 is CPOL and bit 0 is CPHA */
    bool lsb_first;
    /** Leaves select low, so that the next transfer continues the frame. This one ends at its last edge. */
    bool hold_select;
    /** From select falling to the first clock edge: 0 for half a period, PINTWIN_NO_TIME for none. */
    pintwin_time lead;
    /** From the last clock edge to select rising, likewise. */
    pintwin_time lag;
    /** From each byte's last edge to the next byte's first. The last repeats; with none, half a period. */
    const pintwin_time* gaps;
    size_t gap_count;
} pintwin_spi;
#define PINTWIN_NO_TIME INT64_MIN

/** Exchanges up to 65536 bytes. `send` and `receive` may be one buffer. A null `send` sends zeros, and a null
 *  `receive` does not wait for the board. */
pintwin_status pintwin_spi_transfer(pintwin_client* client, const pintwin_spi* spi, const void* send,
                                    void* receive, size_t bytes);
/** The same for any number of bits. A partial last byte uses the bits that are shifted first. */
pintwin_status pintwin_spi_transfer_bits(pintwin_client* client, const pintwin_spi* spi, const void* send,
                                         void* receive, size_t bits);

/* ---- I2C ---- */

/** A target on a bus. Set `bus` and `address`; whatever else is left at zero has a default. */
typedef struct {
    const char* bus;
    uint16_t address; /**< without the R/W bit */
    bool ten_bit;
    pintwin_frequency clock; /**< 0 for the bus's own */
} pintwin_i2c;

/** Writes, then reads after a repeated START, up to 65536 bytes each. A size of 0 leaves that half out, and
 *  with both at 0 only the address is sent. */
pintwin_status pintwin_i2c_transfer(pintwin_client* client, const pintwin_i2c* i2c, const void* send,
                                    size_t send_size, void* receive, size_t receive_size);
/** Frees a held SDA with nine clocks and a STOP. The address is not used. */
pintwin_status pintwin_i2c_clear(pintwin_client* client, const pintwin_i2c* i2c);

/* ---- Registers at the CPU's addresses, with a `size` of 1, 2 or 4 bytes ---- */

pintwin_status pintwin_read(pintwin_client* client, const char* part, uint32_t address, unsigned size,
                            uint32_t* value);
pintwin_status pintwin_write(pintwin_client* client, const char* part, uint32_t address, unsigned size,
                             uint32_t value);

/* ---- EtherCAT ---- */

/** Sends a whole Ethernet frame without FCS down `bus`, and waits for it to come back. It is padded to 60
 *  bytes, so `reply` needs room for that many, or for `size` if that is more; it may be `frame` itself.
 *  `reply_size` is set to 0 if the frame was lost or damaged. */
pintwin_status pintwin_ethercat(pintwin_client* client, const char* bus, const void* frame, size_t size,
                                void* reply, size_t capacity, size_t* reply_size);

/* ---- Properties and pins, named as "part.property" ---- */

/** Numbers are in the property's own unit, such as degrees or picoseconds. */
pintwin_status pintwin_set_integer(pintwin_client* client, const char* property, int64_t value);
pintwin_status pintwin_set_real(pintwin_client* client, const char* property, double value);
/** Takes any value as a scenario would write it, such as "180deg". */
pintwin_status pintwin_set_text(pintwin_client* client, const char* property, const char* value);

/** Each refuses a property of another type, except that an integer can be read as a real. */
pintwin_status pintwin_get_integer(pintwin_client* client, const char* property, int64_t* value);
pintwin_status pintwin_get_real(pintwin_client* client, const char* property, double* value);
/** Refuses text that does not fit in `capacity` bytes with its terminator. */
pintwin_status pintwin_get_text(pintwin_client* client, const char* property, char* value, size_t capacity);

#ifdef __cplusplus
}
#endif

#endif

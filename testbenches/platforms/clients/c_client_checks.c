/* Firmware for the demo board that exercises the C client's time, SPI, properties and connections. */
#include <pintwin/client.h>
#include <pintwin/mcu.h>

#include "check.h"

#include <string.h>

static pintwin_client board;
static const pintwin_spi esc = {.part = "esc", .clock = PINTWIN_MHZ(12.5), .mode = 1};

static pintwin_time now(void) {
    pintwin_time time = -1;
    CHECK(pintwin_now(&board, &time) == PINTWIN_OK);
    return time;
}

static bool refused(pintwin_status status, const char* words) {
    return status == PINTWIN_REFUSED && strstr(pintwin_error(&board), words) != NULL;
}

static void check_time(void) {
    CHECK(PINTWIN_US(12.5) == 12500000 && PINTWIN_US(4.35) == 4350000 &&
          PINTWIN_S(86400) == 86400000000000000);
    CHECK(now() == 0);
    CHECK(now() == PINTWIN_NS(100));
    CHECK(!pintwin_wait_until(&board, PINTWIN_MS(49)) && !pintwin_wait(&board, PINTWIN_MS(1)));
    CHECK(now() == PINTWIN_MS(50));

    pintwin_wake wake;
    const pintwin_condition conditions[] = {{"esc.catirq", PINTWIN_RISING}, {"esc.catsync0", PINTWIN_LOW}};
    CHECK(!pintwin_wait_for_pins(&board, conditions, 1, PINTWIN_NS(900), &wake));
    CHECK(wake.condition == PINTWIN_TIMED_OUT && wake.time == PINTWIN_US(50001));
    CHECK(!pintwin_wait_for_pins(&board, conditions, 2, PINTWIN_FOREVER, &wake));
    CHECK(wake.condition == 1 && wake.time == PINTWIN_US(50001));
}

static void check_spi(void) {
    uint8_t reply[6];
    CHECK(!pintwin_spi_transfer(&board, &esc, read_id, NULL, 6) && !pintwin_wait(&board, PINTWIN_US(5)));
    pintwin_spi held = esc;
    held.hold_select = true;
    CHECK(!pintwin_spi_transfer(&board, &held, NULL, reply, 2));
    CHECK(!pintwin_spi_transfer(&board, &esc, NULL, reply + 2, 4));
    CHECK(memcmp(reply, id_reply, 6) == 0);

    /* Forty gaps make the request longer than the client's buffer. */
    pintwin_time gaps[40] = {PINTWIN_US(16)};
    for (int i = 1; i < 40; ++i) gaps[i] = PINTWIN_US(13);
    const pintwin_spi angle = {"angle",       PINTWIN_KHZ(400), 1,    false, false,
                               PINTWIN_US(3), PINTWIN_US(3),    gaps, 40};
    uint8_t frame[10] = {0xAA, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF};
    const pintwin_time start = now() + PINTWIN_NS(100);
    CHECK(!pintwin_spi_transfer(&board, &angle, frame, frame, sizeof frame));
    CHECK(now() - start == PINTWIN_US(3 + 10 * 15 * 1.25 + 16 + 8 * 13 + 3));
    CHECK(memcmp(frame + 2, "\x40\x01\xBF\xFE", 4) == 0);

    const pintwin_spi misspelt = {.part = "esk", .clock = PINTWIN_MHZ(1)};
    CHECK(refused(pintwin_spi_transfer(&board, &misspelt, NULL, reply, 6), "did you mean 'esc'"));
    CHECK(refused(pintwin_spi_transfer(&board, &esc, NULL, NULL, 65537), "at most 65536 bytes"));
    held.gap_count = 65536;
    CHECK(refused(pintwin_spi_transfer(&board, &held, NULL, NULL, 6), "at most 65535 gaps"));
}

static void check_collect(void) {
    pintwin_mcu mcu = {.client = &board};
    const pintwin_spi_unit unit = {.name = "SPI", .clock = PINTWIN_MHZ(1), .mode = 1};
    CHECK(refused(pintwin_shift_collect(&mcu, &unit, NULL, 1), "SPI has not started a transfer"));
    CHECK(!pintwin_shift_start(&mcu, &unit, NULL, 2, 0) && !pintwin_shift_collect(&mcu, &unit, NULL, 2));
    CHECK(refused(pintwin_shift_collect(&mcu, &unit, NULL, 3), "of that many bytes"));
}

static void check_properties(void) {
    double real = 0;
    int64_t integer = -1;
    char text[5];
    CHECK(!pintwin_set_real(&board, "angle.angle", 22.5));
    CHECK(!pintwin_get_real(&board, "angle.angle", &real) && real == 22.5);
    CHECK(!pintwin_set_integer(&board, "angle.angle", 45));
    CHECK(!pintwin_get_real(&board, "angle.angle", &real) && real == 45);
    CHECK(!pintwin_set_text(&board, "angle.angle", "0.5rev"));
    CHECK(!pintwin_get_real(&board, "angle.angle", &real) && real == 180);
    CHECK(refused(pintwin_get_integer(&board, "angle.angle", &integer), "angle.angle is not an integer"));
    CHECK(refused(pintwin_get_text(&board, "angle.fault", text, 4), "does not fit"));
    CHECK(!pintwin_get_text(&board, "angle.fault", text, 5) && strcmp(text, "none") == 0);
    CHECK(!pintwin_get_integer(&board, "esc.catirq", &integer) && integer == 0);
}

/* A transport like a UART, which gives one byte at a time, to a board that hangs up after its greeting. */
static bool send_nowhere(void* context, const uint8_t* data, size_t size, bool more) {
    (void)context;
    return !more && (size != 18 || memcmp(data, "PINTWIN\n\2\0\0\0\0\0\0\0\1\0", size) == 0);
}

static size_t receive_greeting(void* context, uint8_t* data, size_t capacity) {
    static const uint8_t answer[18] = {[0] = 2, [16] = 1};
    size_t* position = context;
    if (*position == sizeof answer || capacity == 0) return 0;
    *data = answer[(*position)++];
    return 1;
}

static void check_connections(void) {
    pintwin_client other;
    pintwin_time time = 0;
    size_t position = 0;
    const pintwin_transport uart = {send_nowhere, receive_greeting, NULL, &position};
    CHECK(pintwin_connect_over(&other, &uart) == PINTWIN_OK);
    CHECK(pintwin_now(&other, &time) == PINTWIN_LOST && pintwin_wait(&other, 1) == PINTWIN_LOST);
    CHECK(strstr(pintwin_error(&other), "closed the connection") != NULL);
    CHECK(pintwin_connect_to(&other, "no port") == PINTWIN_LOST &&
          pintwin_now(&other, &time) == PINTWIN_LOST);
    CHECK(strstr(pintwin_error(&other), "'no port'") != NULL);
    pintwin_close(&board);
    CHECK(pintwin_now(&board, &time) == PINTWIN_LOST);
}

int main(void) {
    CHECK(pintwin_connect(&board) == PINTWIN_OK);
    check_time();
    check_spi();
    check_collect();
    check_properties();
    check_connections();
    return 0;
}

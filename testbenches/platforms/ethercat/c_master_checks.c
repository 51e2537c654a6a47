/* pintwin_ethercat() on the board "remote-io". */
#include <pintwin/client.h>

#include "../clients/check.h"

#include <string.h>

int main(void) {
    /* BRD of the two bytes at 0x0004: the counts of FMMUs and SyncManagers. */
    static const uint8_t frame[30] = {[12] = 0x88, 0xA4, 0x0E, 0x10, 0x07, [20] = 0x04, [22] = 0x02};
    static const uint8_t data_and_counter[] = {8, 8, 1, 0};
    pintwin_client board;
    uint8_t reply[60];
    size_t size = 0;
    CHECK(pintwin_connect(&board) == PINTWIN_OK);
    CHECK(pintwin_ethercat(&board, "ecat0", frame, sizeof frame, reply, 59, &size) == PINTWIN_REFUSED);
    CHECK(pintwin_ethercat(&board, "ecat0", frame, sizeof frame, reply, 60, &size) == PINTWIN_OK);
    CHECK(size == 60 && memcmp(reply + 26, data_and_counter, 4) == 0);
    CHECK(pintwin_set_text(&board, "ecat0.cable", "pulled") == PINTWIN_OK);
    CHECK(pintwin_ethercat(&board, "ecat0", frame, sizeof frame, reply, 60, &size) == PINTWIN_OK &&
          size == 0);
    return EXIT_SUCCESS;
}

/* A driver for the ECM-XF, from NEXTW's "ECM-XF EtherCAT Master Chip User Manual".
 * Each function returns false if the chip gave no sound reply, refused the command or could not finish it. */
#ifndef ECM_DRIVER_H
#define ECM_DRIVER_H

#include <pintwin/client.h>

enum { ECM_HEADER = 24, ECM_MOST_DATA = 1408, ECM_ALL_SLAVES = 0xFF, ECM_FIFO_DEPTH = 64 };

enum {
    ECM_INFO_UPDATE = 0,
    ECM_INIT = 1,
    ECM_RECONFIG = 2,
    ECM_PDO_FIFO = 5,
    ECM_PDO_DIRECT = 6,
    ECM_PDO_CONFIG_SET = 7,
    ECM_SDO_REQUEST = 10,
    ECM_STATE_SET = 12,
    ECM_SLAVE_COUNT = 16,
    ECM_ENTRY_SIZE = 19,
    ECM_DATA_SIZE_SET = 23,
    ECM_CHECK_ERRORS_CLEAR = 24,
    ECM_CHECK_KIND_SET = 25,
    ECM_402_STATE_SET = 27,
    ECM_402_STATE_GET = 28,
    ECM_402_CONTROL_SET = 29,
    ECM_FIFO_CLEAR = 51,
    ECM_TX_DEPTH_SET = 52,
    ECM_RX_DEPTH_SET = 54,
    ECM_INTERRUPTS_SET = 58
};

enum { ECM_STATE_INIT = 1, ECM_STATE_PREOP = 2, ECM_STATE_SAFEOP = 4, ECM_STATE_OP = 8 };
enum { ECM_402_READY = 0x21, ECM_402_ENABLED = 0x27, ECM_402_STATE_MASK = 0x6F };
enum { ECM_PUSH = 1, ECM_POP = 2, ECM_DIRECT = 4 };
enum { ECM_CHECK_WORD_ERROR = 0x40, ECM_CLEARABLE_ERRORS = 0xF8 };
#define ECM_FRAME_RECEIVED UINT32_C(0x80000000)

typedef struct {
    uint8_t code;
    uint8_t parameter;
    uint8_t argument;
    const void* data; /* may be null, whatever the length */
    size_t length;
} ecm_command;

typedef struct {
    uint8_t check_errors;
    uint8_t wkc_errors;
    uint8_t tx_entries;
    uint8_t rx_entries;
    uint8_t state;
    uint8_t errors;
    bool busy;
    uint8_t index;
    uint8_t code;
    uint8_t value;
    size_t length;
    const uint8_t* data;
} ecm_reply;

typedef struct {
    pintwin_client* board;
    pintwin_spi spi;
    size_t data_size;
    bool crc32;
    uint8_t index;
    /* These three act on the next frame alone. */
    uint8_t clear_errors;
    uint32_t clear_interrupts;
    bool spoil_check_word;
    ecm_reply reply; /* the last that came, which answers the frame before */
    uint8_t received[ECM_MOST_DATA + 32];
} ecm_device;

void ecm_open(ecm_device* ecm, pintwin_client* board, const char* part, pintwin_frequency clock);

/* Sends one frame, and so does not get this command's reply. */
bool ecm_post(ecm_device* ecm, ecm_command command);
/* Repeats the frame until its reply comes. */
bool ecm_call(ecm_device* ecm, ecm_command command);
/* Also waits, for up to 3 s, until a blocking command has ended. */
bool ecm_run(ecm_device* ecm, ecm_command command);
bool ecm_refresh(ecm_device* ecm);

bool ecm_use_crc32(ecm_device* ecm);
bool ecm_set_data_size(ecm_device* ecm, size_t size);
/* SYNC0 comes half a cycle after each frame. */
bool ecm_init(ecm_device* ecm, uint32_t cycle_ns);
bool ecm_set_state(ecm_device* ecm, uint8_t state);
/* Assigns one PDO. An entry is the index, subindex and bits, as in 0x60400010. */
bool ecm_map(ecm_device* ecm, uint8_t slave, uint16_t assignment, uint16_t pdo, const uint32_t* entries,
             size_t count);
bool ecm_write_object(ecm_device* ecm, uint8_t slave, uint16_t index, uint32_t value, size_t size);

/* Little-endian numbers of up to 4 bytes. */
void ecm_put(uint8_t* bytes, uint32_t value, size_t size);
uint32_t ecm_get(const uint8_t* bytes, size_t size);

#endif

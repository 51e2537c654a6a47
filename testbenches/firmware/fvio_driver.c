#include "fvio_driver.h"

enum { TRG, CMD, SLEN, RLEN, CWAIT, IREG = 0x10, STAT = 0x601, OREG = 0x610 };
enum { MOST_POLLS = 10000 };

static const uint32_t bases[] = {0xB011C100, 0xB051C100, 0xB091C100, 0xB0D1C100,
                                 0xB031C100, 0xB071C100, 0xB0B1C100, 0xB0F1C100};

static void write8(const fvio_slot* slot, uint32_t address, size_t value) {
    pintwin_write(slot->board, slot->part, address, 1, (uint8_t)value);
}

static uint8_t read8(const fvio_slot* slot, uint32_t address) {
    uint32_t value = 0;
    pintwin_read(slot->board, slot->part, address, 1, &value);
    return (uint8_t)value;
}

bool fvio_run(const fvio_slot* slot, fvio_command command, uint8_t address, const uint8_t* data, size_t size,
              uint8_t* received, size_t receive_size) {
    const uint32_t base = bases[slot->slot];
    const uint32_t fifo = 0xB0FF4000 + 0x800 * slot->slot;
    const bool by_fifo = command == FVIO_READ_BY_FIFO || command == FVIO_WRITE_BY_FIFO;
    const bool reads = command < FVIO_WRITE;

    write8(slot, base + TRG, 0); /* FCLR is set at reset */
    write8(slot, base + CMD, command);
    write8(slot, base + CWAIT, slot->cwait);
    write8(slot, base + SLEN, size);
    write8(slot, base + RLEN, reads ? receive_size - 1 : 0);

    /* The address for writing, the data, and for a read the address again. */
    const uint32_t first = by_fifo ? fifo : base + IREG;
    const uint32_t stride = by_fifo ? 0 : 1;
    write8(slot, first, (size_t)address << 1);
    for (uint32_t i = 0; i < size; ++i) write8(slot, first + stride * (1 + i), data[i]);
    if (reads) write8(slot, first + stride * (1 + (uint32_t)size), (size_t)address << 1 | 1);
    write8(slot, base + TRG, 1);

    for (int polls = 0; (read8(slot, base + STAT) & 1) == 0; ++polls) {
        if (polls == MOST_POLLS || pintwin_wait(slot->board, PINTWIN_US(2)) != PINTWIN_OK) return false;
    }
    /* OREG0 has the last byte. */
    for (uint32_t i = 0; i < receive_size; ++i) {
        received[i] =
            read8(slot, command == FVIO_READ_TO_OREG ? base + OREG + (uint32_t)receive_size - 1 - i : fifo);
    }
    return true;
}

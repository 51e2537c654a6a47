#include "message.h"

#include <string.h>

/* Reals travel as the bits of a 64-bit double. */
typedef char double_has_64_bits[sizeof(double) == sizeof(uint64_t) ? 1 : -1];

pintwin_status pintwin_now(pintwin_client* client, pintwin_time* now) {
    pintwin_begin(client, PINTWIN_REQUEST_NOW, 0, 0);
    if (pintwin_exchange(client)) *now = client->time;
    return pintwin_end(client);
}

void pintwin_begin_wait(pintwin_client* client, unsigned flags, unsigned kind, pintwin_time time,
                        const pintwin_condition* conditions, size_t count) {
    size_t size = 10;
    for (size_t i = 0; i < count; ++i) size += 1 + pintwin_text_size(conditions[i].pin);
    pintwin_begin(client, PINTWIN_REQUEST_WAIT, flags, size);
    pintwin_put_number(client, kind, 1);
    pintwin_put_number(client, (uint64_t)time, 8);
    pintwin_put_number(client, count, 1);
    for (size_t i = 0; i < count; ++i) {
        pintwin_put_text(client, conditions[i].pin);
        pintwin_put_number(client, (uint64_t)conditions[i].trigger, 1);
    }
}

static pintwin_status wait_for_time(pintwin_client* client, unsigned kind, pintwin_time time) {
    /* The caller must not run on from a wait that never ends. */
    if (time == PINTWIN_FOREVER) return pintwin_wait_for_pins(client, NULL, 0, time, NULL);
    pintwin_begin_wait(client, PINTWIN_FLAG_NO_ANSWER, kind, time, NULL, 0);
    pintwin_send(client);
    return pintwin_end(client);
}

pintwin_status pintwin_wait(pintwin_client* client, pintwin_time duration) {
    return wait_for_time(client, PINTWIN_WAIT_FOR, duration);
}

pintwin_status pintwin_wait_until(pintwin_client* client, pintwin_time instant) {
    return wait_for_time(client, PINTWIN_WAIT_UNTIL, instant);
}

pintwin_status pintwin_wait_for_pins(pintwin_client* client, const pintwin_condition* conditions,
                                     size_t count, pintwin_time timeout, pintwin_wake* wake) {
    if (count > PINTWIN_MOST_CONDITIONS) {
        return pintwin_fail(client, PINTWIN_REFUSED, "a wait", " has at most 255 conditions");
    }
    pintwin_begin_wait(client, 0, PINTWIN_WAIT_FOR, timeout, conditions, count);
    if (pintwin_exchange(client) && wake != NULL) {
        const int met = (int)pintwin_take_number(client, 1);
        wake->condition = met == PINTWIN_NO_CONDITION ? PINTWIN_TIMED_OUT : met;
        wake->time = client->time;
    }
    return pintwin_end(client);
}

static void put_pause(pintwin_client* client, pintwin_time pause) {
    const pintwin_time sent = pause == 0 ? PINTWIN_SPI_HALF_PERIOD : pause == PINTWIN_NO_TIME ? 0 : pause;
    pintwin_put_number(client, (uint64_t)sent, 8);
}

pintwin_status pintwin_spi_transfer_bits(pintwin_client* client, const pintwin_spi* spi, const void* send,
                                         void* receive, size_t bits) {
    if (bits > (size_t)PINTWIN_SPI_MOST_BYTES * 8) {
        return pintwin_fail(client, PINTWIN_REFUSED, "an SPI transfer", " has at most 65536 bytes");
    }
    if (spi->gap_count > PINTWIN_SPI_MOST_GAPS) {
        return pintwin_fail(client, PINTWIN_REFUSED, "an SPI transfer", " has at most 65535 gaps");
    }
    if (spi->mode < 0 || spi->mode > 3) {
        return pintwin_fail(client, PINTWIN_REFUSED, "an SPI mode", " is 0, 1, 2 or 3");
    }
    const size_t bytes = (bits + 7) / 8;
    const unsigned options =
        (spi->lsb_first ? PINTWIN_SPI_LSB_FIRST : 0) | (spi->hold_select ? PINTWIN_SPI_HOLD_SELECT : 0);
    pintwin_begin(client, PINTWIN_REQUEST_SPI, receive != NULL ? 0 : PINTWIN_FLAG_NO_ANSWER,
                  32 + pintwin_text_size(spi->part) + 8 * spi->gap_count + bytes);
    pintwin_put_number(client, bits, 4);
    pintwin_put_text(client, spi->part);
    pintwin_put_number(client, (uint64_t)spi->mode, 1);
    pintwin_put_number(client, options, 1);
    pintwin_put_number(client, (uint64_t)spi->clock, 8);
    put_pause(client, spi->lead);
    put_pause(client, spi->lag);
    pintwin_put_number(client, spi->gap_count, 2);
    for (size_t i = 0; i < spi->gap_count; ++i) pintwin_put_number(client, (uint64_t)spi->gaps[i], 8);
    pintwin_put_bytes(client, send, bytes);
    if (receive == NULL) {
        pintwin_send(client);
    } else if (pintwin_exchange(client)) {
        pintwin_take_bytes(client, receive, bytes);
    }
    return pintwin_end(client);
}

pintwin_status pintwin_spi_transfer(pintwin_client* client, const pintwin_spi* spi, const void* send,
                                    void* receive, size_t bytes) {
    return pintwin_spi_transfer_bits(client, spi, send, receive,
                                     bytes <= SIZE_MAX / 8 ? bytes * 8 : SIZE_MAX);
}

pintwin_status pintwin_ethercat(pintwin_client* client, const char* bus, const void* frame, size_t size,
                                void* reply, size_t capacity, size_t* reply_size) {
    *reply_size = 0;
    if (size > PINTWIN_ETHERCAT_MOST_BYTES) {
        return pintwin_fail(client, PINTWIN_REFUSED, "a frame", " has at most 16384 bytes");
    }
    if (capacity < size || capacity < PINTWIN_ETHERCAT_PADDED_BYTES) {
        return pintwin_fail(client, PINTWIN_REFUSED, "a reply",
                            " needs room for the frame, and at least 60 bytes");
    }
    pintwin_begin(client, PINTWIN_REQUEST_ETHERCAT, 0, pintwin_text_size(bus) + size);
    pintwin_put_text(client, bus);
    pintwin_put_bytes(client, frame, size);
    if (pintwin_exchange(client) && client->unread <= capacity) {
        *reply_size = client->unread;
        pintwin_take_bytes(client, reply, *reply_size);
    }
    return pintwin_end(client);
}

static void begin_set(pintwin_client* client, const char* property, unsigned type, size_t value_size) {
    pintwin_begin(client, PINTWIN_REQUEST_SET, PINTWIN_FLAG_NO_ANSWER,
                  pintwin_text_size(property) + 1 + value_size);
    pintwin_put_text(client, property);
    pintwin_put_number(client, type, 1);
}

static pintwin_status set_number(pintwin_client* client, const char* property, unsigned type, uint64_t bits) {
    begin_set(client, property, type, 8);
    pintwin_put_number(client, bits, 8);
    pintwin_send(client);
    return pintwin_end(client);
}

pintwin_status pintwin_set_integer(pintwin_client* client, const char* property, int64_t value) {
    return set_number(client, property, PINTWIN_VALUE_INTEGER, (uint64_t)value);
}

pintwin_status pintwin_set_real(pintwin_client* client, const char* property, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return set_number(client, property, PINTWIN_VALUE_REAL, bits);
}

pintwin_status pintwin_set_text(pintwin_client* client, const char* property, const char* value) {
    begin_set(client, property, PINTWIN_VALUE_TEXT, pintwin_text_size(value));
    pintwin_put_text(client, value);
    pintwin_send(client);
    return pintwin_end(client);
}

/* Returns the type of the value that follows, or -1. */
static int begin_get(pintwin_client* client, const char* property) {
    pintwin_begin(client, PINTWIN_REQUEST_GET, 0, pintwin_text_size(property));
    pintwin_put_text(client, property);
    return pintwin_exchange(client) ? (int)pintwin_take_number(client, 1) : -1;
}

pintwin_status pintwin_get_integer(pintwin_client* client, const char* property, int64_t* value) {
    const int type = begin_get(client, property);
    if (type == PINTWIN_VALUE_INTEGER) {
        *value = (int64_t)pintwin_take_number(client, 8);
    } else if (type >= 0) {
        pintwin_fail(client, PINTWIN_REFUSED, property, " is not an integer");
    }
    return pintwin_end(client);
}

pintwin_status pintwin_get_real(pintwin_client* client, const char* property, double* value) {
    const int type = begin_get(client, property);
    if (type == PINTWIN_VALUE_INTEGER) {
        *value = (double)(int64_t)pintwin_take_number(client, 8);
    } else if (type == PINTWIN_VALUE_REAL) {
        const uint64_t bits = pintwin_take_number(client, 8);
        memcpy(value, &bits, sizeof bits);
    } else if (type >= 0) {
        pintwin_fail(client, PINTWIN_REFUSED, property, " is not a number");
    }
    return pintwin_end(client);
}

pintwin_status pintwin_get_text(pintwin_client* client, const char* property, char* value, size_t capacity) {
    const int type = begin_get(client, property);
    if (type == PINTWIN_VALUE_TEXT) {
        const size_t length = (size_t)pintwin_take_number(client, 2);
        if (length < capacity) {
            pintwin_take_bytes(client, value, length);
            value[length] = '\0';
        } else {
            pintwin_fail(client, PINTWIN_REFUSED, property, " does not fit in the buffer");
        }
    } else if (type >= 0) {
        pintwin_fail(client, PINTWIN_REFUSED, property, " is not text");
    }
    return pintwin_end(client);
}

void pintwin_put_i2c_message(pintwin_client* client, unsigned address, unsigned options, const void* send,
                             size_t size) {
    pintwin_put_number(client, address, 2);
    pintwin_put_number(client, options, 1);
    pintwin_put_number(client, size, 4);
    if ((options & PINTWIN_I2C_READ) == 0) pintwin_put_bytes(client, send, size);
}

void pintwin_begin_i2c(pintwin_client* client, const pintwin_i2c* i2c, size_t messages, size_t bytes) {
    pintwin_begin(client, PINTWIN_REQUEST_I2C, 0,
                  pintwin_text_size(i2c->bus) + 9 + messages * PINTWIN_I2C_MESSAGE_SIZE + bytes);
    pintwin_put_text(client, i2c->bus);
    pintwin_put_number(client, (uint64_t)i2c->clock, 8);
    pintwin_put_number(client, messages, 1);
}

pintwin_status pintwin_end_i2c(pintwin_client* client, const pintwin_i2c* i2c, void* receive, size_t size) {
    if (!pintwin_exchange(client)) return pintwin_end(client);
    const uint64_t outcome = pintwin_take_number(client, 1);
    if (outcome == PINTWIN_I2C_DONE) {
        pintwin_take_bytes(client, receive, size);
    } else if (outcome == PINTWIN_I2C_ADDRESS_NACK) {
        pintwin_fail(client, PINTWIN_NACK, i2c->bus, ": the address was not acknowledged");
    } else if (outcome == PINTWIN_I2C_DATA_NACK) {
        pintwin_fail(client, PINTWIN_NACK, i2c->bus, ": a written byte was not acknowledged");
    } else {
        pintwin_fail(client, PINTWIN_STUCK, i2c->bus,
                     outcome == PINTWIN_I2C_SDA_HELD ? ": SDA is held low" : ": SCL is held low");
    }
    return pintwin_end(client);
}

pintwin_status pintwin_i2c_transfer(pintwin_client* client, const pintwin_i2c* i2c, const void* send,
                                    size_t send_size, void* receive, size_t receive_size) {
    if (send_size > PINTWIN_I2C_MOST_MESSAGE_BYTES || receive_size > PINTWIN_I2C_MOST_MESSAGE_BYTES) {
        return pintwin_fail(client, PINTWIN_REFUSED, "an I2C message", " has at most 65536 bytes");
    }
    const bool reads = receive_size > 0;
    const bool writes = send_size > 0 || !reads;
    const unsigned width = i2c->ten_bit ? PINTWIN_I2C_TEN_BIT : 0;
    pintwin_begin_i2c(client, i2c, (size_t)writes + (size_t)reads, send_size);
    if (writes) pintwin_put_i2c_message(client, i2c->address, width, send, send_size);
    if (reads) pintwin_put_i2c_message(client, i2c->address, width | PINTWIN_I2C_READ, NULL, receive_size);
    return pintwin_end_i2c(client, i2c, receive, receive_size);
}

pintwin_status pintwin_i2c_clear(pintwin_client* client, const pintwin_i2c* i2c) {
    pintwin_begin_i2c(client, i2c, 0, 0);
    return pintwin_end_i2c(client, i2c, NULL, 0);
}

static void begin_access(pintwin_client* client, unsigned code, const char* part, uint32_t address,
                         unsigned size) {
    const bool writes = code == PINTWIN_REQUEST_WRITE;
    pintwin_begin(client, code, writes ? PINTWIN_FLAG_NO_ANSWER : 0,
                  pintwin_text_size(part) + (writes ? 9 : 5));
    pintwin_put_text(client, part);
    pintwin_put_number(client, address, 4);
    pintwin_put_number(client, size <= 4 ? size : 0, 1);
}

pintwin_status pintwin_read(pintwin_client* client, const char* part, uint32_t address, unsigned size,
                            uint32_t* value) {
    begin_access(client, PINTWIN_REQUEST_READ, part, address, size);
    if (pintwin_exchange(client)) *value = (uint32_t)pintwin_take_number(client, 4);
    return pintwin_end(client);
}

pintwin_status pintwin_write(pintwin_client* client, const char* part, uint32_t address, unsigned size,
                             uint32_t value) {
    begin_access(client, PINTWIN_REQUEST_WRITE, part, address, size);
    pintwin_put_number(client, value, 4);
    pintwin_send(client);
    return pintwin_end(client);
}

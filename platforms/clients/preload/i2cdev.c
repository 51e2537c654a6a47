#include "i2cdev.h"

#include "connection.h"
#include "interpose.h"
#include "message.h"

#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>
#include <sys/socket.h>

enum { LONGEST_MESSAGE = 8192 };

/* What Linux keeps for each open file. It lives in an option of the socket that stands for the device, so
 * that it follows the file through dup, fork and exec. That option starts at 1. */
enum { ADDRESS_BITS = 0x3FF, TEN_BIT = 0x400, WITH_PEC = 0x800 };

/* Linux copies an ioctl's argument and what that points to, so they may lie at any address. */
typedef struct i2c_rdwr_ioctl_data __attribute__((aligned(1))) user_rdwr_call;
typedef struct i2c_smbus_ioctl_data __attribute__((aligned(1))) user_smbus_call;
typedef union i2c_smbus_data __attribute__((aligned(1))) user_smbus_data;
typedef unsigned long __attribute__((aligned(1))) user_long;

static int file_state(int descriptor) {
    int value = 1;
    socklen_t size = sizeof value;
    getsockopt(descriptor, SOL_SOCKET, SO_RCVLOWAT, &value, &size);
    return value - 1;
}

static int change_file_state(int descriptor, int mask, int bits) {
    const int value = ((file_state(descriptor) & ~mask) | bits) + 1;
    return setsockopt(descriptor, SOL_SOCKET, SO_RCVLOWAT, &value, sizeof value);
}

static struct i2c_msg message_for(int state, bool reads, uint8_t* data, size_t size) {
    const int flags = (reads ? I2C_M_RD : 0) | ((state & TEN_BIT) != 0 ? I2C_M_TEN : 0);
    return (struct i2c_msg){(uint16_t)(state & ADDRESS_BITS), (uint16_t)flags, (uint16_t)size, data};
}

static bool has(const struct i2c_msg* message, unsigned flag) {
    return (message->flags & flag) != 0;
}

/* A counted read's `len` grows by its count. */
static int transfer(const char* path, struct i2c_msg* messages, size_t count) {
    /* By the protocol's outcomes, as Linux's I2C fault codes have them. */
    static const int errors[] = {0, ENXIO, EIO, EBUSY, ETIMEDOUT, EPROTO};
    struct i2c_msg* const end = messages + count;
    size_t size = pintwin_text_size(path) + 9;
    for (const struct i2c_msg* each = messages; each != end; ++each) {
        if (each->addr > (has(each, I2C_M_TEN) ? 0x3FF : 0x7F)) return fail_with(EINVAL);
        if (each->len > 0 && each->buf == NULL) return fail_with(EFAULT);
        size += PINTWIN_I2C_MESSAGE_SIZE + (has(each, I2C_M_RD) ? 0U : each->len);
    }
    pintwin_client* client = board_acquire();
    if (client == NULL) return fail_with(EBUSY);
    pintwin_begin(client, PINTWIN_REQUEST_I2C, 0, size);
    pintwin_put_text(client, path);
    pintwin_put_number(client, 0, 8);
    pintwin_put_number(client, count, 1);
    for (const struct i2c_msg* each = messages; each != end; ++each) {
        const unsigned options = (has(each, I2C_M_RD) ? PINTWIN_I2C_READ : 0) |
                                 (has(each, I2C_M_TEN) ? PINTWIN_I2C_TEN_BIT : 0) |
                                 (has(each, I2C_M_RECV_LEN) ? PINTWIN_I2C_COUNTED : 0);
        pintwin_put_i2c_message(client, each->addr, options, each->buf, each->len);
    }
    const uint64_t outcome =
        pintwin_exchange(client) ? pintwin_take_number(client, 1) : PINTWIN_I2C_DATA_NACK;
    for (struct i2c_msg* each = messages; outcome == PINTWIN_I2C_DONE && each != end; ++each) {
        if (!has(each, I2C_M_RD)) continue;
        pintwin_take_bytes(client, each->buf, each->len);
        if (!has(each, I2C_M_RECV_LEN) || each->buf[0] > I2C_SMBUS_BLOCK_MAX) continue;
        pintwin_take_bytes(client, each->buf + each->len, each->buf[0]);
        each->len += each->buf[0];
    }
    pintwin_end(client);
    board_release();
    if (outcome == PINTWIN_I2C_DONE) return (int)count;
    return fail_with(outcome <= PINTWIN_I2C_BAD_COUNT ? errors[outcome] : EIO);
}

static int combined_transfer(const char* path, const user_rdwr_call* call) {
    if (call->msgs == NULL || call->nmsgs == 0 || call->nmsgs > I2C_RDWR_IOCTL_MAX_MSGS)
        return fail_with(EINVAL);
    struct i2c_msg messages[I2C_RDWR_IOCTL_MAX_MSGS];
    for (size_t i = 0; i < call->nmsgs; ++i) {
        struct i2c_msg* const each =
            memcpy(&messages[i], (const char*)call->msgs + i * sizeof *each, sizeof *each);
        if (each->len > LONGEST_MESSAGE) return fail_with(EINVAL);
        if (has(each, ~(unsigned)(I2C_M_RD | I2C_M_TEN | I2C_M_RECV_LEN | I2C_M_DMA_SAFE)))
            return fail_with(EOPNOTSUPP);
        if (!has(each, I2C_M_RECV_LEN)) continue;
        /* The buffer's first byte says how many are read besides the block. */
        if (!has(each, I2C_M_RD) || each->len == 0 || each->buf == NULL || each->buf[0] == 0 ||
            each->len < each->buf[0] + I2C_SMBUS_BLOCK_MAX) {
            return fail_with(EINVAL);
        }
        each->len = each->buf[0];
    }
    return transfer(path, messages, call->nmsgs);
}

/* SMBus's packet error code: CRC-8 with x^8 + x^2 + x + 1 over address and data bytes. */
static uint8_t error_code(const struct i2c_msg* messages, size_t count) {
    unsigned crc = 0;
    for (const struct i2c_msg* each = messages; each != messages + count; ++each) {
        for (int i = -1; i < each->len; ++i) {
            crc ^= i < 0 ? (unsigned)each->addr << 1 | has(each, I2C_M_RD) : each->buf[i];
            for (int bit = 0; bit < 8; ++bit) crc = (crc << 1 ^ ((crc & 0x80) != 0 ? 7 : 0)) & 0xFF;
        }
    }
    return (uint8_t)crc;
}

static int checked_transfer(const char* path, struct i2c_msg* messages, size_t count) {
    struct i2c_msg* const last = &messages[count - 1];
    if (!has(last, I2C_M_RD)) last->buf[last->len] = error_code(messages, count);
    ++last->len;
    if (transfer(path, messages, count) < 0) return -1;
    /* Bytes that end in their own code have the code 0. */
    if (error_code(messages, count) != 0) return fail_with(EBADMSG);
    --last->len;
    return 0;
}

/* Where an SMBus call's data lies in its union, and how long it is when written. */
static uint8_t* payload_of(unsigned kind, user_smbus_data* data, size_t* size) {
    switch (kind) {
    case I2C_SMBUS_BYTE:
    case I2C_SMBUS_BYTE_DATA: *size = 1; return data->block;
    case I2C_SMBUS_WORD_DATA:
    case I2C_SMBUS_PROC_CALL: *size = 2; return data->block;
    case I2C_SMBUS_BLOCK_DATA:
    case I2C_SMBUS_BLOCK_PROC_CALL: *size = 1U + data->block[0]; return data->block;
    default: *size = data->block[0]; return data->block + 1;
    }
}

static int smbus_transfer(const char* path, int state, const user_smbus_call* call) {
    const unsigned kind = call->size;
    if (kind > I2C_SMBUS_I2C_BLOCK_DATA || call->read_write > I2C_SMBUS_READ) return fail_with(EINVAL);
    const bool procedure = kind == I2C_SMBUS_PROC_CALL || kind == I2C_SMBUS_BLOCK_PROC_CALL;
    const bool reads = procedure || call->read_write == I2C_SMBUS_READ;
    const bool counted = kind == I2C_SMBUS_BLOCK_DATA || kind == I2C_SMBUS_BLOCK_PROC_CALL;
    const bool plain_block = kind == I2C_SMBUS_I2C_BLOCK_BROKEN || kind == I2C_SMBUS_I2C_BLOCK_DATA;
    const bool word = kind == I2C_SMBUS_WORD_DATA || kind == I2C_SMBUS_PROC_CALL;
    uint8_t sent[I2C_SMBUS_BLOCK_MAX + 3] = {call->command};
    uint8_t received[I2C_SMBUS_BLOCK_MAX + 2];
    struct i2c_msg messages[] = {message_for(state, false, sent, 1), message_for(state, true, received, 0)};
    if (kind == I2C_SMBUS_QUICK) {
        messages[0].len = 0;
        return transfer(path, &messages[reads], 1) < 0 ? -1 : 0;
    }

    user_smbus_data* const data = call->data;
    uint8_t* payload = NULL;
    if (kind != I2C_SMBUS_BYTE || reads) {
        if (data == NULL) return fail_with(EINVAL);
        if (kind == I2C_SMBUS_I2C_BLOCK_BROKEN && reads) data->block[0] = I2C_SMBUS_BLOCK_MAX;
        const bool sends_data = procedure || !reads;
        size_t size = 0;
        payload = payload_of(kind, data, &size);
        if ((sends_data || plain_block) && size > I2C_SMBUS_BLOCK_MAX + (size_t)counted)
            return fail_with(EINVAL);
        if (sends_data) {
            const uint8_t low_first[] = {(uint8_t)(word ? data->word : 0),
                                         (uint8_t)(word ? data->word >> 8 : 0)};
            memcpy(sent + 1, word ? low_first : payload, size);
            messages[0].len += (uint16_t)size;
        }
        messages[1].len = (uint16_t)(counted ? 1 : size);
        if (counted) messages[1].flags |= I2C_M_RECV_LEN;
    }
    const bool without_command = kind == I2C_SMBUS_BYTE && reads;
    const size_t count = reads && !without_command ? 2 : 1;
    const bool checked = (state & WITH_PEC) != 0 && !plain_block;
    if ((checked ? checked_transfer : transfer)(path, &messages[without_command], count) < 0) return -1;
    if (reads) memcpy(payload, received, messages[1].len);
    if (reads && word) data->word = (uint16_t)(received[0] | received[1] << 8);
    return 0;
}

bool is_i2cdev_request(unsigned long request) {
    return (request >= I2C_RETRIES && request <= I2C_PEC) || request == I2C_SMBUS;
}

ssize_t i2cdev_transfer(int descriptor, const char* path, const void* send, void* receive, size_t size) {
    if (size > LONGEST_MESSAGE) size = LONGEST_MESSAGE;
    const bool reads = receive != NULL;
    struct i2c_msg message = message_for(file_state(descriptor), reads, reads ? receive : (void*)send, size);
    return transfer(path, &message, 1) < 0 ? -1 : (ssize_t)size;
}

int i2cdev_ioctl(int descriptor, const char* path, unsigned request, void* argument) {
    const unsigned long number = (unsigned long)argument;
    const int state = file_state(descriptor);
    switch (request) {
    case I2C_SLAVE:
    case I2C_SLAVE_FORCE:
        if (number > ((state & TEN_BIT) != 0 ? 0x3FF : 0x7F)) return fail_with(EINVAL);
        return change_file_state(descriptor, ADDRESS_BITS, (int)number);
    case I2C_TENBIT: return change_file_state(descriptor, TEN_BIT, number != 0 ? TEN_BIT : 0);
    case I2C_PEC: return change_file_state(descriptor, WITH_PEC, number != 0 ? WITH_PEC : 0);
    case I2C_RETRIES:
    case I2C_TIMEOUT: return 0; /* the bus's own time-out holds */
    default: break;
    }
    if (argument == NULL) return fail_with(EFAULT);
    if (request == I2C_RDWR) return combined_transfer(path, argument);
    if (request == I2C_SMBUS) return smbus_transfer(path, state, argument);
    *(user_long*)argument = I2C_FUNC_I2C | I2C_FUNC_10BIT_ADDR | I2C_FUNC_SMBUS_EMUL |
                            I2C_FUNC_SMBUS_READ_BLOCK_DATA | I2C_FUNC_SMBUS_BLOCK_PROC_CALL;
    return 0;
}

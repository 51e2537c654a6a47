#include "mailbox.h"

#include "coe.h"
#include "esc_access.h"
#include "esc_registers.h"

#include <stdbool.h>
#include <string.h>

enum { HEADER_SIZE = 6, TYPE_AND_COUNTER = 5, TYPE_ERROR = 0, TYPE_COE = 3 };
enum { UNSUPPORTED_PROTOCOL = 2, UNSUPPORTED_SERVICE = 4, TOO_SHORT = 6, INVALID_SIZE = 8 };

static uint8_t reply[MAILBOX_SIZE];
static int request_counter;
static int reply_counter; /* 0 until there has been a reply */
static bool reply_waits;  /* for the master to take the one before */

void mailbox_reset(void) {
    request_counter = reply_counter = 0;
    reply_waits = false;
}

uint16_t mailbox_awaited_event(void) {
    return reply_waits ? EVENT_REPLY_READ : EVENT_REQUEST_WRITTEN;
}

static bool reply_unread(void) {
    return HW_EscReadByte(sm_register(SM_REPLY, SM_STATUS)) & SM_FULL;
}

static uint16_t objection_to_request(const uint8_t* request) {
    const uint32_t length = get_number(request, 2);
    if (length > MAILBOX_SIZE - HEADER_SIZE) return INVALID_SIZE;
    if ((request[TYPE_AND_COUNTER] & 0x0F) != TYPE_COE) return UNSUPPORTED_PROTOCOL;
    const uint32_t least = coe_least_length(request + HEADER_SIZE);
    return least == 0 ? UNSUPPORTED_SERVICE : length < least ? TOO_SHORT : 0;
}

/* Returns whether there is a reply. */
static bool answer(const uint8_t* request) {
    const int counter = request[TYPE_AND_COUNTER] >> 4 & 7;
    if (counter != 0 && counter == request_counter) return false;
    request_counter = counter;

    uint8_t body[MAILBOX_SIZE - HEADER_SIZE] = {0};
    uint32_t length = 4;
    const uint16_t error = objection_to_request(request);
    if (error != 0) {
        put_number(body, 1 | (uint32_t)error << 16, 4);
    } else {
        length = coe_answer(request + HEADER_SIZE, get_number(request, 2), body);
        if (length == 0) return false;
    }
    reply_counter = reply_counter % 7 + 1;
    put_number(reply, length, 4);
    reply[TYPE_AND_COUNTER] = (uint8_t)(reply_counter << 4 | (error != 0 ? TYPE_ERROR : TYPE_COE));
    memcpy(reply + HEADER_SIZE, body, sizeof body);
    return true;
}

/* A mailbox changes hands with its last byte, so all of it is moved. */
void mailbox_serve(void) {
    if (!reply_waits) {
        uint8_t request[MAILBOX_SIZE];
        HW_EscRead(request, REQUEST_START, sizeof request);
        if (!answer(request)) return;
    }
    reply_waits = reply_unread();
    if (!reply_waits) HW_EscWrite(reply, REPLY_START, sizeof reply);
}

void mailbox_repeat_if_asked(void) {
    const uint16_t both = HW_EscReadWord(sm_register(SM_REPLY, SM_ACTIVATE));
    const uint8_t asked = both & SM_REPEAT;
    if (asked == (both >> 8 & SM_REPEAT)) return;
    if (reply_counter != 0 && !reply_waits && !reply_unread()) HW_EscWrite(reply, REPLY_START, sizeof reply);
    HW_EscWriteByte(asked, sm_register(SM_REPLY, SM_PDI_CONTROL));
}

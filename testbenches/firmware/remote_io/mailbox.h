/* The mailbox: one request at a time, with its counter and the repeat of a lost reply. */
#ifndef MAILBOX_H
#define MAILBOX_H

#include <stdint.h>

void mailbox_reset(void);
/* The AL event after which mailbox_serve() has work. */
uint16_t mailbox_awaited_event(void);
void mailbox_serve(void);
void mailbox_repeat_if_asked(void);

#endif

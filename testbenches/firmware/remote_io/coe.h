/* CANopen over EtherCAT: the object dictionary, and SDO transfers that fit in one mailbox. */
#ifndef COE_H
#define COE_H

#include <stdint.h>

/* The least length of a request for the same service, or 0 if that is not supported. */
uint32_t coe_least_length(const uint8_t* request);
/* Fills in `reply`, which is zeros, and returns its length, or 0 where none is due. */
uint32_t coe_answer(const uint8_t* request, uint32_t length, uint8_t* reply);

#endif

/* The remote I/O itself: sixteen outputs and sixteen inputs. */
#ifndef APPLICATION_H
#define APPLICATION_H

#include <stdint.h>

/* These are objects of the dictionary. */
typedef struct {
    uint32_t outputs;    /* 0x7000: as the master last sent them */
    uint32_t inputs;     /* 0x6000 */
    uint32_t sync_count; /* 0x6001: cycles that SYNC0 has started */
    uint32_t inverted;   /* 0x8000: the inputs to invert */
} application_objects;

extern application_objects application;

/* Sets the terminals, and samples the inputs. */
void application_cycle(uint16_t outputs);

#endif

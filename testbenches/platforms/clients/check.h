#ifndef PINTWIN_CHECK_H
#define PINTWIN_CHECK_H

#include <stdio.h>
#include <stdlib.h>

/* Unlike assert(), it is never compiled out. */
#define CHECK(condition)                                                        \
    do {                                                                        \
        if (!(condition)) {                                                     \
            fprintf(stderr, "%s:%d: not %s\n", __FILE__, __LINE__, #condition); \
            exit(EXIT_FAILURE);                                                 \
        }                                                                       \
    } while (0)

/* The EC-1's command to read DEVICEID, and the reply that the next frame brings. */
static const unsigned char read_id[6] = {0x01, 0x04, 0x30, 0x00, 0x00, 0x00};
static const unsigned char id_reply[6] = {0x30, 0x00, 0x45, 0x43, 0x5E, 0x31};

#endif

/* What the ECM-XF examples share. Each function ends the program, saying why, if it cannot do its job. */
#ifndef ECM_MACHINE_H
#define ECM_MACHINE_H

#include "ecm_driver.h"

/* The board "motion": two drives, which come first in the process image, and two I/O units. */
enum { AXES = 2, AXIS_BYTES = 6, CYCLE_US = 250 };

extern pintwin_client board;
extern ecm_device ecm;
extern size_t output_bytes;

void require(bool done, const char* what);
/* The number that the program was given, or else `usual`. */
long count_from(int argc, char** argv, long usual);
/* The property `name` of the part `part` with that number. */
int64_t board_value(const char* part, int number, const char* name);

void connect_chip(void);
/* From power-on to OP, with both drives enabled in CSP mode. */
void start_machine(void);
void enable_drives(void);
void stop_machine(void);

/* A move of `cycles` set-points from position 0. Each is further on than the one before. */
int32_t set_point(int axis, long cycle, long cycles);
/* Pushes those of one cycle and pops inputs, in one frame, and checks the reply that comes beside it. */
void push_set_points(long cycle, long cycles);
/* Pushes those from `first` up to `end`, and keeps the FIFO well filled. */
void stream_set_points(long first, long end, long cycles);
void await_empty_fifo(void);
/* Asks the drives themselves whether each took every set-point of the move, in order. */
void check_move(long cycles);

#endif

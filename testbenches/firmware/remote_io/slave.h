/* The EtherCAT state machine and the process data. */
#ifndef SLAVE_H
#define SLAVE_H

void slave_start(void);
/* Deals with the events that are pending. */
void slave_serve(void);

#endif

#ifndef PINTWIN_SPIN_H
#define PINTWIN_SPIN_H

/** From now on, interrupts this thread with `tick` each time that it has used some milliseconds of CPU. */
void pintwin_tick_while_running(void (*tick)(void));

#endif

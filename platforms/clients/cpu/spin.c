#define _GNU_SOURCE

#include "spin.h"

#include <errno.h>
#include <signal.h>
#include <stddef.h>
#include <time.h>
#include <unistd.h>

static void (*own_tick)(void);

/* Programs that are loaded into one process share the signal, so each timer carries its owner's function. */
static void on_timer(int number, siginfo_t* info, void* context) {
    (void)number;
    (void)context;
    const int saved = errno;
    if (info->si_code == SI_TIMER) (*(void (**)(void))info->si_value.sival_ptr)();
    errno = saved;
}

void pintwin_tick_while_running(void (*tick)(void)) {
    if (own_tick != NULL) return;
    own_tick = tick;
    const struct sigaction action = {.sa_sigaction = on_timer,
                                     .sa_flags = SA_SIGINFO | SA_RESTART | SA_NODEFER};
    struct sigevent event = {
        .sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGVTALRM, .sigev_value.sival_ptr = &own_tick};
    event._sigev_un._tid = gettid();
    const struct itimerspec period = {.it_interval.tv_nsec = 4000000, .it_value.tv_nsec = 4000000};
    timer_t timer;
    if (sigaction(SIGVTALRM, &action, NULL) == 0 &&
        timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &timer) == 0)
        timer_settime(timer, 0, &period, NULL);
}

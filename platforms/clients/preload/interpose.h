#ifndef PINTWIN_INTERPOSE_H
#define PINTWIN_INTERPOSE_H

#include <dlfcn.h>
#include <errno.h>

/** Marks a function that stands in for the C library's. */
#define INTERPOSED __attribute__((visibility("default")))

/** The C library's own `name`. It is found at first use, which may come before any constructor has run. */
#define REAL(name)                                                 \
    ({                                                             \
        static void* found;                                        \
        void* address = __atomic_load_n(&found, __ATOMIC_RELAXED); \
        if (address == NULL) {                                     \
            address = dlsym(RTLD_NEXT, #name);                     \
            __atomic_store_n(&found, address, __ATOMIC_RELAXED);   \
        }                                                          \
        (__typeof__(&(name)))address;                              \
    })

static inline int fail_with(int error) {
    errno = error;
    return -1;
}

#endif

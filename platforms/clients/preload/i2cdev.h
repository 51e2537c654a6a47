/* Linux's i2c-dev calls on an open device. Each returns what the system call would, and sets errno. */
#ifndef PINTWIN_I2CDEV_H
#define PINTWIN_I2CDEV_H

#include <stdbool.h>
#include <sys/types.h>

bool is_i2cdev_request(unsigned long request);

/** Reads into `receive` if it is not null, and otherwise writes `send`. */
ssize_t i2cdev_transfer(int descriptor, const char* path, const void* send, void* receive, size_t size);
int i2cdev_ioctl(int descriptor, const char* path, unsigned request, void* argument);

#endif

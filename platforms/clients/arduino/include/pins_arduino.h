/* The pin numbers are in the core's own header. */
#include "Arduino.h"

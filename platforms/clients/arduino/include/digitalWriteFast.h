/* The core has these calls itself. */
#include "Arduino.h"

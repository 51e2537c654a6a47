/* What libraries include where ARDUINO is not defined or is below 100. */
#include "Arduino.h"

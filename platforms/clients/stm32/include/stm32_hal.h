/* ST's hardware abstraction layer, for firmware that is compiled for the host and runs against a pintwin
 * board. A peripheral has no registers here, so code that reaches past the HAL does not compile. */
#ifndef PINTWIN_STM32_HAL_H
#define PINTWIN_STM32_HAL_H

#include "stm32_core.h"
#include "stm32_crc.h"
#include "stm32_gpio.h"
#include "stm32_i2c.h"
#include "stm32_spi.h"

#endif

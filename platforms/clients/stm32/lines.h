#ifndef PINTWIN_STM32_LINES_H
#define PINTWIN_STM32_LINES_H

/* How the processor's 32 interrupt lines are shared out. EXTI has those from 0. */
enum { EXTI_LINES = 16, FIRST_SPI_LINE = 16, SPI_UNITS = 6, FIRST_I2C_LINE = 22, I2C_UNITS = 4 };

#endif

/* The hardware access functions of section 7.4.1 of Renesas's note R01AN3780JJ0100, over SPI frames. They are
 * all that the slave stack knows of the board. A failed access ends the program. */
#ifndef ESC_ACCESS_H
#define ESC_ACCESS_H

#include <pintwin/client.h>

#include <stdint.h>

/* Makes the start-up check of 7.4.3, and returns the connection. `part` is the EC-1's name on the board. */
pintwin_client* HW_Init(const char* part);
/* Sleeps until CATIRQ is high or CATSYNC0 rises. */
void HW_WaitForInterrupt(void);

uint16_t HW_GetALEventRegister(void);

void HW_EscRead(uint8_t* data, uint16_t address, uint8_t length);
uint8_t HW_EscReadByte(uint16_t address);
uint16_t HW_EscReadWord(uint16_t address);
uint32_t HW_EscReadDWord(uint16_t address);

void HW_EscWrite(const uint8_t* data, uint16_t address, uint8_t length);
void HW_EscWriteByte(uint8_t value, uint16_t address);
void HW_EscWriteWord(uint16_t value, uint16_t address);

#endif

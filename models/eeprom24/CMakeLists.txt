pintwin_library(eeprom24 SOURCES eeprom24.cpp PUBLIC pintwin::i2c)

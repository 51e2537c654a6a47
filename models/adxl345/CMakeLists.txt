pintwin_library(adxl345 SOURCES adxl345.cpp PUBLIC pintwin::i2c)

pintwin_gtest(esc SOURCES buffers_test.cpp clocks_test.cpp datagrams_test.cpp eeprom_test.cpp pdi_test.cpp
                          segment_test.cpp
    LIBRARIES pintwin::ethercat)

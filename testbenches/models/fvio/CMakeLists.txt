pintwin_gtest(fvio SOURCES memory_test.cpp rules_test.cpp sequences_test.cpp LIBRARIES pintwin::eeprom24 pintwin::fvio)

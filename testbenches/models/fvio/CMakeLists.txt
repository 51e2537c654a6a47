pintwin_gtest(fvio SOURCES rules_test.cpp sequences_test.cpp LIBRARIES pintwin::eeprom24 pintwin::fvio)

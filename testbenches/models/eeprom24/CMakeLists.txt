pintwin_gtest(eeprom24 SOURCES eeprom24_test.cpp replay_test.cpp LIBRARIES pintwin::eeprom24 pintwin::vcd)
target_compile_definitions(eeprom24_test PRIVATE CAPTURES="${PROJECT_SOURCE_DIR}/../shared/captures")

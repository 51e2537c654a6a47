pintwin_gtest(esc SOURCES buffers_test.cpp clocks_test.cpp datagrams_test.cpp eeprom_test.cpp laziness_test.cpp
                          pdi_test.cpp recording.cpp replay_test.cpp segment_test.cpp windows_test.cpp
    LIBRARIES pintwin::ethercat)
target_compile_definitions(esc_test PRIVATE RECORDINGS="${PROJECT_SOURCE_DIR}/../shared/captures/ethercat")

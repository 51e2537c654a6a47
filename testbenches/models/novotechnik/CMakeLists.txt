pintwin_gtest(novotechnik SOURCES frame_test.cpp life_cycle_test.cpp rules_test.cpp settings_test.cpp
    LIBRARIES pintwin::novotechnik)

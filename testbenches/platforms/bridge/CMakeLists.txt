pintwin_gtest(bridge SOURCES conversation_test.cpp LIBRARIES pintwin::bridge pintwin::client)
pintwin_pytest(test_firmware_ending.py)
pintwin_pytest(test_protocol.py)

pintwin_example(troubled troubled_firmware.cpp)
pintwin_pytest(test_load.py)
pintwin_pytest(test_programs.py)

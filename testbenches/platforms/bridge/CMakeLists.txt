pintwin_gtest(bridge SOURCES conversation_test.cpp LIBRARIES pintwin::bridge pintwin::client)
pintwin_pytest(test_firmware_ending.py)
pintwin_pytest(test_protocol.py)

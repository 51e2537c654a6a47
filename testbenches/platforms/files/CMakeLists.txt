pintwin_gtest(files SOURCES yaml_test.cpp LIBRARIES pintwin::files)

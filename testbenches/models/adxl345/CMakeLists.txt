pintwin_gtest(adxl345 SOURCES adxl345_test.cpp LIBRARIES pintwin::adxl345)

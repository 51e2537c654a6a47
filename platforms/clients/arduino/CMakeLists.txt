pintwin_vendor_layer(arduino core.cpp print.cpp spi.cpp string.cpp wire.cpp)
target_include_directories(pintwin_arduino PUBLIC include)
target_compile_definitions(pintwin_arduino PUBLIC ARDUINO=10819)

pintwin_library(i2c
    HEADERS bus.h decoder.h device.h master.h monitor.h pin_adapter.h pins.h port.h speed.h target.h transfer.h
    SOURCES bus.cpp decoder.cpp faults.cpp listener.cpp master.cpp monitor.cpp narrator.cpp pin_adapter.cpp
            pin_master.cpp port.cpp sequencer.cpp target.cpp transfer.cpp
    PUBLIC pintwin::core)

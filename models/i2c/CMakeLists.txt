pintwin_library(i2c
    SOURCES bus.cpp decoder.cpp faults.cpp listener.cpp master.cpp monitor.cpp narrator.cpp pin_adapter.cpp
            pin_master.cpp port.cpp sequencer.cpp target.cpp transfer.cpp
    PUBLIC pintwin::core)

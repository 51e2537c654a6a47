pintwin_library(spi
    SOURCES block.cpp bus.cpp decoder.cpp faults.cpp listener.cpp master.cpp pin_adapter.cpp pin_master.cpp
            port.cpp schedule.cpp target.cpp wires.cpp wiring.cpp
    PUBLIC pintwin::core)

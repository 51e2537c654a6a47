pintwin_library(core
    HEADERS bytes.h config.h connector.h fault.h findings.h form.h input_error.h line.h parameter.h part.h
            payload_pool.h pin.h rule.h settings.h simulation.h storage.h time.h timeline.h trace.h
            transcript.h units.h
    SOURCES bytes.cpp config.cpp findings.cpp input_error.cpp line.cpp names.cpp parameter.cpp part.cpp pin.cpp
            rule.cpp settings.cpp timeline.cpp timers.cpp trace.cpp transcript.cpp units.cpp
    PUBLIC pintwin::vcd pintwin::systemc fmt::fmt)

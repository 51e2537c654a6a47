pintwin_library(core
    SOURCES bytes.cpp config.cpp findings.cpp input_error.cpp line.cpp names.cpp parameter.cpp part.cpp pin.cpp
            rule.cpp settings.cpp timeline.cpp trace.cpp transcript.cpp units.cpp
    PUBLIC pintwin::vcd pintwin::systemc fmt::fmt)

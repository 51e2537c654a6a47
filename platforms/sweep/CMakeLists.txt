pintwin_library(sweep SOURCES axis.cpp corners.cpp overrides.cpp variation.cpp PUBLIC pintwin::scenario)

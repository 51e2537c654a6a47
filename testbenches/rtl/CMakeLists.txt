# This folder builds in an outside project too, as it does in ../own_part.
find_package(verilator QUIET)
if(NOT verilator_FOUND)
    return()
endif()

# Verilator's code is built apart, since it is not written to this project's warnings.
add_library(rtl_designs STATIC)
set_target_properties(rtl_designs PROPERTIES UNITY_BUILD OFF SYSTEM ON EXPORT_COMPILE_COMMANDS OFF)
target_compile_options(rtl_designs PRIVATE -w -O0)
target_precompile_headers(rtl_designs PRIVATE <verilated_sc.h>)
target_link_libraries(rtl_designs PUBLIC pintwin::systemc)
verilate(rtl_designs SYSTEMC PREFIX Vgood SOURCES reader.v spi_master.v)
# The same design, with one cycle too few after the sensor's start byte.
verilate(rtl_designs SYSTEMC PREFIX Vhasty SOURCES reader.v spi_master.v VERILATOR_ARGS -GSTART_GAP=374)

add_executable(rtl_example main.cpp)
target_link_libraries(rtl_example PRIVATE rtl_designs pintwin::testbench pintwin::ec1 pintwin::novotechnik)
set_target_properties(rtl_example PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

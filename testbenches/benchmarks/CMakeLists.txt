find_package(benchmark REQUIRED)

add_executable(plain_testbench plain_testbench.cpp)
target_link_libraries(plain_testbench PRIVATE pintwin::systemc)

add_executable(pintwin_benchmarks main.cpp measure.cpp spi_benchmarks.cpp)
target_link_libraries(pintwin_benchmarks PRIVATE pintwin::includes fmt::fmt benchmark::benchmark)
target_compile_definitions(pintwin_benchmarks PRIVATE PINTWIN_COMMAND="$<TARGET_FILE:pintwin>"
                                                      PLAIN_TESTBENCH="$<TARGET_FILE:plain_testbench>")
add_dependencies(pintwin_benchmarks pintwin plain_testbench)

find_package(ZLIB REQUIRED)
target_sources(pintwin_benchmarks PRIVATE ecm_xf_benchmarks.cpp)
target_link_libraries(pintwin_benchmarks PRIVATE ZLIB::ZLIB)
target_compile_definitions(pintwin_benchmarks PRIVATE ECM_CSP="$<TARGET_FILE:firmware_ecm_csp>"
                                                      ECM_IO="$<TARGET_FILE:firmware_ecm_io>")
add_dependencies(pintwin_benchmarks firmware_ecm_csp firmware_ecm_io)

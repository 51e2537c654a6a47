find_package(GTest REQUIRED)

add_library(pintwin_test_support STATIC main.cpp simulation_test.cpp)
target_link_libraries(pintwin_test_support PUBLIC pintwin::core GTest::gmock)
target_compile_options(pintwin_test_support PUBLIC -O0)
target_precompile_headers(pintwin_test_support PRIVATE ${PINTWIN_HEAVY_HEADERS} <gmock/gmock.h>)

add_library(pintwin_allocations STATIC allocations.cpp)
target_link_libraries(pintwin_allocations PUBLIC pintwin::includes)

# pintwin_gtest(NAME SOURCES ... LIBRARIES ...). SystemC elaborates once, so each test gets a process.
function(pintwin_gtest name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
    add_executable(${name}_test ${arg_SOURCES})
    target_link_libraries(${name}_test PRIVATE pintwin_test_support ${arg_LIBRARIES})
    target_precompile_headers(${name}_test REUSE_FROM pintwin_test_support)
    gtest_discover_tests(${name}_test TEST_PREFIX ${name}. NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST)
endfunction()

# Debian's Python modules, python3-spidev among them, are installed for /usr/bin/python3 alone.
find_program(PINTWIN_PYTHON python3 HINTS /usr/bin REQUIRED)

# pintwin_pytest(FILE [LABELS...]) runs one file of end-to-end tests, with the fixtures of testbenches/conftest.py.
function(pintwin_pytest file)
    cmake_path(GET file STEM name)
    add_test(NAME ${name} COMMAND ${PINTWIN_PYTHON} -B -m pytest -q -rs -p no:cacheprovider
                                  ${CMAKE_CURRENT_SOURCE_DIR}/${file})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT PINTWIN_BUILD=${PROJECT_BINARY_DIR} TIMEOUT 600
                                            LABELS "${ARGN}")
endfunction()

add_library(pintwin_coroutine_stacks OBJECT coroutine_stacks.cpp)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=[^ ]*address")
    target_link_libraries(pintwin_systemc INTERFACE
        $<BUILD_INTERFACE:$<TARGET_OBJECTS:pintwin_coroutine_stacks>> ${CMAKE_DL_LIBS})
endif()

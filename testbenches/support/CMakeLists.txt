find_package(GTest REQUIRED)

add_library(pintwin_test_support STATIC main.cpp simulation_test.cpp)
target_link_libraries(pintwin_test_support PUBLIC pintwin::core GTest::gmock)
target_compile_options(pintwin_test_support PUBLIC -O0)

# Building a second time is most of what the sanitizers add to CI. So there the tests' own code shares one parse of
# its heavy headers, which clang-tidy could not read in the default build, and has only its addresses checked.
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=[^ ]*undefined")
    target_compile_options(pintwin_test_support PUBLIC -fno-sanitize=undefined,float-cast-overflow)
    target_precompile_headers(pintwin_test_support PRIVATE <fmt/format.h> <gmock/gmock.h> <systemc> <tlm>)
endif()

add_library(pintwin_allocations STATIC allocations.cpp)
target_link_libraries(pintwin_allocations PUBLIC pintwin::includes)

# pintwin_gtest(NAME [LABEL label] SOURCES ... LIBRARIES ...). SystemC elaborates once, so each test gets a process.
function(pintwin_gtest name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "LABEL" "SOURCES;LIBRARIES")
    add_executable(${name}_test ${arg_SOURCES})
    target_link_libraries(${name}_test PRIVATE pintwin_test_support ${arg_LIBRARIES})
    get_target_property(precompiled pintwin_test_support PRECOMPILE_HEADERS)
    if(precompiled)
        target_precompile_headers(${name}_test REUSE_FROM pintwin_test_support)
    endif()
    if(arg_LABEL)
        set(properties PROPERTIES LABELS ${arg_LABEL})
    endif()
    gtest_discover_tests(${name}_test TEST_PREFIX ${name}. NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST ${properties})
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

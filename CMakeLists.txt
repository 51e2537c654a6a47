cmake_minimum_required(VERSION 3.25)
project(pintwin VERSION 0.1.0 LANGUAGES C CXX)

option(PINTWIN_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(PINTWIN_WERROR "Treat compiler warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_C_STANDARD 99)

include(scripts/cmake/firmware.cmake)
include(scripts/cmake/libraries.cmake)
include(scripts/cmake/systemc.cmake)
find_package(fmt REQUIRED)

add_subdirectory(vcd)
add_subdirectory(models)
add_subdirectory(platforms)
if(PINTWIN_TESTS)
    enable_testing()
endif()
add_subdirectory(testbenches)

add_subdirectory(firmware)
if(NOT PINTWIN_TESTS)
    return()
endif()

# Here, because every folder that has tests needs this module's variables.
include(GoogleTest)

add_subdirectory(support)
add_subdirectory(vcd)
add_subdirectory(models)
add_subdirectory(platforms)
add_subdirectory(scenarios)
add_subdirectory(docs)
add_subdirectory(frameworks)
add_subdirectory(rtl)
add_subdirectory(benchmarks)

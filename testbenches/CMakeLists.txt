include(GoogleTest)

if(NOT PINTWIN_TESTS)
    return()
endif()

add_subdirectory(support)
add_subdirectory(vcd)
add_subdirectory(models)

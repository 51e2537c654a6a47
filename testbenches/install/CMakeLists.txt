# Never built here: this tells editors and clang-tidy how to read the outside project's files.
add_library(own_part_sources OBJECT EXCLUDE_FROM_ALL ../own_part/firmware.c ../own_part/main.cpp
                                                     ../own_part/thermometer.cpp)
target_link_libraries(own_part_sources PRIVATE pintwin::cli pintwin::client)

if(NOT PINTWIN_INSTALL)
    return()
endif()
foreach(name test_debian_package test_fetch_content test_find_package test_installed test_pip test_setup)
    pintwin_pytest(${name}.py install)
endforeach()
# With PINTWIN_LONG_TESTS it builds the whole command again.
set_tests_properties(test_fetch_content PROPERTIES TIMEOUT 1200)

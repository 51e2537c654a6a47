# pintwin_example(NAME SOURCES...) builds the example firmware build/firmware/NAME, and NAME.so for --load.
function(pintwin_example name)
    add_executable(firmware_${name} ${ARGN})
    add_library(firmware_${name}_module MODULE ${ARGN})
    foreach(target firmware_${name} firmware_${name}_module)
        target_link_libraries(${target} PRIVATE pintwin_example_drivers)
        set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} PREFIX ""
                                                   RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/firmware
                                                   LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/firmware)
    endforeach()
endfunction()

set(CMAKE_UNITY_BUILD OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_library(pintwin_example_drivers STATIC angle_driver.c ec1_driver.c)
target_link_libraries(pintwin_example_drivers PUBLIC pintwin::client)

pintwin_example(demo demo.c)
pintwin_example(hasty hasty.c)

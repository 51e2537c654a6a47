# pintwin_example(NAME SOURCES...) builds the example firmware build/firmware/NAME.
function(pintwin_example name)
    add_executable(firmware_${name} ${ARGN})
    target_link_libraries(firmware_${name} PRIVATE pintwin_example_drivers)
    set_target_properties(firmware_${name} PROPERTIES OUTPUT_NAME ${name}
                                                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/firmware)
endfunction()

set(CMAKE_UNITY_BUILD OFF)
add_library(pintwin_example_drivers STATIC angle_driver.c ec1_driver.c)
target_link_libraries(pintwin_example_drivers PUBLIC pintwin::client)

pintwin_example(demo demo.c)
pintwin_example(hasty hasty.c)

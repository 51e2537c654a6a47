# Never built: this tells editors and clang-tidy how to read the file.
add_library(firmware_mps2 OBJECT EXCLUDE_FROM_ALL mps2.c)
target_link_libraries(firmware_mps2 PRIVATE pintwin::client)

find_program(PINTWIN_ARM_GCC arm-none-eabi-gcc)
if(NOT PINTWIN_ARM_GCC)
    return()
endif()

# The demo's own sources, and the client with another transport.
set(client ${PROJECT_SOURCE_DIR}/platforms/clients/c)
file(GLOB sources CONFIGURE_DEPENDS ${client}/*.c)
list(REMOVE_ITEM sources ${client}/tcp.c)
list(APPEND sources mps2.c ../demo.c ../angle_driver.c ../ec1_driver.c)
file(GLOB headers ${client}/*.h ${client}/include/pintwin/*.h ../*.h)
set(image ${PROJECT_BINARY_DIR}/firmware/demo.elf)
add_custom_command(OUTPUT ${image} DEPENDS ${sources} ${headers} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND ${PINTWIN_ARM_GCC} -mcpu=cortex-m3 -mthumb -Os -Wall -Wextra --specs=rdimon.specs
            -Wl,--section-start=.vectors=0 -I${client}/include ${sources} -o ${image})
add_custom_target(firmware_cortex_m ALL DEPENDS ${image})

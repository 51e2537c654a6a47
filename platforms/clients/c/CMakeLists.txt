add_library(pintwin_client STATIC client.c mcu.c message.c tcp.c)
add_library(pintwin::client ALIAS pintwin_client)
target_include_directories(pintwin_client PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
# Each file builds alone, as it does in a user's firmware, where another transport can replace tcp.c.
set_target_properties(pintwin_client PROPERTIES C_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF
                                                C_VISIBILITY_PRESET hidden)

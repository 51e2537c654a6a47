# One header. A test links GoogleTest itself, so pintwin builds without it.
add_library(pintwin_fixture INTERFACE)
add_library(pintwin::gtest ALIAS pintwin_fixture)
target_include_directories(pintwin_fixture INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(pintwin_fixture INTERFACE pintwin::client)
target_compile_definitions(pintwin_fixture INTERFACE PINTWIN_COMMAND="$<TARGET_FILE:pintwin::pintwin>")
add_dependencies(pintwin_fixture pintwin)

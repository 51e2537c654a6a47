find_package(CLI11 REQUIRED)
pintwin_library(cli
    SOURCES
        batch.cpp
        check_command.cpp
        cli.cpp
        esi_command.cpp
        list_command.cpp
        merge_command.cpp
        progress.cpp
        reporter.cpp
        run_command.cpp
        run_options.cpp
        spread.cpp
    PUBLIC pintwin::scenario pintwin::sweep
    PRIVATE pintwin::boards pintwin::check pintwin::page CLI11::CLI11)
target_compile_definitions(pintwin_cli PRIVATE PINTWIN_VERSION="${PROJECT_VERSION}")
# CLI11 is all templates, and optimising them takes longer than all the time that they will ever run.
target_compile_options(pintwin_cli PRIVATE -O0)

add_executable(pintwin main.cpp)
target_link_libraries(pintwin PRIVATE pintwin::cli pintwin::catalogue)
set_target_properties(pintwin PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# --spidev looks for the library beside the command.
add_dependencies(pintwin pintwin_preload)

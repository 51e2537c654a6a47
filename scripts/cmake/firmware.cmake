# Functions for a project that has pintwin from find_package, FetchContent or add_subdirectory.

# pintwin_add_test(NAME name SCENARIO file-or-board [COMMAND target-or-program args...] [LOAD targets-or-files...]
#                  [OPTIONS options...])
# The test runs in the present source folder, with PINTWIN_BUILD set to the top build folder for the scenario's use.
function(pintwin_add_test)
    cmake_parse_arguments(PARSE_ARGV 0 arg "" "NAME;SCENARIO" "COMMAND;LOAD;OPTIONS")
    if(NOT arg_NAME OR NOT arg_SCENARIO OR arg_UNPARSED_ARGUMENTS)
        message(FATAL_ERROR "pintwin_add_test takes NAME and SCENARIO, and may take COMMAND, LOAD and OPTIONS")
    endif()
    set(words ${arg_OPTIONS})
    foreach(object IN LISTS arg_LOAD)
        if(TARGET ${object})
            set(object $<TARGET_FILE:${object}>)
        endif()
        list(APPEND words --load ${object})
    endforeach()
    if(arg_COMMAND)
        list(POP_FRONT arg_COMMAND program)
        if(TARGET ${program})
            set(program $<TARGET_FILE:${program}>)
        endif()
        list(APPEND words -- ${program} ${arg_COMMAND})
    endif()
    add_test(NAME ${arg_NAME} COMMAND pintwin::pintwin run ${arg_SCENARIO} ${words}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(${arg_NAME} PROPERTIES ENVIRONMENT PINTWIN_BUILD=${CMAKE_BINARY_DIR})
endfunction()

# pintwin_sketch(TARGET SKETCH.ino [MORE.ino...]) compiles an Arduino sketch into an executable or a module.
# It is a macro because a function cannot enable a language.
macro(pintwin_sketch)
    if(NOT CMAKE_CXX_COMPILER_LOADED)
        enable_language(CXX)
    endif()
    _pintwin_add_sketch(${ARGV})
endmacro()

function(_pintwin_add_sketch target)
    find_program(PINTWIN_PYTHON python3 HINTS /usr/bin REQUIRED)
    get_target_property(converter pintwin::arduino PINTWIN_SKETCH_CONVERTER)
    set(source ${CMAKE_CURRENT_BINARY_DIR}/${target}.ino.cpp)
    set(sketches "")
    foreach(sketch IN LISTS ARGN)
        cmake_path(ABSOLUTE_PATH sketch)
        cmake_path(GET sketch PARENT_PATH folder)
        list(APPEND sketches ${sketch})
        target_include_directories(${target} PRIVATE ${folder})
    endforeach()
    add_custom_command(OUTPUT ${source} DEPENDS ${sketches} ${converter} VERBATIM
                       COMMAND ${PINTWIN_PYTHON} ${converter} ${sketches} ${source})
    target_sources(${target} PRIVATE ${source})
    target_link_libraries(${target} PRIVATE pintwin::arduino)
endfunction()

# Links make <pintwin/models/...> resolve in the tree as it does when installed.
set(PINTWIN_INCLUDE_DIR ${PROJECT_BINARY_DIR}/include)
file(MAKE_DIRECTORY ${PINTWIN_INCLUDE_DIR}/pintwin)
foreach(folder vcd models platforms testbenches)
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PINTWIN_INCLUDE_DIR}/pintwin/${folder} SYMBOLIC)
endforeach()
add_library(pintwin_includes INTERFACE)
add_library(pintwin::includes ALIAS pintwin_includes)
target_compile_features(pintwin_includes INTERFACE cxx_std_20)
target_include_directories(pintwin_includes INTERFACE $<BUILD_INTERFACE:${PINTWIN_INCLUDE_DIR}>)

add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wno-sign-conversion
                    -Wno-missing-field-initializers $<$<BOOL:${PINTWIN_WERROR}>:-Werror>)

# pintwin_library(NAME [HEADERS ...] SOURCES ... [PUBLIC ...] [PRIVATE ...]) makes pintwin::NAME from one folder.
# HEADERS are the public ones. They alone are installed, so they may include no other of pintwin's.
function(pintwin_library name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "HEADERS;SOURCES;PUBLIC;PRIVATE")
    add_library(pintwin_${name} STATIC ${arg_SOURCES})
    add_library(pintwin::${name} ALIAS pintwin_${name})
    target_link_libraries(pintwin_${name} PUBLIC pintwin::includes ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
    set_target_properties(pintwin_${name} PROPERTIES PINTWIN_HEADERS "${arg_HEADERS}")
    set_property(GLOBAL APPEND PROPERTY PINTWIN_LIBRARIES pintwin_${name})
endfunction()

# Parsing SystemC's headers takes most of the time of compiling or linting a file, so a folder's files share one
# parse. Names in anonymous namespaces must therefore differ within a target.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)
add_compile_options(-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)

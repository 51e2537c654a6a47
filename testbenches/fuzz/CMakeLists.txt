set(sources captures.cpp ec1.cpp ecm_host.cpp ecm_xf.cpp frames.cpp mailbox.cpp main.cpp master.cpp
            novotechnik.cpp quantities.cpp rig.cpp sii.cpp spi_host.cpp target.cpp wire.cpp)
add_executable(pintwin_fuzz ${sources})
target_link_libraries(pintwin_fuzz PRIVATE pintwin::bridge pintwin::catalogue pintwin::client pintwin::files)
set_target_properties(pintwin_fuzz PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} UNITY_BUILD_BATCH_SIZE 0)

if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=fuzzer")
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-runtime-dir OUTPUT_VARIABLE folder
                    OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
    find_library(PINTWIN_LIBFUZZER NAMES clang_rt.fuzzer_no_main-${CMAKE_SYSTEM_PROCESSOR} clang_rt.fuzzer_no_main
                 HINTS ${folder} REQUIRED)
    target_link_libraries(pintwin_fuzz PRIVATE $<LINK_LIBRARY:WHOLE_ARCHIVE,${PINTWIN_LIBFUZZER}>)
    # Coverage of the targets themselves would only lead the fuzzer astray.
    target_compile_options(pintwin_fuzz PRIVATE -fno-sanitize=fuzzer-no-link)
    # Clang 14 cannot compile this check into a coroutine.
    target_compile_options(pintwin_ethercat_master PRIVATE -fno-sanitize=function)
else()
    target_compile_options(pintwin_fuzz PRIVATE -O0)
endif()

foreach(target csv ec1 ecm-xf frames mailbox master novotechnik quantities sii vcd wire)
    add_test(NAME fuzz.${target} COMMAND pintwin_fuzz ${target})
endforeach()

# Makes pintwin::systemc. SystemC links only with code that names the C++ standard it was built with,
# so find that standard here instead of leaving the user with an undefined sc_api_version symbol.
find_package(PkgConfig REQUIRED)
pkg_check_modules(PINTWIN_SYSTEMC REQUIRED IMPORTED_TARGET GLOBAL systemc>=2.3.3)
include(CheckCXXSourceCompiles)

block(PROPAGATE PINTWIN_SYSTEMC_STANDARD)
    set(CMAKE_REQUIRED_LIBRARIES PkgConfig::PINTWIN_SYSTEMC)
    foreach(standard 201703L 202002L 201402L)
        set(CMAKE_REQUIRED_DEFINITIONS -DSC_CPLUSPLUS=${standard})
        check_cxx_source_compiles("#include <systemc>\nint sc_main(int, char**) { return 0; }"
                                  PINTWIN_SYSTEMC_LINKS_AS_${standard})
        if(PINTWIN_SYSTEMC_LINKS_AS_${standard})
            set(PINTWIN_SYSTEMC_STANDARD ${standard})
            break()
        endif()
    endforeach()
endblock()
if(NOT PINTWIN_SYSTEMC_STANDARD)
    message(FATAL_ERROR "SystemC ${PINTWIN_SYSTEMC_VERSION} does not link with this compiler as C++14, 17 or 20. "
                        "Build SystemC with the same compiler and one of those standards.")
endif()

add_library(pintwin_systemc INTERFACE)
add_library(pintwin::systemc ALIAS pintwin_systemc)
target_link_libraries(pintwin_systemc INTERFACE PkgConfig::PINTWIN_SYSTEMC)
target_compile_definitions(pintwin_systemc INTERFACE SC_CPLUSPLUS=${PINTWIN_SYSTEMC_STANDARD}
                                                     SC_INCLUDE_DYNAMIC_PROCESSES)

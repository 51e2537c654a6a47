find_package(Boost 1.74 CONFIG REQUIRED)
find_package(Threads REQUIRED)
pintwin_library(bridge
    SOURCES
        connection.cpp
        conversation.cpp
        descendants.cpp
        ethercat_requests.cpp
        firmware.cpp
        greeting.cpp
        i2c_requests.cpp
        listener.cpp
        memory_requests.cpp
        memory_stream.cpp
        interrupts.cpp
        loaded_program.cpp
        mcu_requests.cpp
        net.cpp
        pin_map.cpp
        network_interface.cpp
        pacer.cpp
        preload_library.cpp
        placement.cpp
        process.cpp
        property_requests.cpp
        server.cpp
        service.cpp
        shared_object.cpp
        spi_peripheral.cpp
        spi_requests.cpp
        spidev.cpp
        spidev_requests.cpp
        stream.cpp
        time_requests.cpp
    PUBLIC pintwin::board
    PRIVATE pintwin::client Boost::headers Threads::Threads ${CMAKE_DL_LIBS})
foreach(symbol pintwin_host_transport exit _exit _Exit quick_exit err errx verr verrx error error_at_line)
    target_link_options(pintwin_bridge INTERFACE LINKER:--export-dynamic-symbol=${symbol})
endforeach()
# Only this file reads Asio, and it reads no SystemC.
set_source_files_properties(listener.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

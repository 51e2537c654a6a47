add_subdirectory(core)
add_subdirectory(spi)
add_subdirectory(novotechnik)

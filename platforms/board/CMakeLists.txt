pintwin_library(board SOURCES board.cpp spi_binding.cpp PUBLIC pintwin::core pintwin::spi)

# The only target that knows particular parts.
pintwin_library(catalogue SOURCES catalogue.cpp PUBLIC pintwin::board
    PRIVATE
        pintwin::novotechnik
        pintwin::ec1
)

pintwin_library(fvio SOURCES fvio.cpp mover.cpp shifter.cpp slot.cpp PUBLIC pintwin::i2c pintwin::mmio)

// The whole pintwin command, with one more part.
#include <pintwin/platforms/cli/cli.h>

#include "thermometer.h"

int sc_main(int argc, char** argv) {
    pintwin::Catalogue catalogue = pintwin::built_in_catalogue();
    catalogue.parts.push_back(&Thermometer::type);
    return pintwin::run_command_line(argc, argv, catalogue);
}

#include <pintwin/platforms/cli/cli.h>

#include <cstdlib>

int sc_main(int argc, char** argv) {
    return pintwin::run_command_line(argc, argv, pintwin::built_in_catalogue());
}

int main(int argc, char** argv) {
    setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
    return sc_core::sc_elab_and_sim(argc, argv);
}

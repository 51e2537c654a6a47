#include <pintwin/testbenches/fuzz/target.h>

#include <fmt/core.h>

#include <cstdlib>

namespace pintwin::fuzz {
namespace {

std::vector<const Target*>& registry() {
    static std::vector<const Target*> targets;
    return targets;
}

}  // namespace

Target::Target(std::string_view name, void (*run)(ByteView), Seeds (*seeds)(), Input input)
    : name(name), run(run), seeds(seeds), input(input) {
    registry().push_back(this);
}

const std::vector<const Target*>& Target::all() {
    return registry();
}

void require(bool holds, std::string_view property) {
    if (holds) return;
    fmt::print(stderr, "This does not hold: {}\n", property);
    std::abort();
}

}  // namespace pintwin::fuzz

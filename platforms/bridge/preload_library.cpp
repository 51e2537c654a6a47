#include <pintwin/models/core/input_error.h>
#include <pintwin/platforms/bridge/preload_library.h>

#include <fmt/core.h>

#include <dlfcn.h>

#include <memory>
#include <span>
#include <vector>

namespace pintwin::bridge {
namespace {

std::vector<std::filesystem::path> loader_search_path() {
    const std::unique_ptr<void, int (*)(void*)> program(dlopen(nullptr, RTLD_LAZY), dlclose);
    Dl_serinfo sizes{};
    if (dlinfo(program.get(), RTLD_DI_SERINFOSIZE, &sizes) != 0) return {};
    // The list and its text follow the first element.
    std::vector<Dl_serinfo> answer(sizes.dls_size / sizeof sizes + 1, sizes);
    if (dlinfo(program.get(), RTLD_DI_SERINFO, answer.data()) != 0) return {};
    std::vector<std::filesystem::path> folders;
    for (const Dl_serpath& entry : std::span(&answer.front().dls_serpath[0], sizes.dls_cnt))
        folders.emplace_back(entry.dls_name);
    return folders;
}

}  // namespace

std::filesystem::path find_preload_library() {
    constexpr const char* name = "libpintwin-preload.so";
    std::filesystem::path beside = std::filesystem::read_symlink("/proc/self/exe").parent_path() / name;
    if (exists(beside)) return beside;
    for (const std::filesystem::path& folder : loader_search_path()) {
        std::error_code unreachable;
        if (folder.is_absolute() && exists(folder / name, unreachable)) return canonical(folder / name);
    }
    throw InputError(fmt::format("--spidev and --i2cdev need {}, which is neither in {} nor on the run path",
                                 name, beside.parent_path().string()));
}

}  // namespace pintwin::bridge

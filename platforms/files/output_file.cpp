#include <pintwin/platforms/files/output_file.h>

#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace pintwin {
namespace {

namespace fs = std::filesystem;

// /dev/stdout may lead to a regular file, which the shell has opened and must keep.
bool written_in_place(const fs::path& path) {
    std::error_code ignored;
    const fs::file_status status = fs::status(path, ignored);
    const std::string name = path.string();
    const bool descriptor =
        name.starts_with("/dev/std") || name.starts_with("/dev/fd/") || name.starts_with("/proc/");
    return descriptor || (fs::exists(status) && !fs::is_regular_file(status));
}

fs::path resolved(const fs::path& path) {
    std::error_code error;
    fs::path real = fs::weakly_canonical(fs::absolute(path, error), error);
    return error ? path : real;
}

}  // namespace

OutputFile::OutputFile(fs::path path) : m_path(std::move(path)) {
    if (written_in_place(m_path)) {
        m_stream.open(m_path, std::ios::binary | std::ios::app);
    } else {
        m_target = resolved(m_path);
        // A rename would get round a read-only file's protection.
        if (access(m_target.c_str(), W_OK) != 0 && errno != ENOENT) fail(std::strerror(errno));
        m_temporary =
            m_target.parent_path() / ("." + m_target.filename().string() + "." + std::to_string(getpid()));
        m_stream.open(m_temporary, std::ios::binary);
    }
    if (!m_stream) fail(std::strerror(errno));
}

OutputFile::~OutputFile() {
    std::error_code ignored;
    if (!m_temporary.empty()) fs::remove(m_temporary, ignored);
}

void OutputFile::commit() {
    // Closing retries a failed write, which leaves its cause in errno.
    errno = 0;
    m_stream.close();
    if (!m_stream) fail(errno != 0 ? std::strerror(errno) : "a write failed; the disk may be full");
    if (m_temporary.empty()) return;
    std::error_code error;
    fs::rename(m_temporary, m_target, error);
    if (error) fail(error.message());
    m_temporary.clear();
}

void OutputFile::fail(const std::string& cause) const {
    throw OutputError("cannot write " + m_path.string() + ": " + cause);
}

bool would_replace(const fs::path& output, const fs::path& other) {
    return !written_in_place(output) && resolved(output) == resolved(other);
}

}  // namespace pintwin

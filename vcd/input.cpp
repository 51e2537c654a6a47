#include <pintwin/vcd/input.h>
#include <pintwin/vcd/reader.h>

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace pintwin::vcd {
namespace {

constexpr int milliseconds_in_glance = 100;
constexpr int glances_for_writer = 30;

[[noreturn]] void refuse_with_errno() {
    throw ReadError(0, std::string("cannot be read: ") + std::strerror(errno));
}

}  // namespace

// Opening a pipe would otherwise block until it has a writer.
Input::Input(const std::string& path, Listener listener)
    : m_descriptor(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC)), m_listener(std::move(listener)) {
    if (m_descriptor < 0) refuse_with_errno();
    struct stat status {};
    fstat(m_descriptor, &status);
    m_size = S_ISREG(status.st_mode) ? static_cast<std::size_t>(status.st_size) : 0;
    m_device = S_ISCHR(status.st_mode);
}

Input::~Input() {
    close(m_descriptor);
}

std::size_t Input::read(char* bytes, std::size_t wanted) {
    std::size_t got = 0;
    for (int unattended = 0; got < wanted && !m_ended;) {
        if (m_listener) m_listener(progress());
        pollfd request{m_descriptor, POLLIN, 0};
        const bool ready = poll(&request, 1, milliseconds_in_glance) > 0;
        const ssize_t count = ::read(m_descriptor, bytes + got, wanted - got);
        if (count < 0 && errno == EISDIR) throw ReadError(0, "this is a folder, not a file");
        if (count < 0 && errno != EAGAIN && errno != EINTR) refuse_with_errno();
        if (count > 0) got += static_cast<std::size_t>(count);
        // A pipe that has never had a writer reads as ended, but is not ready.
        m_ended = count == 0 && ready;
        if (count == 0 && !ready && ++unattended > glances_for_writer)
            throw ReadError(0, "this is a pipe, and no program has opened it for writing within 3 s");
    }
    m_done += got;
    return got;
}

}  // namespace pintwin::vcd

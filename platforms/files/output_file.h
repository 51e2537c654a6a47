#pragma once

#include <filesystem>
#include <fstream>
#include <stdexcept>

namespace pintwin {

/// An output could not be written.
class OutputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A file that appears whole or not at all: it is written beside its place and renamed by commit().
/// What is not a regular file, such as a pipe, is written in place. Failures throw an OutputError.
class OutputFile {
public:
    explicit OutputFile(std::filesystem::path path);
    /// Without commit(), leaves what was there before.
    ~OutputFile();
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    std::ostream& stream() { return m_stream; }
    const std::filesystem::path& path() const { return m_path; }

    void commit();

private:
    [[noreturn]] void fail(const std::string& cause) const;

    std::filesystem::path m_path;
    std::filesystem::path m_target;     // past any symbolic link
    std::filesystem::path m_temporary;  // empty where the file is written in place
    std::ofstream m_stream;
};

/// Whether writing to `output` would replace `other`, whether or not they exist yet.
bool would_replace(const std::filesystem::path& output, const std::filesystem::path& other);

}  // namespace pintwin

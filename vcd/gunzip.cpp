#include <pintwin/vcd/gunzip.h>
#include <pintwin/vcd/reader.h>

#include <zlib.h>

#include <algorithm>

namespace pintwin::vcd {
namespace {

constexpr std::size_t zipped_block_size = std::size_t{64} * 1024;
constexpr int gzip_window_bits = 16 + MAX_WBITS;
constexpr Bytef gzip_magic[] = {0x1F, 0x8B};

}  // namespace

Gunzip::Gunzip(Input& input)
    : m_input(input), m_block(zipped_block_size), m_stream(std::make_unique<z_stream>()) {
    refill();
    m_zipped = m_stream->avail_in >= 2 && std::equal(gzip_magic, gzip_magic + 2, m_stream->next_in);
    if (m_zipped && inflateInit2(m_stream.get(), gzip_window_bits) != Z_OK) throw std::bad_alloc();
}

Gunzip::~Gunzip() {
    if (m_zipped) inflateEnd(m_stream.get());
}

bool Gunzip::refill() {
    m_stream->avail_in = static_cast<uInt>(m_input.read(m_block.data(), m_block.size()));
    m_stream->next_in = reinterpret_cast<Bytef*>(m_block.data());
    return m_stream->avail_in != 0;
}

std::size_t Gunzip::read(char* bytes, std::size_t wanted) {
    if (m_zipped) {
        const std::size_t got = m_damage == nullptr ? inflate_into(bytes, wanted) : 0;
        if (got == 0 && m_damage != nullptr) throw ReadError(0, m_damage);
        return got;
    }
    const std::size_t left = std::min<std::size_t>(m_stream->avail_in, wanted);
    std::copy_n(m_stream->next_in, left, bytes);
    m_stream->next_in += left;
    m_stream->avail_in -= static_cast<uInt>(left);
    return left + m_input.read(bytes + left, wanted - left);
}

std::size_t Gunzip::inflate_into(char* bytes, std::size_t wanted) {
    z_stream& stream = *m_stream;
    stream.next_out = reinterpret_cast<Bytef*>(bytes);
    stream.avail_out = static_cast<uInt>(wanted);
    while (stream.avail_out != 0 && m_damage == nullptr) {
        const bool more = stream.avail_in != 0 || refill();
        // Like gzip, this reads several members in a row, and ignores padding after the last.
        if (!m_in_member && (!more || *stream.next_in != gzip_magic[0])) break;
        const int code = inflate(&stream, Z_NO_FLUSH);
        m_in_member = code != Z_STREAM_END;
        if (code == Z_STREAM_END) {
            inflateReset(&stream);
        } else if (code != Z_OK) {
            m_damage = code == Z_BUF_ERROR ? "the gzip data is cut off" : "the gzip data is damaged";
        }
    }
    return wanted - stream.avail_out;
}

}  // namespace pintwin::vcd

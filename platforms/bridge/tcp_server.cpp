// Boost 1.74's Asio uses std::exchange without including this.
#include <utility>
//
#include <pintwin/models/core/input_error.h>
#include <pintwin/platforms/bridge/conversation.h>
#include <pintwin/platforms/bridge/pacer.h>
#include <pintwin/platforms/bridge/tcp_server.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <list>

namespace pintwin::bridge {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;
using Next = Conversation::Next;

constexpr std::size_t most_clients = 128;
// Enough to empty both ends' socket buffers, and few enough that a client who never pauses lets others in.
constexpr int most_reads_in_a_turn = 256;
constexpr timeval lone_client_patience{.tv_sec = 0, .tv_usec = 2000};

void keep_from_firmware(int descriptor) {
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);
}

// Asio's own read would poll after a timeout, which is the system call that a lone client is spared.
class Client {
public:
    Client(tcp::socket socket, Service& service) : conversation(service), m_socket(std::move(socket)) {
        keep_from_firmware(m_socket.native_handle());
        error_code ignored;
        m_socket.set_option(tcp::no_delay(true), ignored);
        setsockopt(m_socket.native_handle(), SOL_SOCKET, SO_RCVTIMEO, &lone_client_patience,
                   sizeof lone_client_patience);
    }

    /// Makes the context's wait end when this client can go on.
    void watch() {
        if (std::exchange(m_watched, true)) return;
        m_socket.async_wait(conversation.output().empty() ? tcp::socket::wait_read : tcp::socket::wait_write,
                            [this](const error_code& error) {
                                if (error != asio::error::operation_aborted) m_watched = false;
                            });
    }

    /// The same condition, for a wait that is not the context's.
    pollfd readiness() {
        return {m_socket.native_handle(), conversation.output().empty() ? short{POLLIN} : short{POLLOUT}, 0};
    }

    /// Until the next watch(), receive() can block for a moment.
    void allow_blocking() {
        error_code ignored;
        m_socket.native_non_blocking(false, ignored);
    }

    /// Reads if the conversation needs input, and returns whether any came.
    bool receive(int flags = MSG_DONTWAIT) {
        if (m_ended || !conversation.output().empty() || conversation.next() != Next::Nothing) return false;
        const std::span<std::uint8_t> space = conversation.space();
        const ssize_t count = recv(m_socket.native_handle(), space.data(), space.size(), flags);
        if (count > 0) {
            conversation.received(static_cast<std::size_t>(count));
        } else if (count == 0 || !transient()) {
            m_ended = true;
            conversation.end_input();
            send();
        }
        return count > 0;
    }

    void serve_next() {
        conversation.serve_next();
        send();
    }

    /// Never blocks, so a client that does not read its answers holds up only itself.
    void send() {
        const ByteView output = conversation.output();
        if (output.empty()) return;
        const ssize_t count =
            ::send(m_socket.native_handle(), output.data(), output.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
        if (count < 0 && transient()) return stop_watching();
        // What a client sent before it died is still served.
        conversation.sent(count < 0 ? output.size() : static_cast<std::size_t>(count));
        if (!conversation.output().empty()) return stop_watching();
        // Closing while its input is unread would reset the connection, and could lose the refusal.
        if (conversation.dismissed()) shutdown(m_socket.native_handle(), SHUT_WR);
    }

    bool ended() const { return m_ended; }

    Conversation conversation;

private:
    static bool transient() { return errno == EAGAIN || errno == EINTR; }

    void stop_watching() {
        error_code ignored;
        m_socket.cancel(ignored);
        m_watched = false;
    }

    tcp::socket m_socket;
    bool m_watched = false;
    bool m_ended = false;
};

}  // namespace

class TcpServer::Sockets {
public:
    Sockets(Service& service, std::uint16_t port) : m_service(service) {
        try {
            m_acceptor = tcp::acceptor(m_context, {asio::ip::address_v4::loopback(), port});
        } catch (const boost::system::system_error& error) {
            throw InputError("cannot listen on port " + std::to_string(port) + ": " + error.code().message());
        }
        keep_from_firmware(m_acceptor.native_handle());
        accept();
    }

    std::string address() const {
        const tcp::endpoint endpoint = m_acceptor.local_endpoint();
        return endpoint.address().to_string() + ":" + std::to_string(endpoint.port());
    }

    void wake_on(int descriptor) {
        m_waker.assign(descriptor);
        m_waker.async_wait(asio::posix::stream_descriptor::wait_read, [](const error_code&) {});
    }

    bool serve(std::chrono::milliseconds patience) {
        const std::uint64_t before = m_service.count();
        wait(patience);
        serve_unanswered();
        for (Client& client : m_clients) {
            client.send();
            if (client.conversation.next() != Next::Answered) continue;
            if (m_clients.size() > 1) serve_unanswered();
            if (!m_service.stopped()) client.serve_next();
        }
        const bool served = m_service.count() != before;
        if (served && m_clients.size() == 1 && m_service.pacer() == nullptr) serve_alone(m_clients.front());
        m_clients.remove_if([&](const Client& client) {
            m_had_client = m_had_client || (client.ended() && client.conversation.accepted());
            return client.ended();
        });
        return served;
    }

    bool has_client() const { return std::ranges::any_of(m_clients, is_accepted); }
    bool had_client() const { return m_had_client; }

private:
    static bool is_accepted(const Client& client) { return client.conversation.accepted(); }

    void accept() {
        m_acceptor.async_accept([this](const error_code& error, tcp::socket socket) {
            if (error == asio::error::operation_aborted) return;
            if (error) throw boost::system::system_error(error, "cannot accept a client");
            m_clients.emplace_back(std::move(socket), m_service);
            if (m_clients.size() <= most_clients) return accept();
            m_full = true;
        });
    }

    // The oldest connection that is not a client's makes way, or else the newest.
    void make_room() {
        const auto stranger = std::ranges::find_if_not(m_clients, is_accepted);
        if (!stranger->conversation.dismissed()) {
            stranger->conversation.dismiss("a board takes " + std::to_string(most_clients) + " connections");
            stranger->send();
        }
        m_clients.erase(stranger);
        m_full = false;
        accept();
    }

    void wait(std::chrono::milliseconds patience) {
        bool idle = true;
        for (Client& client : m_clients) {
            client.watch();
            idle = idle && client.conversation.next() == Next::Nothing;
        }
        m_context.restart();
        if (idle && m_service.pacer() != nullptr) {
            idle_in_timeline(patience);
        } else if (idle) {
            m_context.run_one_for(patience);
        }
        m_context.poll();
        if (m_full) make_room();
    }

    void idle_in_timeline(std::chrono::milliseconds patience) {
        std::vector<pollfd> wanted{{m_acceptor.native_handle(), POLLIN, 0},
                                   {m_waker.native_handle(), POLLIN, 0}};
        for (Client& client : m_clients) wanted.push_back(client.readiness());
        m_service.pacer()->idle(wanted, patience);
    }

    // Newest first: a parent's earlier requests were served before its child's greeting, so any that are here
    // now came after the child's. Reading the oldest first makes sure that the child's are here too.
    void serve_unanswered() {
        for (Client& client : m_clients) client.receive();
        for (auto client = m_clients.rbegin(); client != m_clients.rend(); ++client) {
            for (int reads = 0; reads < most_reads_in_a_turn && client->conversation.has_input(); ++reads) {
                while (client->conversation.next() == Next::Unanswered && !m_service.stopped()) {
                    client->serve_next();
                }
                if (!client->receive()) break;
            }
        }
    }

    // With nothing to put in order, a request costs one blocking read and one write.
    void serve_alone(Client& client) {
        client.allow_blocking();
        for (int reads = 0; reads < most_reads_in_a_turn && !m_service.stopped();) {
            if (client.conversation.next() != Next::Nothing) {
                client.serve_next();
            } else if (client.receive(0)) {
                ++reads;
            } else {
                break;
            }
        }
    }

    Service& m_service;
    asio::io_context m_context{1};
    tcp::acceptor m_acceptor{m_context};
    asio::posix::stream_descriptor m_waker{m_context};
    std::list<Client> m_clients;
    bool m_full = false;
    bool m_had_client = false;
};

TcpServer::TcpServer(Service& service, std::uint16_t port)
    : m_sockets(std::make_unique<Sockets>(service, port)) {}

TcpServer::~TcpServer() = default;

std::string TcpServer::address() const {
    return m_sockets->address();
}

void TcpServer::wake_on(int descriptor) {
    m_sockets->wake_on(descriptor);
}

bool TcpServer::serve(std::chrono::milliseconds patience) {
    return m_sockets->serve(patience);
}

bool TcpServer::has_client() const {
    return m_sockets->has_client();
}

bool TcpServer::had_client() const {
    return m_sockets->had_client();
}

}  // namespace pintwin::bridge

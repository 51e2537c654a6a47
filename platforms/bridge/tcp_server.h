#pragma once

#include <pintwin/platforms/bridge/service.h>

namespace pintwin::bridge {

/// Carries one firmware's conversations over TCP, and puts the requests of several in order.
///
/// A client that waits for an answer can do nothing else meanwhile. So whatever other connections have sent
/// without waiting came before, and is served first. That keeps processes that run in turn in their order.
class TcpServer {
public:
    /// Listens on loopback. Throws an InputError.
    TcpServer(Service& service, std::uint16_t port);
    ~TcpServer();

    std::string address() const;

    /// Ends one wait in serve() when `descriptor` becomes readable. The server takes it over.
    void wake_on(int descriptor);
    /// Waits up to `patience` for input and serves what there is. Returns whether a request was served.
    bool serve(std::chrono::milliseconds patience);

    /// Whether a client that has greeted the board is still connected.
    bool has_client() const;
    /// Whether one has come and gone without breaking the protocol.
    bool had_client() const;

private:
    class Sockets;
    std::unique_ptr<Sockets> m_sockets;
};

}  // namespace pintwin::bridge

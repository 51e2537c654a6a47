#pragma once

#include <pintwin/client.h>

#include <gtest/gtest.h>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <future>
#include <string>
#include <vector>

#ifndef PINTWIN_COMMAND
#define PINTWIN_COMMAND "pintwin"
#endif

namespace pintwin {

/// A GoogleTest fixture that gives each test a fresh board. A finding fails the test, with pintwin's report.
class BoardTest : public testing::Test {
protected:
    /// `source` is a scenario, a board's file or a built-in name, and `options` are those of `pintwin serve`.
    /// PINTWIN is set too, for code that connects by itself.
    void start_board(const std::string& source, std::vector<std::string> options = {}) {
        ASSERT_EQ(m_output, nullptr) << "this test has started a board already";
        const char* const command = std::getenv("PINTWIN_COMMAND");
        options.insert(options.begin(), {command != nullptr ? command : PINTWIN_COMMAND, "serve", source});
        ASSERT_TRUE(spawn(options)) << "cannot start " << options.front();
        const std::string address = read_until('\n');
        // A full pipe would stop the board.
        m_report = std::async(std::launch::async, [this] { return read_until(EOF); });
        if (pintwin_connect_to(&m_client, address.c_str()) != PINTWIN_OK) {
            kill(m_server, SIGTERM);
            FAIL() << address << "\n" << wait_for_server().report;
        }
        setenv("PINTWIN", address.c_str(), 1);
    }

    pintwin_client* board() { return &m_client; }

    struct Outcome {
        int status;  ///< the command's exit status, or -1
        std::string report;
    };

    /// Ends the run and leaves the verdict to the caller, for a test that expects a finding.
    Outcome finish_board() {
        if (m_output == nullptr) return {-1, "no board is running"};
        // The answer comes once all earlier requests have been served.
        pintwin_time now = 0;
        pintwin_now(&m_client, &now);
        kill(m_server, SIGUSR1);
        pintwin_close(&m_client);
        unsetenv("PINTWIN");
        return wait_for_server();
    }

    // Not in TearDown(), which a fixture that derives from this one may replace.
    ~BoardTest() override {
        if (m_output == nullptr) return;
        const Outcome outcome = finish_board();
        if (outcome.status != 0) ADD_FAILURE() << outcome.report;
    }

private:
    bool spawn(std::vector<std::string>& words) {
        std::vector<char*> arguments(words.size() + 1);
        for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = &words[i].front();
        int ends[2];
        if (pipe2(ends, O_CLOEXEC) != 0) return false;
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
        const int error = posix_spawnp(&m_server, arguments[0], &actions, nullptr, arguments.data(), environ);
        posix_spawn_file_actions_destroy(&actions);
        close(ends[1]);
        m_output = error == 0 ? fdopen(ends[0], "r") : nullptr;
        if (m_output == nullptr) close(ends[0]);
        return m_output != nullptr;
    }

    std::string read_until(int end) {
        std::string text;
        for (int next = 0; (next = std::fgetc(m_output)) != EOF && next != end;)
            text += static_cast<char>(next);
        return text;
    }

    Outcome wait_for_server() {
        Outcome outcome{-1, m_report.get()};
        std::fclose(m_output);
        m_output = nullptr;
        int status = 0;
        if (waitpid(m_server, &status, 0) == m_server && WIFEXITED(status))
            outcome.status = WEXITSTATUS(status);
        return outcome;
    }

    pintwin_client m_client{};
    pid_t m_server = 0;
    std::FILE* m_output = nullptr;
    std::future<std::string> m_report;
};

}  // namespace pintwin

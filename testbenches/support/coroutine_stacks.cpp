// SystemC 2.3.4 tells AddressSanitizer of its switches between stacks, but gives no bounds for the main
// stack, says nothing when a thread ends, and leaves the leak checker blind to what waiting threads hold. The
// results are false reports and a crash at exit. This stands in front of its switch and makes up for all
// three.

#include <dlfcn.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

// From the sanitizers' headers, which a build without them may lack.
extern "C" {
void __sanitizer_start_switch_fiber(void** fake_stack, const void* bottom, std::size_t size);
void __sanitizer_finish_switch_fiber(void* fake_stack, const void** old_bottom, std::size_t* old_size);
void __asan_unpoison_memory_region(const volatile void* begin, std::size_t size);
void __lsan_register_root_region(const void* begin, std::size_t size);
void __lsan_unregister_root_region(const void* begin, std::size_t size);
}

namespace {

struct Stack {
    const void* bottom = nullptr;
    std::size_t size = 0;
};

/// Returns the stack that the sanitizer had in mind until now.
Stack announce(Stack stack) {
    void* fake_stack = nullptr;
    __sanitizer_start_switch_fiber(&fake_stack, stack.bottom, stack.size);
    __sanitizer_finish_switch_fiber(fake_stack, &stack.bottom, &stack.size);
    return stack;
}

/// The stacks of waiting threads, in which the leak checker looks for pointers.
class Roots {
public:
    void add(Stack stack) {
        const std::lock_guard lock(m_mutex);
        m_stacks.push_back(stack);
        __lsan_register_root_region(stack.bottom, stack.size);
    }

    void remove_within(const void* begin, std::size_t size) {
        const std::lock_guard lock(m_mutex);
        std::erase_if(m_stacks, [&](Stack stack) {
            const bool within = address(stack.bottom) - address(begin) < size;
            if (within) __lsan_unregister_root_region(stack.bottom, stack.size);
            return within;
        });
    }

private:
    static std::uintptr_t address(const void* pointer) { return reinterpret_cast<std::uintptr_t>(pointer); }

    std::mutex m_mutex;
    std::vector<Stack> m_stacks;
};

// Never destroyed: memory is still unmapped while the process exits.
Roots& roots() {
    static auto* const all = new Roots;
    return *all;
}

}  // namespace

// sc_core::sc_cor_pkg_qt::yield(sc_cor*), whose header is not installed.
#define SYSTEMC_YIELD "_ZN7sc_core13sc_cor_pkg_qt5yieldEPNS_6sc_corE"
void switch_coroutine(void* package, void* next) asm(SYSTEMC_YIELD);

void switch_coroutine(void* package, void* next) {
    static const auto yield = reinterpret_cast<decltype(&switch_coroutine)>(dlsym(RTLD_NEXT, SYSTEMC_YIELD));
    const Stack own = announce({});
    announce(own);
    roots().add(own);
    yield(package, next);
    roots().remove_within(own.bottom, own.size);
    announce(own);
}

// SystemC unmaps the stack of a thread that has ended. The marks of its frames would stay for the next one,
// and it would stay a root: a fuzzer's thousands of those hold up the leak check for minutes.
extern "C" int munmap(void* begin, std::size_t size) noexcept {
    roots().remove_within(begin, size);
    __asan_unpoison_memory_region(begin, size);
    return static_cast<int>(syscall(SYS_munmap, begin, size));
}

// At each switch, SystemC has the sanitizer throw away the frames with which it would check this.
extern "C" const char* __asan_default_options() {
    return "detect_stack_use_after_return=0";
}

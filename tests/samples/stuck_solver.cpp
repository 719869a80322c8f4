// An IPASIR library that never decides anything, and does all that the interface allows.
// It prints on standard output, and asks whether to stop from a thread of its own. With DEAF it never asks.

#include <cstdio>
#include <cstdlib>
#include <thread>

struct Solver {
    std::thread::id owner = std::this_thread::get_id();
    void *data = nullptr;
    int (*should_stop)(void *) = nullptr;
};

extern "C" {
void *ipasir_init() { return new Solver; }
void ipasir_release(Solver *solver) { delete solver; }
void ipasir_add(Solver *, int) {}
int ipasir_val(Solver *, int literal) { return literal; }

void ipasir_set_terminate(Solver *solver, void *data, int (*should_stop)(void *)) {
    solver->data = data;
    solver->should_stop = should_stop;
}

int ipasir_solve(Solver *solver) {
    if (std::this_thread::get_id() != solver->owner) std::abort();
    std::puts("c solving");
    std::fflush(stdout);
    std::thread([solver] {
#ifdef DEAF
        for (;;) std::this_thread::sleep_for(std::chrono::seconds(1));
#endif
        while (!solver->should_stop(solver->data)) std::this_thread::yield();
    }).join();
    return 0;
}
}

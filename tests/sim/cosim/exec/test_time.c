/* Waits and timers under `bqsim exec`. In real time, the waits would outlast the test's patience.
 */
#include "tests/sim/cosim/exec/runs.h"

TEST(timed_waits_take_simulated_time)
{
    expect_output(run_specimen("lock_waits"), "..........");
    expect_output(run_specimen("kernel_waits"), ".......");
}

TEST(the_waits_of_cpp_take_simulated_time)
{
    scratch_file("waits.cpp", "#include <cstdio>\n#include <future>\n#include <semaphore>\n"
                              "using namespace std::chrono;\n"
                              "int main() {\n"
                              "  auto start = steady_clock::now();\n"
                              "  auto at = [&] { printf(\"%d \", "
                              "(int)round<hours>(steady_clock::now() - start).count()); };\n"
                              "  auto late = std::async([] { std::this_thread::sleep_for(5h); });\n"
                              "  late.wait_for(1h); at();\n"
                              "  late.wait_until(system_clock::now() + 1h); at();\n"
                              "  (void)std::binary_semaphore(0).try_acquire_for(1h); at();\n"
                              "  late.wait_for(9h); at();\n"
                              "}\n");
    expect_output(shell("c++ -std=c++20 -pthread waits.cpp -o waits"), "");
    expect_output(run_script("", "./waits", ""), "1 2 3 5 ");
}

/* The texts are what the specimen prints on Linux 6.18, without bqsim. */
TEST(timers_signal_as_the_kernels_do)
{
    expect_output(run_specimen("timer_signals"),
                  "handler 1: 1 call, timer 1, value 7, overrun 4 4\n"
                  "sigwaitinfo: overrun 2\n"
                  "signalfd: 128 bytes, overrun 3\n"
                  "to a thread: 1\n"
                  "in threads: 30\n"
                  "silent: 2 0\n"
                  "ualarm: -1, kernel 1\n"
                  "alarm: 2 3 1");
    expect_output(run_specimen("timer_files"), "1 3 1 1 40 1 1");
}

TEST(expiries_that_nobody_heeds_are_counted_at_once)
{
    expect_output(run_specimen("unheeded_timers"), "86400000 86399999");
}

TEST(a_wait_that_was_left_does_not_end_the_next)
{
    expect_output(run_specimen("left_waits"), ".");
}

TEST(the_limit_on_timers_is_a_message)
{
    expect_output(run_specimen("many_timers 8191"), "0");
    expect_failure(run_specimen("many_timers 8192"), 1, "more than the limit of 8192 timers");
    expect_output(run_specimen("closed_timer_files 8300"), "0");
}

TEST(hundreds_of_threads_can_want_the_bus_at_once)
{
    expect_output(run_specimen("many_readers 300"), "300");
}

TEST(time_waits_for_any_of_many_threads)
{
    expect_output(run_specimen("many_waiters 80"), "100");
}

TEST_MAIN()

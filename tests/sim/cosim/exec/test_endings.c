/* Runs of `bqsim exec` that must not pass, because the program was not simulated to its end. */
#include <elf.h>
#include <string.h>
#include <sys/stat.h>

#include "tests/sim/cosim/exec/runs.h"

static void expect_refusal(const char *program, const char *message)
{
    expect_failure(run_script("", program, ""), 1, message);
    expect_failure(run_script("", "sh", text_of("%s; true", program)), 1, message);
    expect_failure(run_script("", "sh", text_of("%s &", program)), 1, message);
}

static void compile(const char *name, const char *options, const char *more)
{
    scratch_file("main.c", text_of("%s\nint main(void) { return 0; }\n", more));
    expect_output(shell("cc main.c %s -o %s", options, name), "");
}

TEST(a_static_program_is_refused)
{
    compile("static", "-static", "");
    expect_refusal("./static", "./static is statically linked");
    chmod(scratch_file("wrapper", "#! ./static -x\n"), S_IRWXU);
    expect_refusal("./wrapper", "./static is statically linked");
}

TEST(a_32_bit_program_is_refused)
{
    const Elf32_Ehdr headers[2] = {
        {.e_ident = {ELFMAG0, 'E', 'L', 'F', ELFCLASS32, ELFDATA2LSB, EV_CURRENT},
         .e_type = ET_EXEC,
         .e_machine = EM_386}};
    chmod(scratch_bytes("narrow", headers, sizeof headers), S_IRWXU);
    expect_refusal("./narrow", "./narrow is a 32-bit program");
}

/* Go's linker makes this section. Linked dynamically, such a program would reach the real buses. */
TEST_ON(a_go_program_is_refused_and_not_told_to_link_dynamically, "", "-static")
{
    compile("go", *state, "__attribute__((section(\".go.buildinfo\"))) char info[32] = {1};");
    expect_refusal("./go", "./go is a Go program");
    assert_null(strstr(run_script("", "./go", "").err, "dynamically"));
}

TEST(a_child_without_the_library_never_starts)
{
    expect_refusal("env -i /bin/touch started", "env started it without bqsim's LD_PRELOAD");
    expect_refusal("env LD_PRELOAD=libm.so.6 touch started", "without bqsim's LD_PRELOAD");
    expect_refusal("env -u BQSIM_EXEC touch started", "without bqsim's BQSIM_EXEC");
    expect_failure(
        run_script("", "/usr/bin/python3",
                   "import subprocess; subprocess.run(['/bin/touch', 'started'], env={})"),
        1, "would have run outside the simulation");
    assert_int_not_equal(shell("test -e started").status, 0);
}

TEST(a_child_that_cannot_reach_the_channel_fails_the_run)
{
    expect_failure(run_script("", "sh", "rm $BQSIM_EXEC/channel; /bin/true; true"), 1,
                   "true cannot reach the simulation");
}

TEST(direct_system_calls_are_stopped)
{
    expect_failure(run_specimen("direct_open"), 1, "tried to open /dev/i2c-1 by a system call");
    expect_failure(run_specimen("direct_look"), 1, "tried to reach a bus by a system call");
    expect_failure(run_specimen("direct_ioctl"), 1, "sent an I2C request to the kernel");
    expect_failure(run_specimen("direct_sleep"), 1, "tried to sleep by a system call");
}

TEST(what_stays_inside_is_let_through)
{
    expect_output(run_specimen("harmless_calls"), "1 1 1");
    expect_output(
        run_script("", "sh -e",
                   "LD_PRELOAD=\"libm.so.6 $LD_PRELOAD\" /bin/echo added\n"
                   "env -i ./absent 2>/dev/null || echo absent\n"
                   "/usr/bin/ld.so /bin/echo 1\n"
                   "/usr/bin/python3 -c 'import ctypes.util as u; print(u.find_library(\"c\"))'\n"),
        "added\nabsent\n1\nlibc.so.6\n");
}

/* It takes 10 s, nearly all of it idle. */
TEST(an_abandoned_program_fails_the_run)
{
    expect_failure(
        run_script("--set duration=1h -o stuck </dev/null", "sh", "mkfifo never; read line <never"),
        1, "sh was abandoned");
    assert_contains(file_text(scratch_path("stuck/report.json")), "\"passed\": false");
}

TEST(an_expectation_that_the_program_cut_off_fails_the_run)
{
    expect_failure(run_beside("- wait: 10 s\n- expect: time > 9 s\n", "", "sh", "sleep 9"), 1,
                   "time > 9 s");
    expect_output(run_beside("- wait: 10 s\n- expect: time > 9 s\n", "", "sh", "sleep 10"), "");
}

TEST_MAIN()

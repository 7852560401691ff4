/* `bqsim exec`, with Debian's i2c-tools, shells and Python as its programs. */
#include <string.h>

#include "tests/sim/cosim/exec/runs.h"

static void expect_python(const char *steps, const char *text, const char *out)
{
    const char *start = "import errno, fcntl, os, select, signal, threading, time\n"
                        "from smbus2 import SMBus, i2c_msg\n"
                        "def error(call, *arguments):\n"
                        "    try: call(*arguments)\n"
                        "    except OSError as e: print(errno.errorcode[e.errno])\n"
                        "time.sleep(5)\n"
                        "start = time.monotonic()\n"
                        "def at(): print(round(time.monotonic() - start))\n";
    expect_output(run_beside(steps, "", "/usr/bin/python3", text_of("%s%s", start, text)), out);
}

TEST(i2c_tools_reach_the_gauge)
{
    expect_output(
        run_script("--bus 3 --strict", "sh -e",
                   "sleep 5; test -c /dev/i2c-3; test -w /dev/i2c/3; test ! -e /dev/i2c-1\n"
                   "i2cdetect -l | cut -f 1\n"
                   "i2cdetect -y 3 | grep -ow 55\n"
                   "i2cset -y 3 0x55 0 1; i2cset -y 3 0x55 1 0; i2cget -y 3 0x55 0 w\n"
                   "i2ctransfer -y 3 w1@0x55 0 r2\n"
                   "i2cdump -y -r 0-1 3 0x55 b | grep -o '00: .. ..'\n"),
        "i2c-3\n55\n0x0500\n0x00 0x05\n00: 00 05\n");
}

TEST(the_device_fails_as_the_kernels_does)
{
    expect_python("",
                  "bus = SMBus(1)\n"
                  "error(bus.read_byte_data, 0x56, 0)\n"
                  "error(fcntl.ioctl, bus.fd, 0x703, 0x80)\n"
                  "error(fcntl.ioctl, bus.fd, 0x7FF, 0)\n"
                  "error(bus.i2c_rdwr, *[i2c_msg.read(0x55, 1)] * 43)\n"
                  "error(bus.i2c_rdwr, i2c_msg.read(0x55, 8193))\n"
                  "error(os.lseek, bus.fd, 0, 0)\n"
                  "error(os.write, os.open('/dev/i2c-1', os.O_RDONLY), b'0')\n"
                  "error(bus.read_block_data, 0x55, 2)\n"
                  "bus.write_byte_data(0x55, 2, 1); bus.write_byte_data(0x55, 3, 7)\n"
                  "print(bus.read_block_data(0x55, 2), bus.read_i2c_block_data(0x55, 2, 2))\n"
                  "print(hex(bus.process_call(0x55, 0, 1)), bus.block_process_call(0x55, 0, [0]))\n"
                  "fcntl.ioctl(bus.fd, 0x704, 1); error(bus.read_byte, 0x155)\n"
                  "fcntl.ioctl(bus.fd, 0x704, 0); error(bus.read_byte, 0x156)\n"
                  "bus.pec = 1\n"
                  "error(bus.read_byte_data, 0x55, 2)\n",
                  "ENXIO\nEINVAL\nENOTTY\nEINVAL\nEINVAL\nESPIPE\nEBADF\nEPROTO\n[7] [1, 7]\n"
                  "0x701 [7]\nEAFNOSUPPORT\nEINVAL\nEBADMSG\n");
}

/* The program reads 5 s into each fault. Request 0x701 is I2C_RETRIES, and 0x702 I2C_TIMEOUT. */
TEST(bus_faults_have_the_kernels_codes)
{
    expect_python("- fault: {kind: nack, register: Voltage, count: 1}\n"
                  "- wait: 10 s\n"
                  "- fault: {kind: stuck-low, line: SDA, for: 9 s}\n"
                  "- wait: 10 s\n"
                  "- fault: {kind: stuck-low, line: SCL, for: 9 s}\n"
                  "- wait: 10 s\n"
                  "- fault: {kind: stretch, time: 1.1 s, count: 1}\n"
                  "- wait: 10 s\n"
                  "- repeat:\n"
                  "    times: 2\n"
                  "    steps:\n"
                  "    - fault: {kind: stretch, time: 0.9 s, count: 1}\n"
                  "    - wait: 5.5 s\n"
                  "    - fault: {kind: stuck-low, line: SDA, for: 1 s}\n"
                  "    - wait: 4.5 s\n"
                  "- fault: {kind: stretch, time: 95 ms}\n",
                  "bus = SMBus(1)\n"
                  "def read():\n"
                  "    error(lambda: print(bus.read_word_data(0x55, 8)))\n"
                  "    time.sleep(10 - (time.monotonic() - start) % 10)\n"
                  "for fault in range(5): read()\n"
                  "fcntl.ioctl(bus.fd, 0x701, 1); read()\n"
                  "fcntl.ioctl(bus.fd, 0x702, 9); read()\n"
                  "fcntl.ioctl(bus.fd, 0x702, 10); read()\n",
                  "EIO\nEBUSY\nEBUSY\nETIMEDOUT\nEAGAIN\nEBUSY\nETIMEDOUT\n3800\n");
}

TEST(steps_run_alongside_and_end_with_the_program)
{
    expect_output(run_beside("- wait: 1 min\n"
                             "- expect: AtRate == 7\n"
                             "- set: {voltage: 3.584 V}\n"
                             "- wait: 1 h\n"
                             "- rest: 1 h\n",
                             "-o out --json --junit out.xml", "sh -e",
                             "sleep 5; i2cset -y 1 0x55 2 7; sleep 95; i2cget -y 1 0x55 8 w\n"),
                  "0x0e00\n");
    assert_contains(file_text(scratch_path("out/report.json")), "\"simulated_s\": 100.0");
    assert_contains(file_text(scratch_path("out.xml")), "failures=\"0\"");
    assert_contains(file_text(scratch_path("out.xml")), "AtRate == 7");
    expect_failure(run_beside("- expect: AtRate == 7\n", "", "sh", "sleep 1"), 1, "AtRate = 0");
}

TEST(a_broken_rule_fails_a_strict_run)
{
    const char *script = "i2cget -y 1 0x55 8; true";
    assert_int_equal(run_script("", "sh", script).status, 0);
    expect_failure(run_script("--strict", "sh", script), 1, "host.too-early");
}

TEST(runs_repeat_exactly)
{
    const char *script = "for i in 1 2 3; do sleep 60; i2cget -y 1 0x55 8 w; done\n";
    struct command_result first = run_script("--set chip.tolerance=random -o one", "sh", script);
    assert_int_equal(first.status, 0);
    expect_output(run_script("--set chip.tolerance=random -o two", "sh", script), first.out);
    expect_output(shell("diff -r -I wall_s one two"), "");
}

TEST(an_interrupt_ends_the_program_and_keeps_the_results)
{
    expect_failure(run_script("-o stopped", "sh",
                              "sleep 1d & echo $! >child; sleep 100; kill -INT $PPID; wait\n"),
                   1, "interrupted");
    assert_contains(file_text(scratch_path("stopped/report.json")), "\"passed\": false");
    assert_int_not_equal(shell("kill -0 $(cat child)").status, 0);
}

TEST(copies_of_a_descriptor_share_its_address)
{
    expect_python("",
                  "first = os.open('/dev/i2c-1', os.O_RDWR); os.dup2(first, 0)\n"
                  "if os.fork() == 0: fcntl.ioctl(first, 0x703, 0x55); os._exit(0)\n"
                  "os.wait(); os.write(0, b'\\2A'); os.write(0, b'\\2')\n"
                  "os.execlp('dd', 'dd', 'bs=1', 'count=1', 'status=none')\n",
                  "A");
}

TEST(processes_wake_in_order)
{
    expect_output(run_script("", "bash",
                             "(sleep 2h; echo c) & (sleep 10; echo a; sleep 1h; echo b) & wait\n"
                             "timeout 60 sleep 1d; echo $? $SECONDS\n"
                             "timeout 60 sleep 30; echo $? $SECONDS\n"
                             "read -t 100 < <(sleep 1d); echo $SECONDS\n"),
                  "a\nb\nc\n124 7260\n0 7290\n7390\n");
}

TEST(waits_and_polling_loops_take_virtual_time)
{
    expect_python("",
                  "done = threading.Event()\n"
                  "threading.Thread(target=lambda: (time.sleep(500), done.set())).start()\n"
                  "done.wait(100); at(); done.wait(1000); at()\n"
                  "select.select([os.pipe()[0]], [], [], 100); at()\n"
                  "select.poll().poll(100000); at(); select.epoll().poll(100); at()\n"
                  "signal.signal(signal.SIGALRM, lambda *_: at()); signal.alarm(50)\n"
                  "time.sleep(100); at()\n"
                  "end = time.time() + 10\n"
                  "while time.time() < end: pass\n"
                  "at()\n",
                  "100\n500\n600\n700\n800\n850\n900\n910\n");
}

TEST(duration_ends_the_program_and_its_children)
{
    expect_output(run_script("--set duration=150s", "sh",
                             "sleep 1d & echo $! >child; while sleep 60; do echo tick; done\n"),
                  "tick\ntick\n");
    assert_int_not_equal(shell("kill -0 $(cat child)").status, 0);
}

TEST(a_program_that_fails_fails_the_run)
{
    expect_failure(run_script("", "sh", "exit 3"), 1, "sh exited with status 3");
    expect_failure(run_script("", "sh", "kill $$"), 1, "killed by signal 15");
    expect_failure(run_script("", "sh", "i2cget -y 2 0x55 0"), 1, "try --bus 2");
    expect_failure(run_script("", "./absent", ""), 1, "cannot start ./absent");
    expect_failure(run_script("", "ldconfig -p", ""), 1, "statically linked");
    expect_failure(run_script("--set chip.part=bq27000", "sh", ""), 2, "talks HDQ");
}

TEST(steps_hear_the_programs_output_when_it_is_printed)
{
    expect_python("- wait: {until: 'contains(host.output, \"two\")'}\n"
                  "- expect: 15 s <= time < 15.1 s and not contains(host.output, \"three\")\n",
                  "for word in 'one', 'two', 'three': time.sleep(5); print(word)\n",
                  "one\ntwo\nthree\n");
    expect_failure(run_beside("- wait: 1 s\n- expect: contains(host.output, \"pong\")\n", "", "sh",
                              "echo ping; sleep 2"),
                   1, "the host last printed \"ping\"");
}

TEST(the_bus_is_in_listings)
{
    expect_output(
        run_script(
            "--bus 7", "sh -e",
            "ls /dev | grep i2c; echo /dev/i2c* /sys/bus/i2c*/devices/* /sys/class/i2c*/*\n"
            "ls -l /dev | grep -c '^c.* 89, *7 .* i2c-7$'; find /dev -maxdepth 1 -name 'i2c*'\n"
            "cd /sys/bus/i2c/devices; cat i2c-7/name i2c-7/i2c-dev/i2c-7/dev\n"),
        "i2c-7\n/dev/i2c-7 /sys/bus/i2c/devices/i2c-7 /sys/class/i2c-adapter/i2c-7 "
        "/sys/class/i2c-dev/i2c-7\n1\n/dev/i2c-7\nbqsim\n89:7\n");
    expect_python(
        "",
        "import glob, pathlib\n"
        "print(*glob.glob('/dev/i2c-*'), *pathlib.Path('/sys/bus/i2c/devices').iterdir())\n"
        "folder = os.open('/dev', os.O_RDONLY)\n"
        "print([os.listdir(folder).count('i2c-1') for again in range(2)])\n",
        "/dev/i2c-1 /sys/bus/i2c/devices/i2c-1\n[1, 1]\n");
    expect_output(run_script("", "bash", "realpath /dev/./i2c-1 /sys/bus/i2c/devices/i2c-1/."),
                  "/dev/i2c-1\n/sys/bus/i2c/devices/i2c-1\n");
    expect_output(run_specimen("listings"), "/dev/i2c-1 /sys/bus/i2c/devices/i2c-1/name i2c-1");
}

TEST(the_program_starts_at_host_start)
{
    struct command_result result =
        run_script("--strict --set host.start=ready", "sh", "i2cget -y 1 0x55 2 w");
    expect_output(result, "0x0000\n");
    assert_null(strstr(result.err, "host.no-traffic"));
}

TEST(what_the_run_left_out_is_in_its_advice)
{
    assert_contains(run_script("", "sh", "sleep 5").err, "host.no-traffic");
    assert_contains(run_script("", "sh", "sleep 5 &").err, "host.left-running");
    assert_contains(
        run_script("", "sh", "(sleep 0.1; kill -USR1 $$) & trap exit USR1; while :; do :; done")
            .err,
        "host.real-time");
    assert_null(strstr(run_script("", "sh", "sleep 5 & wait").err, "host.left-running"));
    assert_contains(run_script("--set chip.part=bq27542-g1 --set bus.speed=400kHz", "sh",
                               "sleep 5; i2cdump -y -r 2-3 1 0x55 b")
                        .err,
                    "host.gap-inserted");
}

TEST_MAIN()

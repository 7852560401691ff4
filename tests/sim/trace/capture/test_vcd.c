#include <stdio.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/names/part_names.h"
#include "sim/base/support/buffer.h"
#include "sim/trace/capture/capture.h"
#include "sim/trace/format/cursor.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#define NS "$timescale 1 ns $end\n"
#define BODY "$enddefinitions $end\n"
#define I2C_WIRES "$var wire 1 c SCL $end $var wire 1 d SDA $end\n"
#define I2C NS I2C_WIRES BODY
#define HDQ_WIRE "$var wire 1 q HDQ $end\n"
#define OPTIONS(...) ((struct capture_options){.noise_ns = -1, __VA_ARGS__})
#define DEFAULTS OPTIONS(.part = NULL)

static const struct part *part(const char *name)
{
    struct error error;
    return find_part(name, (struct location){0}, &error);
}

/* The first levels, each edge and the end: "CD d100 c200 .300", in capitals if high. Or the error.
 */
static const char *edges_of(const char *path, struct capture_options options)
{
    static const char letters[2][LINE_COUNT + 1] = {"cdq", "CDQ"};
    static char text[1 << 16];
    struct buffer buffer = BUFFER_OVER(text);
    struct error error;
    struct capture *capture = capture_open(path, &options, &error);
    if (!capture)
        return text_of("%s", error.text);
    const struct capture_info *info = capture_info(capture);
    for (enum line line = 0; line < LINE_COUNT; line++)
        if ((line == LINE_HDQ) == (info->bus == BUS_HDQ))
            buffer_add(&buffer, "%c", letters[info->first_levels >> line & 1][line]);
    struct capture_edge edge;
    enum capture_result result;
    while ((result = capture_next(capture, &edge, &error)) == CAPTURE_EDGE)
        buffer_add(&buffer, " %c%lld", letters[edge.high][edge.line], (long long)edge.time_ns);
    if (result == CAPTURE_END)
        buffer_add(&buffer, " .%lld%s", (long long)edge.time_ns, info->cut_off ? " cut" : "");
    capture_close(capture);
    assert_false(buffer.full);
    return text_of("%s", result == CAPTURE_END ? text : error.text);
}

static const char *edges(const char *vcd)
{
    return edges_of(scratch_file("a.vcd", vcd), DEFAULTS);
}

/* The description, or the error. */
static const char *choice(const char *vcd, struct capture_options options)
{
    struct error error;
    struct capture *capture = capture_open(scratch_file("a.vcd", vcd), &options, &error);
    const char *text = text_of("%s", capture ? capture_info(capture)->description : error.text);
    capture_close(capture);
    return text;
}

/* A header whose wires have the identifiers a, b, c... */
static const char *header(const char *names)
{
    const char *text = NS;
    for (char id = 'a'; *names; id++) {
        int length = (int)strcspn(names, ",");
        text = text_of("%s$var wire 1 %c %.*s $end\n", text, id, length, names);
        names += length + (names[length] == ',');
    }
    return text_of("%s" BODY, text);
}

/* An address byte at 100 kHz that is acknowledged. */
static const char *i2c_traffic(long at, char scl, char sda)
{
    const char *text = text_of("#%ld 1%c 1%c\n#%ld 0%c\n", at, scl, sda, at + 5000, sda);
    for (int bit = 9; bit >= 0; bit--) {
        at += 10000;
        text = text_of("%s#%ld 0%c\n#%ld %d%c\n#%ld 1%c\n", text, at, scl, at + 1000,
                       0xAA << 2 >> bit & 1, sda, at + 5000, scl);
    }
    return text_of("%s#%ld 1%c\n", text, at + 10000, sda);
}

/* A break and two bytes. */
static const char *hdq_traffic(long at, char hdq)
{
    const char *text = text_of("#%ld 0%c\n#%ld 1%c\n", at + 1000, hdq, at + 201000, hdq);
    for (int bit = 0; bit < 16; bit++) {
        at += 250000;
        text = text_of("%s#%ld 0%c\n#%ld 1%c\n", text, at, hdq, at + (bit % 3 ? 110000 : 500), hdq);
    }
    return text;
}

TEST(timescales)
{
    static const char *const cases[][3] = {
        {"1 s", "3", "3000000000"},     {"10ms", "7", "70000000"},
        {"\n100\nus\n", "2", "200000"}, {"1 µs", "5", "5000"},
        {"1.0 NS", "900", "900"},       {"100 ps", "12346", "1235"},
        {"41666 ps", "1000", "41666"},  {"1 fs", "9000000000000000000", "9000000000000"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(edges(text_of("$timescale %s $end " HDQ_WIRE BODY "#0 1q #%s 0q\n",
                                          cases[i][0], cases[i][1])),
                            text_of("Q q%s .%s", cases[i][2], cases[i][2]));
    assert_string_equal(edges(I2C "#-2000 1c 1d #-1000 0d #500 0c\n"), "CD d1000 c2500 .2500");
    assert_string_equal(edges(I2C "#7000 0c 1d #8000 1c\n"), "cD C8000 .8000");
}

TEST(simulators_values)
{
    assert_string_equal(
        edges("$date\n today\n$end\n$comment $var in a comment $end\n" NS
              "$scope module tb $end $var real 64 r1 volts $end $var string 1 s state $end\n"
              "$var reg 80 # wide [79:0] $end $var tri1 1 $ scl $end $var wire 1 #1 sda $end\n"
              "$scope module dut $end $var wire 1 $ clock $end $upscope $end $upscope $end\n" BODY
              "$dumpvars x$ U#1 bx # r0 r1 sidle s $end\n"
              "#1000 L#1 r1.5e-3 r1 $comment #5 0$ $end\n#2000 b0\n$\n#3000 H#1 b10z #\n"
              "#4000 $dumpoff x$ x#1 $end #5000 $dumpon 0$ 0#1 $end #6000 z$ W#1 #7000\n"),
        "CD d1000 c2000 D3000 d5000 C6000 .7000");
}

TEST(bits_of_vectors)
{
    const char *path =
        scratch_file("v.vcd", NS "$var wire 4 a down [5:2] $end $var wire 3 b up[0:2] $end\n"
                                 "$var wire 1 c split [1] $end\n" BODY
                                 "#0 bz a b111 b 1c #1000 b1 a b100 b #2000 b1000 a 0c\n");
    assert_string_equal(edges_of(path, OPTIONS(.wires = {"down[5]", "down [2]"})),
                        "CD c1000 d2000 C2000 .2000");
    assert_string_equal(edges_of(path, OPTIONS(.wires = {"split[1]", "up[2]"})),
                        "CD d1000 c2000 .2000");
    assert_contains(edges_of(path, OPTIONS(.wires = {"down[1]"})), "from down[2] to down[5]");
    assert_contains(edges_of(path, OPTIONS(.wires = {"up"})), "name one bit of up");
}

TEST(noise_is_dropped_and_order_kept)
{
    assert_string_equal(edges(I2C "#0 1c 1d #1000 0c #1250 1c #2000 0c #2251 1c\n"),
                        "CD c2000 C2251 .2251");
    assert_string_equal(edges(I2C "#0 1c 1d #1000 0c 1c 0d #1200 0d\n"), "CD d1000 .1200");
    assert_string_equal(edges(I2C "#0 0c 1d #1000 0d #1100 1c #2000\n"), "cD d1000 C1100 .2000");
    /* SDA follows the clock's fall at once, and makes it ring. */
    assert_string_equal(edges(I2C "#0 1c 1d #1000 0c #1050 0d #1100 1c #1200 0c #2000\n"),
                        "CD c1000 d1050 .2000");
    const char *path = scratch_file("n.vcd", I2C "#0 1c 1d #10 0c #11 1c #20 0d 1d\n");
    assert_string_equal(edges_of(path, (struct capture_options){0}), "CD c10 C11 .20");
}

TEST(data_moves_while_the_clock_is_low)
{
    assert_string_equal(edges(I2C "#0 1c 1d #1000 0d 0c #2000 1c 1d\n"),
                        "CD c1000 d1000 D2000 C2000 .2000");
}

TEST(a_file_cut_anywhere_gives_its_intact_part)
{
    const char *head = NS I2C_WIRES "$var wire 8 cc other $end\n" BODY;
    const char *body = "#0 1c 1d\n#1000 0d\n$comment x $end #2000 b0 cc r1 cc\n#3000 1d\n";
    for (int length = 0; body[length]; length++) {
        const char *text = edges(text_of("%s%.*s", head, length, body));
        assert_contains(text, length < 17 ? "CD ." : "CD d1000 ");
        assert_null(strstr(text, " c2000"));
    }
    assert_string_equal(edges(I2C "#0 1c 1d #1000 0d #20"), "CD d1000 .1000 cut");
    assert_string_equal(edges(I2C "#0 1c 1d #1000 0d"), "CD d1000 .1000");
}

TEST(encodings)
{
    scratch_file("plain.vcd", I2C "#0 1c 1d\n#1000 0d\n");
    assert_int_equal(shell("sed 's/$/\\r/' plain.vcd | iconv -t UTF-16 > wide.vcd").status, 0);
    assert_string_equal(edges_of(scratch_path("wide.vcd"), DEFAULTS), "CD d1000 .1000");
    assert_string_equal(edges("\xEF\xBB\xBF" I2C "#0 1c 1d\n"), "CD .0");
}

TEST(bad_files)
{
    static const char *const cases[][2] = {
        {"", "a.vcd: the file is empty"},
        {"Sample,SCL\n0,1\n", "a.vcd: not a VCD file"},
        {I2C_WIRES BODY, "a.vcd:2: the header has no timescale"},
        {"$timescale 3 weeks $end", "a.vcd:1: '3 weeks' is not a timescale"},
        {NS "$var wire 1 c", "a.vcd:2: this command has no $end"},
        {NS "$var wire 1 e E\n" I2C_WIRES, "a.vcd:2: this command has no $end"},
        {NS "$var wire one c SCL $end", "a.vcd:2: expected a type, a width"},
        {NS I2C_WIRES, "before $enddefinitions"},
        {NS I2C_WIRES "#0 1c\n", "a.vcd:3: expected a command"},
        {I2C "#9 1c\n#8\n", "a.vcd:5: time runs backwards, from #9 to #8"},
        {I2C "#1e3\n", "a.vcd:4: '#1e3' is not a time"},
        {I2C "#99999999999999999999\n", "past the limit"},
        {I2C "#0 1e\n", "a.vcd:4: no $var declares the identifier 'e'"},
        {I2C "#0 2c\n", "a.vcd:4: '2c' is neither"},
        {I2C "#0 b12 c\n", "'b12' is neither"},
        {I2C "#0 1c\n" I2C, "a.vcd:5: $timescale comes after $enddefinitions"},
        {NS BODY, "it has no wires"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(edges(cases[i][0]), cases[i][1]);
    const char *deep = NS;
    for (int i = 0; i < 129; i++)
        deep = text_of("%s$scope module m $end\n", deep);
    assert_contains(edges(deep), "a.vcd:130: scopes nest deeper than the limit of 128");
    assert_contains(edges(text_of(NS "$var wire 1 c %01024d $end", 0)), "limit of 1023 bytes");
    scratch_file("wide.vcd", text_of(NS "$scope module %01000d $end\n", 0));
    shell("yes '$var wire 1 c a $end' | head -n 140000 >>wide.vcd");
    assert_contains(edges_of(scratch_path("wide.vcd"), (struct capture_options){0}),
                    "limit of 128 MiB");
}

TEST(wires_by_name)
{
    static const char *const cases[][2] = {
        {"sda,Scl", "SCL = Scl, SDA = sda;"},
        {"clk,data,scl_oe,sda_oe,i2c_scl,I2C1SDA", "SCL = i2c_scl, SDA = I2C1SDA;"},
        {"SCK,DATA,CS", "SCL = SCK, SDA = DATA;"},
        {"FLAGS_VDQ,dq", "HDQ = dq;"},
        {"HDQIntEn,gauge_hdq", "HDQ = gauge_hdq;"},
        {"D0,D1", "choose with --scl NAME --sda NAME or --hdq NAME; its wires are D0, D1"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(choice(header(cases[i][0]), DEFAULTS), cases[i][1]);
    assert_contains(choice(header("D0"), OPTIONS(.part = part("bq27000"))), "HDQ = D0;");
    assert_contains(choice(header("SCL,SDA,HDQ"), OPTIONS(.part = part("bq27000"))), "HDQ = HDQ;");
    assert_contains(choice(I2C, OPTIONS(.part = part("bq27000"))), "bq27000 has no I2C port");
}

TEST(wires_as_told)
{
    const char *vcd = NS "$scope module tb $end\n"
                         "$scope module a $end $var wire 1 a scl $end $upscope $end\n"
                         "$scope module b $end $var wire 1 b scl $end $upscope $end\n"
                         "$var wire 1 c Channel 1 $end $var real 1 r v $end $upscope $end\n" BODY;
    assert_contains(choice(vcd, OPTIONS(.wires = {"B.scl", "channel_1"})),
                    "SCL = tb.b.scl, SDA = tb.Channel 1;");
    assert_contains(choice(vcd, OPTIONS(.wires = {"scl"})), "could be tb.a.scl or tb.b.scl");
    assert_contains(choice(vcd, OPTIONS(.wires = {"Chanel 1"})), "did you mean 'Channel 1'?");
    assert_contains(choice(vcd, OPTIONS(.wires = {"v"})), "not a wire");
    assert_contains(choice(vcd, OPTIONS(.wires = {"a.scl", "tb.a.scl"})), "the same wire");
    assert_contains(choice(vcd, OPTIONS(.wires = {"a.scl", NULL, "b.scl"})), "cannot go with");
}

TEST(wires_by_traffic)
{
    const char *four = header("D0,D1,D2,D3"), *i2c = i2c_traffic(0, 'c', 'a');
    assert_contains(choice(text_of("%s%s", four, i2c), DEFAULTS), "SCL = D2, SDA = D0, judging");
    const char *hdq = text_of("%s#0 1b\n%s", four, hdq_traffic(0, 'b'));
    assert_contains(choice(hdq, DEFAULTS), "HDQ = D1, judging");
    assert_contains(choice(hdq, OPTIONS(.part = part("bq27500"))), "has no HDQ port");
    const char *two = text_of("%s%s%s", four, i2c, i2c_traffic(200000, 'b', 'd'));
    assert_contains(choice(two, DEFAULTS), "could be (SCL = D1, SDA = D3) or (SCL = D2, SDA = D0)");
    assert_contains(choice(two, OPTIONS(.wires = {"D1"})), "SDA = D3");
    /* Names that mislead, or that fit an idle bus too. */
    assert_contains(choice(text_of("%s%s", header("p,clk,q,data"), i2c), DEFAULTS), "SCL = q");
    assert_contains(choice(text_of("%s%s", header("sda1,scl0,scl1,sda0"), i2c), DEFAULTS),
                    "SCL = scl1, SDA = sda1");
    assert_contains(
        choice(text_of("%s%s", header("SCL,SDA,my_hdq"), hdq_traffic(0, 'c')), DEFAULTS), "my_hdq");
}

TEST(what_sigrok_writes)
{
    if (shell("command -v sigrok-cli").status != 0)
        skip();
    const char *vcd = text_of("%s%s#200000\n", header("D0,D1"), i2c_traffic(0, 'b', 'a'));
    const char *expected = edges(vcd);
    assert_contains(expected, "CD d5000 c10000 D11000 C15000");
    assert_string_equal(edges(shell("sigrok-cli -I vcd:downsample=250 -i a.vcd -O vcd").out),
                        expected);
    const char *demo = shell("sigrok-cli -d demo -c samplerate=24m --samples 9 -C D0 -O vcd").out;
    assert_contains(choice(demo, OPTIONS(.part = part("bq27000"))), "resolution 42 ns");
    const char *mixed = shell("sigrok-cli -d demo --samples 9 -C D0,A0 -O vcd").out;
    assert_contains(edges_of(scratch_file("m.vcd", mixed), OPTIONS(.wires[LINE_HDQ] = "D0")),
                    " .45000");
}

TEST(a_measured_capture_without_its_names)
{
    const char *path = data_path("bq27500-captures/read-registers.vcd");
    assert_contains(choice(shell("sed 's/ SCL / 1 /; s/ SDA / 0 /' '%s'", path).out, DEFAULTS),
                    "SCL = i2c.1, SDA = i2c.0, judging");
}

TEST(a_trace_has_the_edges_the_span_and_the_broken_rules)
{
    /* Ticks of 100 ps make the clock 1 MHz. */
    const char *path =
        scratch_file("fast.vcd", text_of("$timescale 100 ps $end " I2C_WIRES BODY "%s#900000\n",
                                         i2c_traffic(10000, 'c', 'd')));
    const struct part *parts[] = {NULL, part("bq27500")};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        struct error error;
        const char *trace_path = scratch_path("trace");
        assert_true(capture_to_trace(path, &OPTIONS(.part = parts[i]), trace_path, &error));
        struct trace *trace = trace_open(trace_path, &error);
        assert_non_null(trace);
        assert_int_equal(trace_span(trace).min, 1000);
        assert_int_equal(trace_span(trace).max, 90000);
        struct trace_cursor cursor;
        unsigned count = 0;
        for (trace_seek(&cursor, trace, TRACE_EDGES, 0); trace_next(&cursor);)
            count++;
        assert_int_equal(count, 30);
        trace_seek(&cursor, trace, TRACE_MARKS, 0);
        assert_int_equal(trace_next(&cursor), parts[i] != NULL);
        if (parts[i])
            assert_contains(cursor.mark.name, "i2c.");
        assert_null(trace_damage(trace));
        trace_close(trace);
    }
}

TEST_MAIN()

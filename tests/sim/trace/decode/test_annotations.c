/* The decoder as the viewer uses it, on edges that are drawn by hand. */
#include "models/chips/catalog.h"
#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "models/core/random.h"
#include "sim/base/support/buffer.h"
#include "sim/trace/decode/decoder.h"
#include "tests/support/check.h"

struct drawing {
    char text[512];
    struct buffer out;
    int64_t last_ns[ANNOTATION_TRANSACTION + 1];
    unsigned transactions;
};

static void draw(void *context, const struct annotation *annotation)
{
    struct drawing *drawing = context;
    assert_between(annotation->from_ns, drawing->last_ns[annotation->kind], annotation->to_ns);
    drawing->last_ns[annotation->kind] = annotation->to_ns;
    drawing->transactions += annotation->kind == ANNOTATION_TRANSACTION;
    assert_true(*annotation->texts[0]);
    if (annotation->kind == ANNOTATION_BIT)
        buffer_add(&drawing->out, "%s", annotation->texts[1]);
    else
        buffer_add(&drawing->out, "%c%s ", annotation->from_chip ? '<' : '>', annotation->texts[1]);
}

struct pen {
    struct decoder *decoder;
    int64_t now_ns;
    struct drawing drawing;
};

static void pen_begin(struct pen *pen, const struct part *part, enum bus_kind bus)
{
    *pen = (struct pen){0};
    pen->drawing.out = BUFFER_OVER(pen->drawing.text);
    pen->decoder = decoder_new(&(struct decoder_setup){.part = part,
                                                       .bus = bus,
                                                       .wants_detail = true,
                                                       .annotate = draw,
                                                       .context = &pen->drawing},
                               (1 << LINE_COUNT) - 1);
}

static void pen_edge(struct pen *pen, int after_us, enum line line, bool high)
{
    pen->now_ns += after_us * NS_PER_US;
    decoder_edge(pen->decoder, pen->now_ns, line, high);
}

static void pen_start(struct pen *pen)
{
    pen_edge(pen, 2, LINE_SDA, true);
    pen_edge(pen, 3, LINE_SCL, true);
    pen_edge(pen, 5, LINE_SDA, false);
    pen_edge(pen, 5, LINE_SCL, false);
}

static void pen_byte(struct pen *pen, unsigned byte, bool nack)
{
    for (int bit = 8; bit >= 0; bit--) {
        pen_edge(pen, 2, LINE_SDA, (byte << 1 | nack) >> bit & 1);
        pen_edge(pen, 3, LINE_SCL, true);
        pen_edge(pen, 5, LINE_SCL, false);
    }
}

static void pen_stop(struct pen *pen)
{
    pen_edge(pen, 2, LINE_SDA, false);
    pen_edge(pen, 3, LINE_SCL, true);
    pen_edge(pen, 5, LINE_SDA, true);
}

static void pen_hdq(struct pen *pen, unsigned bits, unsigned count)
{
    for (; count--; bits >>= 1) {
        pen_edge(pen, bits & 1 ? 170 : 110, LINE_HDQ, false);
        pen_edge(pen, bits & 1 ? 40 : 100, LINE_HDQ, true);
        pen->now_ns += 60 * NS_PER_US;
    }
}

static void pen_break(struct pen *pen)
{
    pen_edge(pen, 200, LINE_HDQ, false);
    pen_edge(pen, 200, LINE_HDQ, true);
}

TEST(annotates_bits_and_bytes_from_the_middle_of_the_traffic)
{
    struct pen pen;
    pen_begin(&pen, &bq27200_part, BUS_I2C);
    pen_edge(&pen, 5, LINE_SCL, false);
    pen_byte(&pen, 0x12, false);
    pen_stop(&pen);
    pen_start(&pen);
    pen_byte(&pen, 0xAA, false);
    pen_byte(&pen, 0x0B, false);
    pen_start(&pen);
    pen_byte(&pen, 0xAB, false);
    pen.now_ns += 40 * NS_PER_US;
    pen_byte(&pen, 60, true);
    pen_stop(&pen);
    decoder_finish(pen.decoder, pen.now_ns);
    assert_string_equal(pen.drawing.text, ">S 10101010>55 W <A 00001011>0B <A >Sr 10101011>55 R <A "
                                          "<stretch 00111100<3C >N >P <RSOC 60 % ");

    pen_begin(&pen, &bq27000_part, BUS_HDQ);
    pen_hdq(&pen, 0x5, 3);
    pen_break(&pen);
    pen_hdq(&pen, 60 << 8 | 0x0B, 16);
    decoder_finish(pen.decoder, pen.now_ns);
    assert_string_equal(pen.drawing.text, "101>break 11010000>0B R 00111100<3C <RSOC 60 % ");
}

static void random_i2c(struct pen *pen, struct random *random)
{
    static const uint8_t addresses[] = {0xAA, 0xAA, 0xAA, 0xAB, 0xAB, 0x16, 0x17, 0x90};
    static const uint8_t commands[] = {0x00, 0x3E, 0x3F, 0x40, 0x54, 0x60, 0x61, 0x64};
    uint64_t dice = random_bits(random);
    pen_start(pen);
    pen_byte(pen, addresses[dice % 8], false);
    pen_byte(pen, dice & 8 ? commands[dice >> 4 & 7] : dice >> 8 & 0xFF, false);
    for (uint64_t count = dice % 499 == 0 ? 5000 : (dice >> 16) % (dice & 128 ? 3 : 40); count--;) {
        uint64_t byte = random_bits(random);
        pen_byte(pen,
                 (uint8_t)byte & (byte >> 8 & 1   ? 0x53
                                  : byte >> 9 & 1 ? 1
                                                  : 0xFF),
                 byte % 97 == 0);
    }
    if (dice >> 32 & 3)
        pen_stop(pen);
}

TEST(random_traffic_gives_annotations_in_order)
{
    const struct part *parts[] = {NULL, &bq27200_part, &bq27500_part, &bq27542_part};
    struct random random = {1};
    for (size_t i = 0; i < 2 * COUNT_OF(parts); i++) {
        struct pen pen;
        pen_begin(&pen, parts[i / 2], i % 2 ? BUS_HDQ : BUS_I2C);
        for (int round = 0; round < 1500; round++) {
            uint64_t dice = random_bits(&random);
            if (i % 2 == 0)
                random_i2c(&pen, &random);
            else
                pen_hdq(&pen, (uint16_t)dice, dice >> 16 & 3 ? 16 : dice >> 20 & 15);
            if (i % 2 && dice >> 24 & 1)
                pen_break(&pen);
            pen.now_ns += dice >> 28 & 7 ? 0 : 30 * NS_PER_MS;
        }
        decoder_finish(pen.decoder, pen.now_ns);
        assert_true(pen.drawing.transactions > 1000);
    }
}

TEST_MAIN()

/* Both sides of a bus into the decoder. Edges that a VCD's text would have to spell reach less far.
 */
#include "sim/trace/format/format.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/listed.h"
#include "tests/fuzz/traffic.h"

/* Bits of the second byte, above those of the listing's style. */
enum { BY_HDQ = 4, COARSE = 8, COARSE_NS = 2000 };

static int64_t drive(void *decoder, int64_t time_ns, enum line line, bool high)
{
    decoder_edge(decoder, time_ns, line, high);
    return time_ns;
}

void fuzz_decoder(const uint8_t *data, size_t size)
{
    const struct part *part = listed_part(fuzz_take_byte(&data, &size));
    unsigned choices = fuzz_take_byte(&data, &size);
    struct decoder_setup setup = {.part = part,
                                  .bus = choices & BY_HDQ ? BUS_HDQ : BUS_I2C,
                                  .resolution_ns = choices & COARSE ? COARSE_NS : 0};
    struct listed listed;
    listed_begin(&listed, &setup, choices);
    struct decoder *decoder = decoder_new(&setup, ALL_LINES_HIGH);
    fuzz_assert(decoder);
    struct traffic traffic = {setup.bus, .plays_chip = true, .drive = drive, .context = decoder};
    traffic_play(&traffic, data, size);
    decoder_finish(decoder, traffic.now_ns);
    listed_end(&listed);
}

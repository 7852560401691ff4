#include "sim/base/text/encoding.h"

#include <stdint.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/support/utf8.h"

#define SIGNATURE(bytes, meaning)                                                                  \
    {                                                                                              \
        bytes, sizeof(bytes) - 1, meaning                                                          \
    }

struct signature {
    const char *bytes;
    size_t size;
    const char *meaning;
};

static const struct signature *find_signature(const struct signature *table, size_t count,
                                              const char *start, size_t size)
{
    for (size_t i = 0; i < count; i++)
        if (size >= table[i].size && memcmp(start, table[i].bytes, table[i].size) == 0)
            return &table[i];
    return NULL;
}

#define BIOLOGIC "a BioLogic file (.mpr); export it from EC-Lab or BT-Lab as text (.mpt)"
#define ARBIN "an Access database, as Arbin's .res is; export it as .xlsx or CSV"
#define NEWARE "a Neware file (.nda, .ndax); export its records from BTSDA as .xlsx or CSV"
#define MATLAB "a binary MATLAB file (.mat); write it as CSV, with writetable"
#define TI_IMAGE(extension)                                                                        \
    "an image of TI's whole flash (" extension                                                     \
    "), whose layout is private; export the data memory as .gg.csv, or as FlashStream (.gm.fs, "   \
    ".dffs)"

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

/* Makers' own formats, which have no signature or only that of an archive. */
static const char *format_by_name(const char *path)
{
    static const char *const formats[][2] = {
        {".mpr", BIOLOGIC},
        {".res", ARBIN},
        {".nda", NEWARE},
        {".ndax", NEWARE},
        {".mat", MATLAB},
        {".sal", "a Saleae Logic 2 capture (.sal); export its raw digital data as CSV"},
        {".logicdata", "a Saleae Logic 1 capture (.logicdata); export it as VCD or CSV"},
        {".dsl", "a DSView capture (.dsl); export it as VCD"},
        {".sr", "a sigrok session (.sr), which only 'decode' and 'view' read"},
        {".xlsx", "a spreadsheet (.xlsx), which is read only as a log; save it as plain text, a "
                  "table as CSV"},
        {".ods", "a spreadsheet (.ods); save it as CSV or, for a log, .xlsx"},
        {".xlsb", "a binary spreadsheet (.xlsb); save it as CSV or, for a log, .xlsx"},
        {".ppk2", "a Power Profiler session (.ppk2); export it as CSV"},
        {".jls", "a Joulescope recording (.jls); export it as CSV"},
        {".tdms", "a LabVIEW file (.tdms); export it as CSV or .xlsx"},
        {".dfi", TI_IMAGE(".dfi")},
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (has_extension(path, formats[i][0]))
            return formats[i][1];
    return NULL;
}

const char *encoding_foreign_format(const char *path, const char *start, size_t size)
{
    static const struct signature formats[] = {
        SIGNATURE("PK\3\4", "a spreadsheet (.xlsx, .ods) or a zip archive; save or unpack it as "
                            "plain text, a table as CSV"),
        SIGNATURE("\xD0\xCF\x11\xE0",
                  "a spreadsheet (.xls), one with a password, or another Office file; save it as "
                  "plain text, a table as CSV"),
        SIGNATURE("\x1F\x8B", "compressed with gzip; unpack it first"),
        SIGNATURE("\x28\xB5\x2F\xFD", "compressed with zstd; unpack it first"),
        SIGNATURE("\xFD\x37zXZ", "compressed with xz; unpack it first"),
        SIGNATURE("BIO-LOGIC MODULAR FILE", BIOLOGIC),
        SIGNATURE("\0\1\0\0Standard ", ARBIN),
        SIGNATURE("MATLAB 5.0 MAT", MATLAB),
        SIGNATURE("MATLAB 7.3 MAT", MATLAB),
        SIGNATURE("%PDF-", "a PDF document"),
        SIGNATURE("{\\rtf", "rich text (.rtf); save it as plain text"),
    };
    if (has_extension(path, ".senc")) /* it is enciphered, whatever its bytes look like */
        return TI_IMAGE(".senc");
    const struct signature *found = find_signature(formats, COUNT_OF(formats), start, size);
    size_t mark_size;
    bool is_wide = encoding_wide_name(start, size, &mark_size);
    bool is_text = !found && (is_wide ? mark_size : !memchr(start, 0, size));
    const char *named = is_text ? NULL : format_by_name(path);
    return named ? named : found ? found->meaning : NULL;
}

const char *encoding_wide_name(const char *start, size_t size, size_t *mark_size)
{
    static const struct signature marks[] = {
        SIGNATURE("\xFF\xFE\0\0", "UTF-32LE"), SIGNATURE("\0\0\xFE\xFF", "UTF-32BE"),
        SIGNATURE("\xFF\xFE", "UTF-16LE"),     SIGNATURE("\xFE\xFF", "UTF-16BE"),
        SIGNATURE("\xEF\xBB\xBF", NULL),
    };
    const struct signature *mark = find_signature(marks, COUNT_OF(marks), start, size);
    *mark_size = mark ? mark->size : 0;
    if (mark)
        return mark->meaning;

    /* Digits and punctuation in UTF-16 have a zero byte on one side, which no other text has. */
    size_t pairs = size / 2, little = 0, big = 0;
    for (size_t i = 0; i < pairs; i++) {
        little += start[2 * i] && !start[2 * i + 1];
        big += !start[2 * i] && start[2 * i + 1];
    }
    if (4 * little > pairs && little > 8 * big)
        return "UTF-16LE";
    if (4 * big > pairs && big > 8 * little)
        return "UTF-16BE";
    return NULL;
}

bool encoding_is_binary(const char *start, size_t size)
{
    size_t controls = 0;
    for (size_t i = 0; i < size; i++)
        controls += (unsigned char)start[i] < ' ' && (start[i] < '\t' || start[i] > '\r');
    return controls > 4 && controls > size / 20 && memchr(start, 0, size < 1024 ? size : 1024);
}

bool encoding_is_utf8(const char *text)
{
    uint32_t code;
    for (size_t length; *text; text += length)
        if (!(length = utf8_decode(text, &code)))
            return false;
    return true;
}

/* Not iconv, which refuses the five unassigned bytes that other code pages' files are full of. */
size_t encoding_from_windows_1252(const char *text, size_t size, char *utf8)
{
    static const uint16_t from_0x80[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    char *out = utf8;
    for (size_t i = 0; i < size; i++) {
        unsigned code = (unsigned char)text[i];
        if (code >= 0x80 && code < 0xA0)
            code = from_0x80[code - 0x80];
        if (code >= 0x800) {
            *out++ = (char)(0xE0 | code >> 12);
            *out++ = (char)(0x80 | (code >> 6 & 0x3F));
        } else if (code >= 0x80) {
            *out++ = (char)(0xC0 | code >> 6);
        }
        *out++ = (char)(code < 0x80 ? code : 0x80 | (code & 0x3F));
    }
    *out = '\0';
    return (size_t)(out - utf8);
}

#include "sim/cells/logs/vocabulary.h"

#include <iconv.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/support/utf8.h"
#include "sim/base/units/number.h"

static const char *const words[LOG_WORD_UNKNOWN] = {
    [LOG_TIME] = " time elapsed duration uptime zeit dauer temps duree tiempo tempo tijd tid "
                 "czas cas aika время 时间 時間 시간 ",
    [LOG_CURRENT] = " current curr cur amperage strom stromstarke courant intensite corriente "
                    "intensidad corrente stroom prad proud virta ток 电流 電流 전류 ",
    [LOG_VOLTAGE] = " voltage vol potential spannung tension voltaje tensione tensao spanning "
                    "spenning napiecie napeti jannite напряжение 电压 電圧 電壓 전압 ",
    [LOG_TEMPERATURE] = " temperature temp tmp thermocouple thermistor ntc temperatur temperatura "
                        "temperatuur teplota lampotila температура 温度 溫度 온도 ",
    [LOG_POWER] = " power pwr leistung puissance potencia potenza vermogen effekt moc мощность "
                  "功率 電力 전력 ",
    [LOG_WORD_DATE] = " date stamp dpt real absolute clock epoch unix utc datum uhrzeit stempel "
                      "horodatage heure fecha hora ora дата 日期 绝对 日時 時刻 ",
    [LOG_WORD_STEP] = " step relative schritt etape paso passo шаг 工步 步骤 相对 ステップ ",
    [LOG_WORD_MODE] = " mode md state status type command instruction action operation direction "
                      "phase zustand modus etat estado stato режим 状态 类型 模式 状態 ",
    [LOG_WORD_INDEX] = " index id no nr number 号 序号 ",
    [LOG_WORD_WHOLE] =
        " total test run prog program cumulative cell battery batt bat measured meas "
        "inst instant instantaneous "
        "actual terminal surface skin case gesamt lauf programm zell zellen zelle "
        "batterie akku cellule bateria batteria totale 总 测试 电池 累计 経過 ",
    [LOG_WORD_SECONDARY] =
        " aux auxiliary ambient amb chamber environment env room air oven station "
        "applied raw int internal bus supply input umgebung "
        "umgebungs kammer ambiante ambiente 辅助 环境 ",
    [LOG_WORD_AVERAGE] = " avg ave average mean filtered ",
    [LOG_WORD_CHARGE] = " charge charging chg lade carga 充电 充電 ",
    [LOG_WORD_DISCHARGE] =
        " discharge discharging dchg dsg load draw drawn drain consumption entlade "
        "decharge descarga 放电 放電 ",
    [LOG_WORD_OTHER] =
        " set setpoint setting target demand control ctrl limit lim cutoff threshold "
        "range max maximum minimum peak nominal rated design start end initial final "
        "delta diff rise dv dq di dt density capacity cap energy ah mah wh mwh g kg cm "
        "ohm mohm resistance ocv open cycle cyc count counter remaining empty full "
        "standby offset error interval period zone cpu circuit board shunt soll grenz "
        "stby emty req requested ratio row consigne 设定 ",
    [LOG_WORD_FILLER] = " in of and the de en du la vs value deg degree degrees grad hh mm ss xxx ",
};

static const char *const symbols[LOG_QUANTITIES] = {
    [LOG_TIME] = " t ",         [LOG_CURRENT] = " i im ", [LOG_VOLTAGE] = " u v e ewe vf ",
    [LOG_TEMPERATURE] = " tc ", [LOG_POWER] = " p ",
};

static const struct log_unit units[] = {
    {LOG_TIME, "s", 1, 0, " s sec secs second seconds sek sekunden secondes segundos с сек 秒 "},
    {LOG_TIME, "ms", 1e-3, 0, " ms msec millis millisecond milliseconds мс "},
    {LOG_TIME, "us", 1e-6, 0, " us usec micros microsecond microseconds "},
    {LOG_TIME, "ns", 1e-9, 0, " ns nanoseconds "},
    {LOG_TIME, "min", 60, 0, " min mins minute minutes minuten minutos мин 分 "},
    {LOG_TIME, "h", 3600, 0, " h hr hrs hour hours std stunden heures horas ч 小时 "},
    {LOG_TIME, "d", 86400, 0, " d day days "},
    {LOG_CURRENT, "A", 1, 0, " a amp amps ampere amperes а "},
    {LOG_CURRENT, "mA", 1e-3, 0, " ma mamp mamps milliamp milliamps milliampere milliamperes ма "},
    {LOG_CURRENT, "uA", 1e-6, 0, " ua uamps microamp microamps microampere microamperes мка "},
    {LOG_CURRENT, "nA", 1e-9, 0, " na nanoamps "},
    {LOG_CURRENT, "kA", 1e3, 0, " ka "},
    {LOG_VOLTAGE, "V", 1, 0, " v volt volts в "},
    {LOG_VOLTAGE, "mV", 1e-3, 0, " mv mvolts millivolt millivolts мв "},
    {LOG_VOLTAGE, "uV", 1e-6, 0, " uv microvolt microvolts "},
    {LOG_TEMPERATURE, "°C", 1, 0, " c degc oc celsius centigrade "},
    {LOG_TEMPERATURE, "0.1 °C", 0.1, 0, " decicelsius decidegrees "},
    {LOG_TEMPERATURE, "°F", 5.0 / 9, -160.0 / 9, " f degf fahrenheit "},
    {LOG_TEMPERATURE, "K", 1, -ZERO_CELSIUS_K, " k degk kelvin "},
    {LOG_TEMPERATURE, "0.1 K", 0.1, -ZERO_CELSIUS_K, " dk "},
    {LOG_POWER, "W", 1, 0, " w watt watts вт "},
    {LOG_POWER, "mW", 1e-3, 0, " mw milliwatt milliwatts "},
    {LOG_POWER, "uW", 1e-6, 0, " uw microwatts "},
    {LOG_POWER, "kW", 1e3, 0, " kw "},
};

bool log_word_in(const char *word, const char *list)
{
    size_t length = strlen(word);
    if (!length || strchr(word, ' '))
        return false;
    for (const char *at = strstr(list, word); at; at = strstr(at + 1, word))
        if (at[-1] == ' ' && at[length] == ' ')
            return true;
    return false;
}

static size_t find_list(const char *word, const char *const *lists, size_t count)
{
    size_t i = 0;
    while (i < count && !log_word_in(word, lists[i]))
        i++;
    return i;
}

enum log_word log_word_kind(const char *word)
{
    return (enum log_word)find_list(word, words, COUNT_OF(words));
}

enum log_quantity log_word_symbol(const char *word)
{
    return (enum log_quantity)find_list(word, symbols, COUNT_OF(symbols));
}

const struct log_unit *log_word_unit(const char *word)
{
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (log_word_in(word, units[i].spellings))
            return &units[i];
    return NULL;
}

static bool is_upper(char c)
{
    return c >= 'A' && c <= 'Z';
}

static bool is_lower(char c)
{
    return c >= 'a' && c <= 'z';
}

/* "mA" and "mAmps" stay whole; "TestTime" and "CurrentmA" have two words. */
static bool starts_word(const char *text, size_t at)
{
    if (at == 0)
        return false;
    char before = text[at - 1], c = text[at];
    if (number_is_digit(before) != number_is_digit(c))
        return true;
    if (is_lower(before) && (c == 'm' || c == 'u') && text[at + 1] && strchr("AVW", text[at + 1]))
        return !is_lower(text[at + 2]);
    if (!is_upper(c) || !is_lower(before) || at < 2)
        return false;
    return (is_lower(text[at - 2]) || is_upper(text[at - 2])) && !starts_word(text, at - 1);
}

/* Folds a character beyond ASCII into `out`. Returns the bytes that it took up. */
static size_t fold_wide(const char *text, char *out)
{
    /* "Â" and "ï¿½" are what a second conversion makes of a sign. */
    static const char *const replacements[][2] = {
        {"µ", "u"}, {"μ", "u"}, {"℃", " c"}, {"℉", " f"}, {"ï¿½", " "}, {"Â", ""}, {"Δ", "diff "}};
    static const char *const groups[][2] = {
        {"àáâãäåąÀÁÄÅ", "a"},
        {"èéêëęěÈÉ", "e"},
        {"íî", "i"},
        {"óôöøÖ", "o"},
        {"úüÜ", "u"},
        {"çčČ", "c"},
        {"°º˚¡（）［］【】／，：\u00A0\u202F\u200B\uFEFF\uFFFD", " "}};
    for (size_t i = 0; i < COUNT_OF(replacements); i++) {
        size_t length = strlen(replacements[i][0]);
        if (strncmp(text, replacements[i][0], length) == 0) {
            memcpy(out, replacements[i][1], strlen(replacements[i][1]) + 1);
            return length;
        }
    }
    size_t length = 1;
    while (length < 4 && utf8_is_continuation(text[length]))
        length++;
    memcpy(out, text, length);
    out[length] = '\0';
    for (size_t i = 0; i < COUNT_OF(groups); i++)
        if (strstr(groups[i][0], out))
            memcpy(out, groups[i][1], 2);
    unsigned second = (unsigned char)out[1];
    if (out[0] == '\xD0' && second >= 0x90 && second <= 0xAF) { /* a Cyrillic capital */
        out[0] = second < 0xA0 ? '\xD0' : '\xD1';
        out[1] = (char)(second < 0xA0 ? second + 0x20 : second - 0x20);
    }
    return length;
}

void log_fold(const char *text, char *folded, size_t size)
{
    size_t length = 0;
    for (size_t at = 0; text[at];) {
        char piece[8] = " ", *out = piece + starts_word(text, at), c = text[at];
        if (c & 0x80) {
            at += fold_wide(text + at, out);
        } else {
            *out = (char)(is_upper(c)                         ? c - 'A' + 'a'
                          : is_lower(c) || number_is_digit(c) ? c
                                                              : ' ');
            at++;
        }
        for (const char *in = piece; *in && length + 1 < size; in++)
            if (*in != ' ' || (length && folded[length - 1] != ' '))
                folded[length++] = *in;
    }
    folded[length && folded[length - 1] == ' ' ? length - 1 : length] = '\0';
}

static bool convert(const char *from, const char *to, const char *text, char *out, size_t size)
{
    iconv_t converter = iconv_open(to, from);
    if ((intptr_t)converter == -1)
        return false;
    char *in = (char *)text;
    size_t left = strlen(text), room = size - 1;
    iconv(converter, &in, &left, &out, &room);
    iconv_close(converter);
    *out = '\0';
    return left == 0;
}

bool log_recode(const char *text, size_t code_page, char *recoded, size_t size)
{
    static const char *const names[LOG_CODE_PAGES] = {"GBK", "CP932", "CP1251", "CP949", "BIG5"};
    size_t wide_bytes = 0;
    for (const char *at = text; *at; at++)
        wide_bytes += (*at & 0x80) != 0;
    char bytes[4 * LOG_WORD_BYTES];
    return wide_bytes >= 4 && convert("UTF-8", "CP1252", text, bytes, sizeof bytes) &&
           convert(names[code_page], "UTF-8", bytes, recoded, size);
}

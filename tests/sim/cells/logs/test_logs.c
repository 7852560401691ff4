#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "sim/base/support/buffer.h"
#include "sim/cells/logs/log.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#define OWN "time_s,current_a,voltage_v\n"
#define PLAIN "Time (s),Current (A),Voltage (V)\n"
#define PULSE "0,0,4.1\n10,-1.5,4.0\n20,-1.5,3.9\n"

static struct arena arena;
static struct error error;

/* `setting` is "" or "NAME=VALUE ...". */
static const struct log_source *inspect(const char *path, enum log_needs needs, const char *setting)
{
    struct log_options options = {.style = LOG_STYLE_COMMAND};
    char *rest = arena_text(&arena, setting);
    while (rest && *rest) {
        const char *name = strsep(&rest, "="), *value = strsep(&rest, " ");
        assert_true(log_option_set(&options, name, value, (struct location){0}, &error));
    }
    return log_inspect(path, &options, needs, &arena, &error);
}

/* Each row as "time current voltage temperature;", without what is absent; or the error. */
static const char *read_as(const char *text, enum log_needs needs, const char *setting)
{
    const struct log_source *source = inspect(scratch_file("log", text), needs, setting);
    if (!source)
        return text_of("%s", error.text);
    char rows[1024] = "";
    struct buffer out = BUFFER_OVER(rows);
    struct log_reader *reader = log_open(source, &error);
    struct log_row row = {0};
    double charge_ah = 0;
    for (int64_t before_ns = 0; log_next(reader, &row, &error) == LOG_ROW;
         before_ns = row.time_ns) {
        charge_ah += row.current_a * ns_to_s(row.time_ns - before_ns) / 3600;
        buffer_add(&out, "%g", ns_to_s(row.time_ns));
        buffer_add(&out, source->has[LOG_CURRENT] ? " %g" : " %gW",
                   source->has[LOG_CURRENT] ? row.current_a : row.power_w);
        if (source->has[LOG_VOLTAGE])
            buffer_add(&out, " %g", row.voltage_v);
        if (source->has[LOG_TEMPERATURE])
            buffer_add(&out, " %g", row.temp_c);
        buffer_add(&out, ";");
    }
    log_close(reader);
    assert_int_equal(row.time_ns, source->duration_ns);
    if (source->has[LOG_CURRENT])
        assert_near(source->charge_ah, charge_ah, 1e-9);
    return text_of("%s", rows);
}

static const char *read_cell(const char *text, const char *setting)
{
    return read_as(text, LOG_NEEDS_CURRENT_AND_VOLTAGE, setting);
}

static const char *read_load(const char *text)
{
    return read_as(text, LOG_NEEDS_LOAD, "");
}

static void assert_all_read(const char *const *files, size_t count, const char *expected)
{
    size_t wrong = 0;
    for (size_t i = 0; i < count; i++) {
        const char *rows = read_cell(files[i], "");
        if (strcmp(rows, expected) != 0 && ++wrong)
            print_error("%s\ngave: %s\n\n", files[i], rows);
    }
    assert_int_equal(wrong, 0);
}

static const char pulse[] = "0 0 4.1;10 -1.5 4;20 -1.5 3.9;";

TEST(headings_are_read_by_general_rules)
{
    const char *headers[] = {
        "time,current,voltage",
        "t,I,V",
        "TIME_S,CURRENT_A,VOLTAGE_V",
        "Seconds,Amps,Volts",
        "~Time[s],I[A],U[V]",
        "# time/s,<I>/A,Ewe/V",
        "TestTime/Sec,Cur(A),Vol(V)",
        "\"Total Time, S\",\"Current, A\",\"Voltage, V\"",
        "Test (Sec),Amps,Volts",
        "elapsed,ibat,vbat",
        "Time,Current_measured,Voltage_measured",
        "Time [s],Current [A],Terminal voltage [V]",
        "Gesamtzeit [s],Stromstärke [A],Zellspannung [V]",
        "Durée (s),Intensité (A),Tension (V)",
        "测试时间(s),电流(A),电压(V)",
        "Время,Ток,Напряжение",
        "\262\342\312\324\312\261\274\344,\265\347\301\367,\265\347\321\271", /* GBK */
        "\302\360\345\354\377,\322\356\352,U",                                /* Windows-1251 */
        "Idő (s),Áram (A),Feszültség (V)",
        "Time,Current,Voltage\n[s],[A],[V]",
        "T,Im,Vf\ns,A,V vs. Ref.",
        "Test Time / s,Current / A,Voltage / V",
        "\"Time\n(s)\",\"Current\n(A)\",\"Voltage\n(V)\"",
        "Time,Current limit\nCell,A7\n\nTime,Current,Voltage",
        "Test Time (Seconds),Load Current (Amps),Battery Voltage (Volts)",
        "time_s,current_a,voltage_v,,",
    };
    for (size_t i = 0; i < COUNT_OF(headers); i++)
        headers[i] = text_of("%s\n" PULSE, headers[i]);
    assert_all_read(headers, COUNT_OF(headers), pulse);
}

TEST(layouts_and_numbers_make_no_difference)
{
    const char *files[] = {
        "\"t,I,U\"\n\"0,0,4.1\"\n\"10,-1.5,4\"\n\"20,\"\"-1.5\"\",3.9\"\n",
        "t;I;U\n0;0;4,1\n10;–1,5;4\n20;–1,5;3,9",
        "t;I;U\r\n0;0;4,1\r\n10;-1,5;4\r\n20;-1,5;3,9",
        "t\tI/mA\tU/mV\n0\t0,0\t4.100,0\n10\t-1.500,0\t4.000,0\n20\t-1.500,0\t3.900,0\n",
        "t,I (uA),U\n0,0,4.1\n10,\"-1,500,000\",4.0\n20,\"−1,500,000\",3.9\n",
        "# Time (s)  Current (A)  Voltage (V)\n 0 0 4.1\n 10 -1.5 4.0\n 20 -1.5 3.9\n",
        "Test time   Cell current   Cell voltage\n0   0    4.1\n10  -1.5   4.0\n20  -1.5   3.9\n",
        "time | current | voltage\n0 s | 0 mA | 4.1V\n10 s | -1500 mA | 4.0V\n20 s | -1.5 A | "
        "3.9V\n",
        ",time,current,voltage\n0,0,0,4.1\n1,10,-1.5,4.0\n2,20,-1.5,3.9\n",
        PLAIN "0,0,4.1\n\n# a remark\nPaused\n" PLAIN
              "10,-1.5,4.0\n20,-1.5,3.9\n,,\nMean,-1,4\nEnd\n",
        "n," PLAIN "1,0,0,4.1\n2,10,-1.5,4.0\n3,20,-1.5,3.9\nMax,20,0,4.1\n",
        "Cycle,Ah\n,Step,Time,Ah\n,,Record,Time,Current(A),Voltage(V)\n1,2,3,4,5,6\n,,1,0:00:00,0,"
        "4.1\n"
        ",2,0:00:20,1,2,3\n,,2,0:00:10,-1.5,4.0\n,,3,0:00:20,-1.5,3.9\n",
        "Sample,ElapsedTime,Voltage,AvgCurrent,Current\n1,4,4100,0,0\n2,14,4000,-700,-1500\n3,24,"
        "3900,-900,-1500\n",
        "Time,Set Current (A),Current (A),Aux Voltage (V),Voltage (V),dV/dt (V/s),Amp-hr,Current "
        "range\n"
        "0,1,0,2,4.1,1,1,1\n10,1,-1.5,2,4.0,1,1,1\n20,1,-1.5,2,3.9,1,1,1\n",
        "Time,Current(A),Current(mA),Voltage(V)\n0,0,0,4.1\n10,-1.5,-1500,4.0\n20,-1.5,-1500,3.9\n",
        "ElapsedTime,Voltage,StbyCurrent,ChgCurr,PeakyCurr,AvgCurrent,LogRowTime(ms)\n"
        "4,4100,-3,500,9,0,80\n14,4000,-3,500,9,-1500,81\n24,3900,-3,500,9,-1500,80\n",
        "Potential applied (V);Time (s);WE(1).Current (A);WE(1).Potential (V)\n"
        "4;0;0;4.1\n4;10;-1.5;4\n4;20;-1.5;3.9\n",
        "time/s,<I>/A,I/A,Ewe/V\n0,0,0,4.1\n10,-1,-1.5,4\n20,-1.4,-1.5,3.9\n",
        "Time,Current,Unit,Voltage\n0,0,uA,4.1\n10,-1500,mA,4\n20,-1.5,A,3.9\n",
        "t,I,U,Temp (C)\n0,0,4.1,1400\n10,-1.5,4,1400\n20,-1.5,3.9,1400\n",
        "Time,Power (W),Voltage (V)\n0,0,4.1\n10,-6,4.0\n20,-5.85,3.9\n",
        "Time,Current,Voltage,Temperature\n0,0,4.1,0\n10,-1.5,4.0,0\n20,-1.5,3.9,0\n",
    };
    assert_all_read(files, COUNT_OF(files), pulse);
}

TEST(times_are_read_in_every_notation)
{
    const char *times[][4] = {
        {"time_ms", "500", "10500", "20500"},
        {"Run Time (h)", "1", "1.0027777778", "1.0055555556"},
        {"timestamp", "1700000000000", "1700000010000", "1700000020000"},
        {"Time", "25:59:50", "26:00:00", "26:00:10"},
        {"Time", "23:59:55.5", "00:00:05.5", "00:00:15.5"},
        {"Time", "59:50.0", "60:00.0", "60:10.0"},
        {"Time (mm:ss)", "0:50", "1:00", "1:10"},
        {"TestTime", "0d 23:59:50.00", "1d 00:00:00.00", "1d 00:00:10.00"},
        {"Time", "23:59:50", "1.00:00:00", "1.00:00:10"},
        {"Time", "0:00:00:500", "0:00:10:500", "0:00:20:500"},
        {"Date", "2024-02-29T23:59:50Z", "2024-03-01T00:00:00Z", "2024-03-01T01:00:10+01:00"},
        {"Date Time", "1/2/2024 11:59:50 PM", "1/3/2024 12:00:00 AM", "1/3/2024 12:00:10 AM"},
        {"Date Time", "01/02/2024 23:59:50", "02/02/2024", "02/02/2024 00:00:10"},
        {"Zeitstempel", "31.12.2023 23:59:50", "01.01.2024 00:00:00", "01.01.2024 00:00:10"},
        {"DPt Time", "23-Nov-23 11:59:50 AM", "23-Nov-23 12:00:00 PM", "23-Nov-23 12:00:10 PM"},
        {"Time", ":0:23:59:50", ":1:00:00:00", ":1:00:00:10"},
        {"Date", "Sun Dec 31 23:59:50 2023", "Mon Jan  1 00:00:00 2024",
         "Mon Jan 01 00:00:10 CET 2024"},
        {"Ns,time/s", "0,2024-01-01 10:00:00", "1,2024-01-01 10:00:10", "1,2024-01-01 10:00:20"},
        {"Step,System Time,Relative Time(Sec)", "1,2024-01-01 10:00,15", "2,2024-01-01 10:00,10",
         "2,2024-01-01 10:00,20"},
        {"Timestamp", "20231231235950", "20240101000000", "20240101000010"},
        {"Test_Time,DateTime", "0,1500000000", "10000,1500000010", "20000,1500000020"},
        {"Date,Time", "2024-01-01,23:59:50", "2024-01-02,00:00:00", "2024-01-02,00:00:10"},
        {"Step Time (s),Test Time (s)", "5,105", "10,115", "20,125"},
        {"Step,Step Time (s)", "1,15", "2,10", "3,10"},
        {"Step,Time", "1,0:00:30", "2,0:00:10", "2,0:00:20"},
        {"Time,Date", "30,2024-01-01 10:00:00", "10,2024-01-01 10:00:10", "20,2024-01-01 10:00:20"},
        {"TestTime,DPt Time", "0,2024-01-01 10:00:00", "0.16666667,2024-01-01 10:00:10",
         "0.33333333,2024-01-01 10:00:20"},
    };
    const char *files[COUNT_OF(times)];
    for (size_t i = 0; i < COUNT_OF(times); i++)
        files[i] = text_of("%s,I,U\n%s,0,4.1\n%s,-1.5,4\n%s,-1.5,3.9\n", times[i][0], times[i][1],
                           times[i][2], times[i][3]);
    assert_all_read(files, COUNT_OF(files), pulse);
}

TEST(the_cells_own_temperature_is_taken_and_its_holes_are_filled)
{
    const char *columns[][4] = {
        {"temp_c", "", "25", "N/A"},
        {"T1[\xB0"
         "C]",
         "25", "25", "NaN"},
        {"Temp (°F)", "77", "77", "77"},
        {"Temperature A1 [°C]", "25", "25", "25"},
        {"T/K", "298.15", "298.15", "298.15"},
        {"Temperature", "2981.5", "2981.5", "2981.5"},
        {"Environment_Temperature (C),Cell_Temperature (C)", "20,25", "20,25", "20,25"},
        {"Temp 1,Temp 2,Aux_dT/dt_1 (C/s)", "0,25,1", "0,25,1", "0,25,1"},
        {"Aux #1,Units,Aux #2,Units", "-2500,C,25,C", "-2500,C,25,C", "-2500,C,25,C"},
        {"Temperature1,Probe T5", "-67,25", "-68,25", "-67,25"},
        {"CPU(?),T1(?)", "40,25", "40,25", "40,25"},
    };
    const char *files[COUNT_OF(columns)];
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        files[i] = text_of("t,I,U,%s\n0,0,4.1,%s\n10,-1.5,4,%s\n20,-1.5,3.9,%s\n", columns[i][0],
                           columns[i][1], columns[i][2], columns[i][3]);
    assert_all_read(files, COUNT_OF(files), "0 0 4.1 25;10 -1.5 4 25;20 -1.5 3.9 25;");
}

TEST(incomplete_rows_are_left_out_and_their_charge_is_kept)
{
    assert_string_equal(read_cell(OWN "0,0,4.1\n5,-2,N/A\n10,-1,4.0\n15,,3.95\n20,-1.5,3.9\n", ""),
                        pulse);
    assert_contains(inspect(scratch_path("log"), LOG_NEEDS_CURRENT_AND_VOLTAGE, "")->description,
                    "Left out 2 lines with a missing value, from line 3.");
    assert_string_equal(read_cell(OWN "0,0,4.1\n0,-1,4\n9,-1,3.9\n", ""),
                        "0 0 4.1;0 -1 4;9 -1 3.9;");
}

TEST(the_sign_comes_from_the_voltage_or_the_mode)
{
    assert_string_equal(read_cell(PLAIN "0,0,4.1\n10,1.5,4.0\n20,1.5,3.9\n", ""), pulse);
    assert_string_equal(read_cell(OWN "0,0,4.1\n10,1.5,4.0\n20,1.5,3.9\n", ""), pulse);
    assert_string_equal(read_cell(PLAIN "0,1,3.7\n9,1,3.8\n", ""), "0 1 3.7;9 1 3.8;");
    assert_string_equal(read_cell(PLAIN "0,1,3.8\n9,1,3.7\n", ""), "0 -1 3.8;9 -1 3.7;");
    assert_string_equal(
        read_cell("t,I,U,State\n0,0,4,R\n1,2,3.9,D\n2,1,4.1,C\n3,2,3.9,CC_DChg\n", ""),
        "0 0 4;1 -2 3.9;2 1 4.1;3 -2 3.9;");
    assert_string_equal(read_cell("t,I/A,U,MD\n0,2,4,D\n1,2,4,D\n", ""), "0 -2 4;1 -2 4;");
    assert_contains(read_cell("t,I,U,Mode\n0,2,4,D\n1,1,4,C\n2,1,4,Pulse\n", ""), "has no sign");
    assert_contains(
        read_cell(PLAIN "0,0,4\n1,1,3.9\n999,1,3.2\n1001,0,3.3\n1002,1,3.4\n2000,1,4\n", ""),
        "both rises and falls");
    assert_contains(read_cell(PLAIN "0,0,3.8\n1,2,3.7\n2,0,3.8\n3,1,3.85\n4,0,3.8\n", ""),
                    "both rises and falls");
}

TEST(a_current_for_each_direction_is_netted)
{
    const char *files[] = {
        "t,Charge current (A),Discharge current (A),U\n0,0,0,4\n1,0,2,3.9\n2,1.5,0.5,4.1\n",
        "t,I_load (mA),Charging current (A),U\n0,0,,4\n1,-2000,,3.9\n2,,1,4.1\n",
    };
    assert_all_read(files, COUNT_OF(files), "0 0 4;1 -2 3.9;2 1 4.1;");
    assert_contains(read_cell("t,Charge current,Load current,U\n0,0,0,4\n1,-2,2,3.9\n", ""),
                    "log:3:2: 'Charge current' is negative");
}

TEST(a_current_without_a_unit_must_suit_a_cell)
{
    const char *slow = "t,I,U\n0,-20,4.1\n3000,-20,3.8\n6000,-20,3.5\n";
    assert_contains(read_cell(slow, ""), "more charge than a usual cell holds");
    assert_string_equal(read_cell(slow, "current-unit=mA"),
                        "0 -0.02 4.1;3000 -0.02 3.8;6000 -0.02 3.5;");
    assert_contains(read_cell("t,I,U\n0,-20,4.1\n900,-20,4.09\n", ""),
                    "moves the voltage too little");
    assert_contains(read_cell("t,I,U\n0,0,4.1\n1,-20,4.09\n", ""), "--current-unit");
    /* 20 mA through a coin cell's 5 Ohm, and 2 mA through a small pouch cell's 1 Ohm. */
    assert_contains(read_cell("t,I,U\n0,0,4.1\n1,-20,4\n", ""), "--current-unit");
    assert_contains(read_cell("t,I,U\n0,0,4.1\n1,-2,4.098\n", ""), "--current-unit");
    assert_contains(read_cell("t,I,U\n0,-12.5,4.1\n60,-12.5,4.08\n", ""), "--current-unit");
    assert_contains(read_load("t,I\n0,-5\n60,-25\n"), "is large for one cell");
    assert_contains(read_load("t,power\n0,-5\n60,-25\n"), "--power-unit");
    /* 17 A and 1 A through an 18650's 40 mOhm. */
    assert_string_equal(read_cell("t,I,U\n0,0,4.1\n1,-17,3.42\n", ""), "0 0 4.1;1 -17 3.42;");
    assert_string_equal(read_cell("t,I,U\n0,0,4.1\n1,-1,4.06\n", ""), "0 0 4.1;1 -1 4.06;");
}

TEST(without_evidence_only_a_safe_sign_is_assumed)
{
    assert_string_equal(read_cell(OWN "0,1,3.8\n9,1,3.8\n", ""), "0 1 3.8;9 1 3.8;");
    assert_contains(read_cell(PLAIN "0,1,3.8\n9,1,3.8\n", ""), "`--sign discharge-positive`");
    assert_string_equal(read_cell(PLAIN "0,1,3.8\n9,1,3.8\n", "sign=discharge-positive"),
                        "0 -1 3.8;9 -1 3.8;");
    assert_string_equal(read_load("time_s,current_a\n0,0\n9,1\n"), "0 0;9 1;");
    assert_string_equal(read_load("time_s,current_a,voltage_v,temp_c\n0,0,,\n9,1,,\n"), "0 0;9 1;");
    assert_string_equal(read_load("Time (min),Power (mW)\n0,0\n1,-500\n"), "0 0W;60 -0.5W;");
    assert_string_equal(read_load("Time (s),Load (mA)\n0,0\n9,500\n"), "0 0;9 -0.5;");
    assert_contains(read_load("duration_s,current_a\n10,-1\n60,-2\n"), "each row's length");
    assert_null(
        log_inspect(scratch_file("log", "t,I\n0,0\n9,1\n"), NULL, LOG_NEEDS_LOAD, &arena, &error));
    assert_contains(error.text, "`sign: discharge-positive`");
}

TEST(a_doubt_names_the_option_that_settles_it)
{
    const char *cases[][3] = {
        {"t,I,U\n0,0,4.1\n10,-1500,4\n20,-1500,3.9\n", "--current-unit", "current-unit=mA"},
        {"t,I (C-rate),U\n" PULSE, "--current-column", "current-column=2 current-unit=A"},
        {"t,I (10 mA),U\n" PULSE, "--current-unit", "current-unit=A"},
        {"t,I,V1,V2\n0,0,3,4.1\n10,-1.5,3,4\n20,-1.5,3,3.9\n", "--voltage-column",
         "voltage-column=v2"},
        {"t,I,U\n0:00,0,4.1\n0:10,-1.5,4\n0:20,-1.5,3.9\n", "--time-unit min", "time-unit=min"},
        {"Minute,Second,I,U\n7,0,0,4.1\n7,10,-1.5,4\n7,20,-1.5,3.9\n", "--time-column",
         "time-column=2"},
        {"t,I,U,Temp\n0,0,4.1,253\n10,-1.5,4,254\n20,-1.5,3.9,254\n", "--temperature-unit",
         "temperature-column=none"},
        {"x,y,z\n" PULSE, "--time-column", "time-column=x current-column=y voltage-column=z"},
        {PULSE, "no header", "time-column=1 current-column=2 voltage-column=3"},
        {"t,I/mA,U/mV\n0,0,\"4,100\"\n10,\"-1,500\",\"4,000\"\n20,\"-1,500\",\"3,900\"\n",
         "--decimal", "decimal=point"},
        {"t,I,U,Temp\n0,0,4.1,-999\n10,-1.5,4,1\n20,-1.5,3.9,1\n", "--temperature-column none",
         "temperature-column=none"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(read_cell(cases[i][0], ""), cases[i][1]);
        assert_string_equal(read_cell(cases[i][0], cases[i][2]), pulse);
    }
    const char *hours = "t,I,U,T1\n0,-1,4.1,253\n0.5,-1,3.2,260\n";
    assert_contains(read_cell(hours, "temperature-unit=decicelsius"), "too fast for seconds");
    assert_string_equal(read_cell(hours, "temperature-unit=decicelsius time-unit=h"),
                        "0 -1 4.1 25.3;1800 -1 3.2 26;");
    const char *sparse = "Date,I/A,U\n01/02/2024 10:00,-1,4\n01/05/2024 10:00,-1,3.9\n";
    assert_contains(read_cell(sparse, ""), "--dates day-first");
    assert_string_equal(read_cell(sparse, "dates=month-first"), "0 -1 4;259200 -1 3.9;");
}

TEST(damage_is_refused_with_its_place)
{
    const char *cases[][2] = {
        {"", "log: the file is empty"},
        {OWN, "found no table"},
        {OWN "0,0,4\n", "at least two rows"},
        {OWN "5,0,4\n5,0,4\n", "never advances"},
        {"time_s,current_a\n0,0\n1,0\n", "log:1: found no voltage column"},
        {OWN PULSE "15,-1,3.8\n", "log:5:1: time runs backwards"},
        {OWN PULSE "1e300,-1,3.8\n", "log:5:1: the time '1e300' is over 100 years"},
        {OWN PULSE "3O,-1,3.8\n40,-1,3.7\n", "log:5:1: '3O' is not a time"},
        {OWN PULSE "30,nan,3.8\n40,-1,#REF!\n",
         "log:5: this reading is over range or not a number, and 2 are"},
        {"t,I,U,T\n0,0,4,25\n1,4,25\n2,-1,3.9,25\n", "log:3: a field seems to be missing"},
        {OWN PULSE "30,-1,3800\n", "log:5:3: the voltage '3800', read as V, is outside"},
        {OWN PULSE "30,-1,5,3,8\n", "log:5: this row has 5 fields"},
        {OWN PULSE "time_s,voltage_v,current_a\n30,3.8,-1\n",
         "log:5:1: 'time_s' starts a header with other"},
        {"t,I (mA),U\n0,0,4.1\n1,65036,4\n", "65036 mA looks like a negative one"},
        {OWN PULSE "30,\"-1,3.8\n40,-1,3.7\n", "log:5: a quote opens here"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(read_cell(cases[i][0], ""), cases[i][1]);
    assert_contains(read_cell(OWN PULSE, "time-column=tim_s"), "did you mean 'time_s'");
    struct log_options options = {0};
    assert_false(log_option_set(&options, "time-unit", "mA", (struct location){0}, &error));
    assert_contains(error.text, "ms, s, min");
}

TEST(a_summary_below_the_table_leaves_no_error_behind)
{
    error.text[0] = '\0';
    assert_string_equal(read_cell(OWN PULSE "Mean,-1,4\n", ""), "0 0 4.1;10 -1.5 4;20 -1.5 3.9;");
    assert_string_equal(error.text, "");
}

TEST(a_file_that_shrinks_after_inspection_is_an_error)
{
    const struct log_source *source = inspect(scratch_file("log", OWN PULSE), LOG_NEEDS_LOAD, "");
    scratch_file("log", OWN);
    struct log_reader *reader = log_open(source, &error);
    struct log_row row;
    assert_int_equal(log_next(reader, &row, &error), LOG_ERROR);
    assert_contains(error.text, "changed");
    log_close(reader);
}

TEST(mangled_files_are_refused_or_read_to_the_end)
{
    static const char alphabet[] = "019,;.:-/\"\n\t e#AV\xC3";
    unsigned short seed[3] = {4, 5, 6};
    for (int i = 0; i < 120; i++) {
        char text[] = "Date,Step,Mode,I/mA,U,T1\n1/2/24 9:00:00,1,R,0,4.1,25\n"
                      "1/2/24 9:00:10,2,D,15,4.0,\n1/2/24 9:00:20,3,C,15,4.2,26\n";
        for (int edit = 0; edit <= i % 4; edit++)
            text[(size_t)nrand48(seed) % (sizeof text - 1)] =
                alphabet[(size_t)nrand48(seed) % (sizeof alphabet - 1)];
        const char *result = read_cell(text, "");
        assert_true(result[0] == '0' || strstr(result, "log:"));
    }
}

/* The charges are the instruments' own counters, in the files' last rows. */
TEST(real_exports_agree_with_their_counters)
{
    const struct {
        const char *name;
        uint64_t rows;
        double duration_s, charge_ah, tolerance;
    } logs[] = {
        {"exports/arbin_A123_OCV_P25_S1.csv", 299, 8932.768, -0.03818553, 0.001},
        {"exports/biologic_Sample_data_biologic_CA1.txt", 197, 19.524, -0.00237566,
         0.015}, /* one interval */
        {"exports/digatron_551_Cap_1C.csv", 270, 2680.005, -2.19179, 0.001},
        {"exports/neware_uio.csv", 799, 43216, -1.15e-6, 0.05}, /* stamped in whole seconds */
        {"cells/panasonic-18650pf/mixed1_m10c.csv", 6032, NAN, -2.031, 0.002},
        {"cells/panasonic-18650pf/hppc_25c.csv", 7726, NAN, -2.769, 0.002},
    };
    for (size_t i = 0; i < COUNT_OF(logs); i++) {
        const struct log_source *source =
            inspect(data_path(logs[i].name), LOG_NEEDS_CURRENT_AND_VOLTAGE, "");
        if (!source)
            fail_msg("%s", error.text);
        assert_int_equal(source->rows, logs[i].rows);
        if (!isnan(logs[i].duration_s))
            assert_near(ns_to_s(source->duration_ns), logs[i].duration_s, 0.001);
        assert_near(source->charge_ah / logs[i].charge_ah, 1, logs[i].tolerance);
        assert_contains(source->description, "discharge is negative, as the voltage shows");
    }
}

static int free_arena(void **state __attribute__((unused)))
{
    arena_free(&arena);
    return 0;
}

TEST(a_rare_failed_reading_is_left_out_and_reported)
{
    static const char *const rows[] = {"30,9.9E37,3.8", "30,-3.40E+38,3.8", "30,-1,OL",
                                       "NaN,-1,3.8",    "#REF!,-1,3.8",     "30,#DIV/0!,3.8",
                                       "30,-1,-inf",    "30,1.#INF,3.8"};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const char *path =
            scratch_file("log", text_of("Time (s),Current,Voltage (V)\n" PULSE "%s\n", rows[i]));
        const struct log_source *source = inspect(path, LOG_NEEDS_CURRENT_AND_VOLTAGE, "");
        assert_contains(source ? source->description : error.text,
                        "1 over-range or failed reading as missing, from line 5");
        assert_int_equal(source->rows, 3);
    }
}

TEST(a_pin_or_a_day_is_not_the_time)
{
    static const char *const titles[] = {"D0-D7", "D3", "Day"};
    for (size_t i = 0; i < COUNT_OF(titles); i++)
        assert_string_equal(
            read_as(text_of("Timestamp(ms),Current(mA),%s\n0,-5,0\n500,-5,%d\n", titles[i], i < 2),
                    LOG_NEEDS_LOAD, ""),
            "0 -0.005;0.5 -0.005;");
}

TEST(a_table_of_settings_is_not_the_log)
{
    assert_string_equal(
        read_cell(
            "type   Time   Ecell  |I|\nvalue  60.0   4.2    20.0\nseq    1      2      3\n\n" PLAIN
                PULSE,
            ""),
        read_cell(PLAIN PULSE, ""));
}

TEST(one_message_names_all_the_options_that_are_needed)
{
    const char *log = "0,0,4100\n0.01,-1500,4000\n0.02,-1500,3900\n";
    assert_contains(read_cell(log, ""),
                    "`--time-column 1 --current-column 2 --voltage-column 3 --time-unit s`");
    assert_string_equal(
        read_cell(log, "time-column=1 current-column=2 voltage-column=3 time-unit=s"),
        "0 0 4.1;0.01 -1.5 4;0.02 -1.5 3.9;");
}

TEST(a_log_has_at_most_1024_columns)
{
    static char filler[2 * 1022 + 1];
    for (size_t i = 0; i < 1022; i++)
        memcpy(filler + 2 * i, ",7", 3);
    const char *wide = filler + 2, *too_wide = filler;
    char *titles = arena_text(&arena, wide);
    for (char *at = titles; *at; at += 2)
        at[1] = 'x';
    const char *form = "time_s,current_a,voltage_v%s\n0,0,4.1%s\n10,-1,4%s\n";
    assert_contains(read_as(text_of(form, titles, wide, text_of("%s,,,", wide)), 0, ""),
                    "10 -1 4;");
    assert_contains(read_as(text_of(form, titles, too_wide, wide), 0, ""),
                    ":2: this row has more than 1024");
    assert_contains(read_as(text_of(form, titles, wide, too_wide), 0, ""),
                    ":3: this row has more than 1024");
}

TEST_MAIN(.group_teardown = free_arena)

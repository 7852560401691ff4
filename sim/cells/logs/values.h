/* What a field of a log holds: a number, a mode, or nothing. */
#pragma once

#include "sim/cells/logs/vocabulary.h"

/* SCPI meters mark a reading out of range as 9.9E37, and others as the largest float. */
#define LOG_OVER_RANGE 9e37

/* Empty, "N/A", "-" and the like. */
bool log_field_is_missing(const char *field);
/* What a meter or a spreadsheet writes for a reading that failed: "9.9E37", "OL", "NaN", "#DIV/0!".
 */
bool log_field_is_failure(const char *field);
/* A number, a time or a date, as opposed to a word. */
bool log_field_is_value(const char *field);

/*
 * Reads "-1.5", "1.234,5" or "20 mA". `mark` is the decimal mark, or 0 for either. `unit` is set
 * only if the field has one.
 */
bool log_field_number(const char *field, char mark, double *value, const struct log_unit **unit);
/* The decimal mark in the field, or 0. It is not `certain` if it could group thousands. */
char log_field_decimal_mark(const char *field, bool *certain);

enum log_mode { LOG_MODE_UNKNOWN, LOG_MODE_REST, LOG_MODE_CHARGE, LOG_MODE_DISCHARGE, LOG_MODES };

/* Reads "CC_DChg", "Pause" or "C". */
enum log_mode log_field_mode(const char *field);

/* The table in an .xlsx file, as lines of tab-separated text that have the numbers of its rows. */
#pragma once

#include <stddef.h>

#include "sim/base/support/error.h"

struct xlsx;

/*
 * Without a sheet's name it takes the largest, with every other that has the same first row:
 * cyclers go on in a new sheet when one is full. False on error. An archive that is no workbook
 * gives true and NULL.
 */
bool xlsx_open(const char *path, const char *sheet, struct xlsx **xlsx, struct error *error);
/* "sheet 'Channel_1'". */
const char *xlsx_sheets_taken(const struct xlsx *xlsx);
/* Fills the room, unless the text ends first. Returns the count of bytes, or -1 on error. */
long xlsx_read(struct xlsx *xlsx, char *text, size_t room, struct error *error);
/* NULL is ignored. */
void xlsx_close(struct xlsx *xlsx);

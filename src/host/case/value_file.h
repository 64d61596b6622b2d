/* Values that name a file: a table, a map, a series of grids, or a map of classes with its table. */
#ifndef RHEI_CASE_VALUE_FILE_H
#define RHEI_CASE_VALUE_FILE_H

#include "case/value.h"

bool names_file(char *text);

/* `text` is "name.ext", perhaps followed by ":part" and by "via table.csv"; it is taken apart in place. */
Status value_read_file(ValueReader *reader, char *text, const char *unit, Value *value);

#endif

/* Text from the key tables. */
#ifndef RHEI_CASE_DESCRIBE_H
#define RHEI_CASE_DESCRIBE_H

#include "case/ini.h"
#include "case/keys.h"

#include <stdio.h>

void describe_keys(FILE *out, const SectionSpec *spec);

/* Every section and key, with its form, unit, range and default. */
void describe_schema(FILE *out, Schema schema);

/* The case `starter` with the help of each key, and the keys that it leaves out as comments. */
void describe_starter(FILE *out, Schema schema, const Ini *starter);

#endif

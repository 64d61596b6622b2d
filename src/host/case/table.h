/* A function of one variable, from two columns of a CSV file. */
#ifndef RHEI_CASE_TABLE_H
#define RHEI_CASE_TABLE_H

#include "case/keys.h"
#include "case/units.h"

typedef struct {
    double at, value;
    int line;
} TableRow;

/* In the units of its key. Rows are in order, and two at one place make a jump. */
typedef struct {
    const char *path;
    Variable variable;
    bool is_named; /* its heading has said so */
    size_t count;
    TableRow *rows;
} Table;

typedef struct {
    const char *path;
    const char *column, *unit; /* as the case gives them, or NULL */
    const KeySpec *key;
    Place origin;
} TableRequest;

Status table_read(Context *ctx, Units *units, const TableRequest *request, Table *table);

/* Linear between rows, and constant beyond the ends. */
double table_at(const Table *table, double at);

/* The place of the first row beyond `at`; infinity if there is none. */
double table_next(const Table *table, double at);

#endif

/* A function of one variable, from two columns of a CSV file. */
#ifndef RHEI_CASE_TABLE_H
#define RHEI_CASE_TABLE_H

#include "case/csv.h"
#include "case/keys.h"
#include "case/moment.h"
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

Status table_read(Context *ctx, Units *units, Calendar *calendar, const TableRequest *request, Table *table);

/* The column of values that goes with the column `argument`, and its factor to the key's unit. */
Status table_find_values(Context *ctx, Units *units, const Csv *csv, const TableRequest *request, size_t argument,
                         size_t *column, double *factor);

/* Linear between rows, and constant beyond the ends. */
double table_at(const Table *table, double at);

/* The place of the first row beyond `at`; infinity if there is none. */
double table_next(const Table *table, double at);

#endif

/* The numbers of a CSV file, as spreadsheets and people write it: with commas, semicolons, tabs or
 * blanks between cells, decimal points or commas, quotes, title lines, comments and empty rows. */
#ifndef RHEI_CASE_CSV_H
#define RHEI_CASE_CSV_H

#include "core/context.h"

enum { MOST_CSV_BYTES = 256 << 20, MOST_COLUMNS = 1024 };

typedef struct {
    const char *name, *unit; /* from the header; "" and NULL without one */
    bool holds_text;         /* in the first row, as a column of remarks does */
    bool holds_moments;      /* dates or clock times, likewise */
    bool repeats;            /* set by the caller: an empty cell has the value of the one above */
} CsvColumn;

typedef struct {
    char *text;
    int line;
} CsvRow;

typedef struct {
    const char *path;
    char delimiter; /* ' ' for any run of blanks */
    int header_line;
    size_t first_column; /* those before it are empty, or number the rows */
    size_t column_count;
    CsvColumn columns[MOST_COLUMNS];
    LIST_OF(CsvRow) rows; /* of data, not yet split */
} Csv;

static inline Place csv_row_place(const Csv *csv, size_t row) { return (Place){csv->path, csv->rows.items[row].line}; }
static inline Place csv_header_place(const Csv *csv) { return (Place){csv->path, csv->header_line}; }

/* Finds the header and the rows. A missing file is blamed on `origin`. */
Status csv_open(Context *ctx, const char *path, Place origin, Csv **opened);

/* The same for rows that may have a name and just one number. */
Status csv_open_named(Context *ctx, const char *path, Place origin, Csv **opened);

/* Whether a heading is a word, in either case, alone or followed as in "x_m"; and the first column that has it. */
bool csv_heading_is(const char *heading, const char *word);
bool csv_find_column(const Csv *csv, const char *word, size_t *column);

/* The text of one cell, which leaves its row as it is. */
void csv_cell(const Csv *csv, size_t row, size_t column, char *text, size_t size);

/* Reads the given columns of all rows into `numbers`, row by row. It uses the rows up. */
Status csv_read(Context *ctx, Csv *csv, const size_t *columns, size_t count, double *numbers);

/* Reads a table of texts under headings, of which one has a dot. `cells` gets them row by row; numbers among them
 * come with a decimal point. */
Status csv_read_texts(Context *ctx, const char *path, Csv **opened, const char ***cells);

#endif

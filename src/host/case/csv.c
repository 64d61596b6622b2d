#include "case/csv.h"

#include "case/moment.h"
#include "core/text.h"

#include <math.h>
#include <string.h>

enum { LONGEST_NUMBER = 64, LONGEST_LINE = 1 << 16, LINES_TO_SAMPLE = 200 };

typedef struct {
    size_t count; /* without the empty ones at the end */
    char *at[MOST_COLUMNS];
} Cells;

/* ---- Cells ---- */

static bool ends_cell(char c, char delimiter) { return !c || (delimiter == ' ' ? text_is_blank(c) : c == delimiter); }

/* Cuts off the next cell in place, without its quotes. *rest becomes NULL after the last. */
static char *next_cell(char **rest, char delimiter)
{
    char *cell = *rest;
    while (text_is_blank(*cell) && (delimiter == ' ' || *cell != delimiter))
        cell++;
    char *in = cell, *out = cell;
    for (bool quoted = false; *in && (quoted || !ends_cell(*in, delimiter)); in++) {
        if (*in == '"')
            quoted = !quoted;
        else
            *out++ = *in;
    }
    *rest = *in ? in + 1 : NULL;
    *out = '\0';
    return text_trim(cell);
}

static void split(char *line, char delimiter, Cells *cells)
{
    cells->count = 0;
    for (size_t i = 0; line && i < MOST_COLUMNS; i++) {
        cells->at[i] = next_cell(&line, delimiter);
        if (cells->at[i][0])
            cells->count = i + 1;
    }
}

/* In place, where the marks can only group thousands: 1,250.5 and 1.250,5 and 1,250,000 and 1 250, but not 1,250. */
static void ungroup(char *cell, char delimiter)
{
    static const char digits[] = "0123456789";
    char *first = cell + (*cell == '-' || *cell == '+'), *end = first + strspn(first, digits);
    const char mark = *end;
    if (end == first || end - first > 3 || *first == '0' || !mark || !strchr(delimiter == ',' ? ",.'" : ",.' ", mark))
        return;
    int groups = 0;
    for (; *end == mark && strspn(end + 1, digits) == 3; end += 4)
        groups++;
    const bool has_decimals =
        *end != mark && (*end == '.' || *end == ',') && end[1] && !end[1 + strspn(end + 1, digits)];
    if (groups == 0 || (*end && !has_decimals) || (groups == 1 && !has_decimals && strchr(",.", mark)))
        return;
    for (const char *in = first; (*first = *in); in++)
        first += *in != mark;
}

/* Takes a comma between digits as the decimal mark; check_marks decides whether that was right. */
static bool read_number(const char *cell, double *number)
{
    char plain[LONGEST_NUMBER];
    if (strlen(cell) >= sizeof plain)
        return false;
    memcpy(plain, cell, strlen(cell) + 1);
    char *comma = strchr(plain, ',');
    if (comma && text_is_digit(comma[1]))
        *comma = '.';
    const char *end = text_scan_number(plain, number);
    return end && !*end && isfinite(*number);
}

static bool is_moment(const char *cell)
{
    Moment moment;
    return moment_parse(cell, &moment);
}

typedef struct {
    size_t filled, numeric, moments;
    bool starts_numeric; /* or with a moment */
} Census;

static Census take_census(const char *line, char delimiter)
{
    char copy[LONGEST_LINE];
    snprintf(copy, sizeof copy, "%s", line);
    Cells cells;
    split(copy, delimiter, &cells);
    Census census = {0};
    for (size_t i = 0; i < cells.count; i++) {
        double number = 0;
        ungroup(cells.at[i], delimiter);
        const bool numeric = read_number(cells.at[i], &number);
        const bool is_time = !numeric && is_moment(cells.at[i]);
        census.starts_numeric |= (numeric || is_time) && census.filled == 0;
        census.moments += is_time;
        census.numeric += numeric;
        census.filled += cells.at[i][0] != '\0';
    }
    return census;
}

/* ---- The layout of the file ---- */

/* A spreadsheet's #REF! or #N/A starts a damaged row, not a comment. */
static bool is_comment(const char *text)
{
    const char *after_capitals = text + 1 + strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0#");
    return text[0] == '#' && *after_capitals != '!' && *after_capitals != '?' &&
           strncmp(text, "#N/A", strlen("#N/A")) != 0;
}

/* A cell between quotes may go on over some lines. Returns how many it has joined to the first. */
static int join_quoted_lines(char *text)
{
    enum { LONGEST_TEXT = 1000 };
    int joined = 0;
    for (char *c = text; *c && *c != '\n'; c++) {
        const bool opens = *c == '"' && (c == text || strchr(",;\t|", c[-1]));
        char *closing = opens ? memchr(c + 1, '"', strnlen(c + 1, LONGEST_TEXT)) : NULL;
        if (!closing || !strchr(",;\t|\n\"", closing[1]))
            continue;
        for (; c < closing; c++) {
            joined += *c == '\n';
            *c = (char)(*c == '\n' ? ' ' : *c);
        }
    }
    return joined;
}

static Status gather_rows(Context *ctx, char *text, Csv *csv)
{
    int joined = 0;
    for (Place place = {csv->path, 1}; text; place.line += 1 + joined) {
        joined = join_quoted_lines(text);
        char *line = text_next_line(&text);
        const char *start = line + strspn(line, " \t,;|\"");
        if (strlen(line) >= LONGEST_LINE)
            return REJECT(ctx, place, "the line is longer than %d bytes", LONGEST_LINE);
        if (!*start || is_comment(start) || strncmp(start, "```", 3) == 0)
            continue;
        CsvRow *row = LIST_ADD(ctx, csv->rows);
        NEED(row);
        *row = (CsvRow){line, place.line};
    }
    return RHEI_OK;
}

static bool has_two_numbers(Census census) { return census.numeric >= 1 && census.numeric + census.moments >= 2; }
static bool has_named_number(Census census) { return census.numeric >= 1 && census.filled >= 2; }

/* The one that makes most lines fit; of equals, the one least likely inside a cell. */
static char find_delimiter(const Csv *csv, const char *candidates, bool (*fits)(Census))
{
    char best = '\0';
    size_t best_lines = 0;
    for (const char *delimiter = candidates; *delimiter; delimiter++) {
        size_t lines = 0;
        for (size_t i = 0; i < csv->rows.count && i < LINES_TO_SAMPLE; i++)
            lines += fits(take_census(csv->rows.items[i].text, *delimiter));
        if (lines > best_lines) {
            best = *delimiter;
            best_lines = lines;
        }
    }
    return best;
}

/* A damaged first row must count as data, or it would be dropped as a title. */
static bool is_data(const char *line, char delimiter)
{
    const Census census = take_census(line, delimiter);
    if (delimiter == ' ')
        return census.starts_numeric && has_two_numbers(census);
    return has_named_number(census) || (census.starts_numeric && strchr(line, delimiter));
}

/* "rain [mm/h]" or "rain (mm/h)" */
static CsvColumn parse_heading(char *heading)
{
    char *opening = strpbrk(heading, "[(");
    const size_t length = strlen(heading);
    if (!opening || heading[length - 1] != (*opening == '[' ? ']' : ')'))
        return (CsvColumn){heading, NULL};
    *opening = heading[length - 1] = '\0';
    const char *unit = text_trim(opening + 1);
    return (CsvColumn){text_trim(heading), unit[0] && strcmp(unit, "-") != 0 ? unit : NULL};
}

static bool is_plain_unit(const char *word)
{
    static const char *const units[] = {"s",    "sec", "seconds", "min", "minutes", "h",  "hr", "hours", "d",
                                        "days", "m",   "km",      "cm",  "mm",      "um", "in", "ft",    "ms"};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (text_equal(word, units[i]))
            return true;
    return false;
}

/* Where blanks part the cells, a unit in brackets belongs to the name before it. */
static size_t parse_header(char *line, char delimiter, CsvColumn *columns)
{
    Cells cells;
    split(line, delimiter, &cells);
    size_t count = 0;
    for (size_t i = 0; i < cells.count; i++) {
        const CsvColumn column = parse_heading(cells.at[i]);
        if (delimiter == ' ' && count > 0 && !column.name[0] && !columns[count - 1].unit)
            columns[count - 1].unit = column.unit;
        else
            columns[count++] = column;
    }
    return count;
}

/* The header is the last line before the data, or the last two if the lower holds only units. */
static void read_header(Csv *csv, size_t first_data)
{
    const CsvRow *rows = csv->rows.items;
    if (first_data == 0 || take_census(rows[first_data - 1].text, csv->delimiter).filled < 2)
        return;
    csv->header_line = rows[first_data - 1].line;
    csv->column_count = parse_header(rows[first_data - 1].text, csv->delimiter, csv->columns);
    while (csv->first_column + 2 < csv->column_count && !csv->columns[csv->first_column].name[0] &&
           !csv->columns[csv->first_column].unit)
        csv->first_column++;
    const char *first_name = csv->columns[csv->first_column].name;
    CsvColumn above[MOST_COLUMNS];
    if (first_data < 2 || (first_name[0] && strcmp(first_name, "-") != 0 && !is_plain_unit(first_name)) ||
        parse_header(rows[first_data - 2].text, csv->delimiter, above) != csv->column_count)
        return;
    for (size_t i = 0; i < csv->column_count; i++) {
        const CsvColumn below = csv->columns[i];
        const char *unit = below.name[0] && strcmp(below.name, "-") != 0 ? below.name : below.unit;
        csv->columns[i] = (CsvColumn){above[i].name, unit ? unit : above[i].unit};
    }
}

static void inspect_first_row(Csv *csv)
{
    char copy[LONGEST_LINE];
    snprintf(copy, sizeof copy, "%s", csv->rows.items[0].text);
    Cells cells;
    split(copy, csv->delimiter, &cells);
    if (!csv->header_line) {
        csv->column_count = cells.count;
        for (size_t i = 0; i < cells.count; i++)
            csv->columns[i] = (CsvColumn){"", NULL};
        while (csv->first_column + 1 < cells.count && !cells.at[csv->first_column][0])
            csv->first_column++;
    }
    double number = 0;
    for (size_t i = 0; i < cells.count; i++) {
        ungroup(cells.at[i], csv->delimiter);
        csv->columns[i].holds_text = cells.at[i][0] && !read_number(cells.at[i], &number);
        csv->columns[i].holds_moments = csv->columns[i].holds_text && is_moment(cells.at[i]);
    }
    /* Between blanks, one heading may stand over a date and its clock time. */
    if (csv->delimiter == ' ' && cells.count == csv->column_count + 1 && csv->columns[0].holds_moments &&
        csv->columns[1].holds_moments) {
        memmove(csv->columns + 2, csv->columns + 1, (csv->column_count++ - 1) * sizeof *csv->columns);
        for (size_t i = 2; i < cells.count; i++)
            csv->columns[i].holds_moments = csv->columns[i].holds_text = !read_number(cells.at[i], &number);
    }
}

static Status open_rows(Context *ctx, const char *path, Place origin, Csv **opened)
{
    char *text = NULL;
    TRY(text_read_file(ctx, path, origin, MOST_CSV_BYTES, &text));
    Csv *csv = *opened = context_alloc(ctx, 1, sizeof *csv);
    NEED(csv);
    csv->path = path;
    return gather_rows(ctx, text, csv);
}

static Status open_table(Context *ctx, const char *path, Place origin, bool has_names, Csv **opened)
{
    TRY(open_rows(ctx, path, origin, opened));
    Csv *csv = *opened;
    csv->delimiter =
        find_delimiter(csv, has_names ? "\t;|," : "\t;|, ", has_names ? has_named_number : has_two_numbers);
    if (!csv->delimiter && has_names)
        csv->delimiter = find_delimiter(csv, " ", has_two_numbers);
    if (!csv->delimiter)
        return REJECT(ctx, origin,
                      "\"%s\" has no line with two numbers, such as \"600, 12.5\", or a time and a number, such as "
                      "\"2024-03-01 14:30, 12.5\"",
                      path);
    size_t first_data = 0;
    while (first_data < csv->rows.count && !is_data(csv->rows.items[first_data].text, csv->delimiter))
        first_data++;
    if (first_data == csv->rows.count)
        return REJECT(ctx, origin, "\"%s\" has no line that starts with a number", path);
    read_header(csv, first_data);
    csv->rows.count -= first_data;
    memmove(csv->rows.items, csv->rows.items + first_data, csv->rows.count * sizeof *csv->rows.items);
    inspect_first_row(csv);
    return RHEI_OK;
}

Status csv_open(Context *ctx, const char *path, Place origin, Csv **opened)
{
    return open_table(ctx, path, origin, false, opened);
}

Status csv_open_named(Context *ctx, const char *path, Place origin, Csv **opened)
{
    return open_table(ctx, path, origin, true, opened);
}

void csv_cell(const Csv *csv, size_t row, size_t column, char *text, size_t size)
{
    char copy[LONGEST_LINE];
    snprintf(copy, sizeof copy, "%s", csv->rows.items[row].text);
    Cells cells;
    split(copy, csv->delimiter, &cells);
    snprintf(text, size, "%s", column < cells.count ? cells.at[column] : "");
    text_make_valid(text);
}

bool csv_heading_is(const char *heading, const char *word)
{
    return strcspn(heading, "_ ") == strlen(word) && strncasecmp(heading, word, strlen(word)) == 0;
}

bool csv_find_column(const Csv *csv, const char *word, size_t *column)
{
    for (*column = 0; *column < csv->column_count; ++*column)
        if (csv_heading_is(csv->columns[*column].name, word))
            return true;
    return false;
}

/* ---- Numbers ---- */

/* What the cells have shown of one decimal mark. */
typedef struct {
    const char *certain, *doubtful; /* the first of each, as in 0.5 and in 1.500 */
    int certain_line, doubtful_line;
} MarkUse;

static void note_mark(const char *cell, char mark, int line, MarkUse *use)
{
    const char *digits = cell + (*cell == '-' || *cell == '+'), *found = strchr(digits, mark);
    if (!found)
        return;
    const bool could_group = found > digits && found - digits <= 3 && digits[0] != '0' && strlen(found) == 4 &&
                             strspn(found + 1, "0123456789") == 3;
    if (could_group && !use->doubtful) {
        use->doubtful = cell;
        use->doubtful_line = line;
    } else if (!could_group && !use->certain) {
        use->certain = cell;
        use->certain_line = line;
    }
}

static Status check_marks(Context *ctx, const Csv *csv, MarkUse point, MarkUse comma)
{
    if (point.certain && comma.certain)
        return REJECT(ctx, ((Place){csv->path, comma.certain_line}),
                      "\"%s\" has a decimal comma, but \"%s\" on line %d a point; use one of them", comma.certain,
                      point.certain, point.certain_line);
    /* Semicolons come from the countries that group thousands with a point. */
    const bool point_in_doubt = point.doubtful && !point.certain && (comma.certain || csv->delimiter == ';');
    const MarkUse *use = comma.doubtful && !comma.certain ? &comma : point_in_doubt ? &point : NULL;
    if (!use)
        return RHEI_OK;
    return REJECT(ctx, ((Place){csv->path, use->doubtful_line}),
                  "\"%s\" is ambiguous: its mark may be decimal or group thousands; write thousands without one, and "
                  "decimals with more or fewer than three digits",
                  use->doubtful);
}

static Status split_row(Context *ctx, const Csv *csv, size_t row, Cells *cells)
{
    split(csv->rows.items[row].text, csv->delimiter, cells);
    if (cells->count <= csv->column_count)
        return RHEI_OK;
    return REJECT(ctx, csv_row_place(csv, row), "this row has %zu cells, but the table has %zu columns%s", cells->count,
                  csv->column_count,
                  csv->delimiter == ',' ? "; between commas, write decimals with a point and thousands without a mark"
                                        : "");
}

Status csv_read(Context *ctx, Csv *csv, const size_t *columns, size_t count, double *numbers)
{
    MarkUse point = {0}, comma = {0};
    for (size_t r = 0; r < csv->rows.count; r++) {
        const Place place = csv_row_place(csv, r);
        Cells cells;
        TRY(split_row(ctx, csv, r, &cells));
        for (size_t k = 0; k < cells.count; k++)
            ungroup(cells.at[k], csv->delimiter);
        for (size_t k = 0; k < count; k++) {
            const char *cell = columns[k] < cells.count ? cells.at[columns[k]] : "";
            if (!cell[0] && r > 0 && csv->columns[columns[k]].repeats)
                numbers[r * count + k] = numbers[(r - 1) * count + k];
            else if (!read_number(cell, &numbers[r * count + k]))
                return REJECT(ctx, place, "column %zu needs a plain number, not \"%.80s\"", columns[k] + 1, cell);
            note_mark(cell, '.', place.line, &point);
            note_mark(cell, ',', place.line, &comma);
        }
    }
    return check_marks(ctx, csv, point, comma);
}

/* ---- Texts ---- */

/* A header has a cell such as "physics.manning" or "grid.x [km]", which a title does not. */
static bool has_dotted_name(const char *line, char delimiter)
{
    char copy[LONGEST_LINE];
    snprintf(copy, sizeof copy, "%s", line);
    CsvColumn columns[MOST_COLUMNS];
    for (size_t i = parse_header(copy, delimiter, columns); i-- > 0;) {
        const char *name = columns[i].name, *dot = strrchr(name, '.');
        if (dot && text_is_letter(name[0]) && text_is_letter(dot[1]) && strcspn(name, " ") > strcspn(name, "."))
            return true;
    }
    return false;
}

static bool has_open_quote(const char *line)
{
    bool quoted = false;
    for (; *line; line++)
        quoted ^= *line == '"';
    return quoted;
}

/* In a single column, a comma is a decimal mark. */
static Status find_dotted_header(Context *ctx, Csv *csv)
{
    for (size_t r = 0; r < csv->rows.count; r++) {
        const CsvRow row = csv->rows.items[r];
        const char *delimiter = "\t;|,";
        while (*delimiter && !strchr(row.text, *delimiter))
            delimiter++;
        csv->delimiter = (char)(*delimiter ? *delimiter : '\t');
        if (!has_dotted_name(row.text, csv->delimiter))
            continue;
        csv->header_line = row.line;
        csv->column_count = parse_header(row.text, csv->delimiter, csv->columns);
        while (!csv->columns[csv->first_column].name[0])
            csv->first_column++;
        csv->rows.count -= r + 1;
        memmove(csv->rows.items, csv->rows.items + r + 1, csv->rows.count * sizeof row);
        return csv->rows.count ? RHEI_OK : REJECT(ctx, ((Place){csv->path, row.line}), "no row follows the headings");
    }
    return REJECT(ctx, ((Place){csv->path, 0}), "the table needs headings that name keys, such as physics.manning");
}

Status csv_read_texts(Context *ctx, const char *path, Csv **opened, const char ***cells)
{
    TRY(open_rows(ctx, path, (Place){NULL, 0}, opened));
    Csv *csv = *opened;
    TRY(find_dotted_header(ctx, csv));
    const char **next = *cells = context_alloc(ctx, csv->rows.count, csv->column_count * sizeof *next);
    NEED(next);
    MarkUse point = {0}, comma = {0};
    for (size_t r = 0; r < csv->rows.count; r++) {
        Cells row;
        if (has_open_quote(csv->rows.items[r].text))
            return REJECT(ctx, csv_row_place(csv, r), "a quoted cell does not end on its line");
        TRY(split_row(ctx, csv, r, &row));
        for (size_t k = 0; k < csv->column_count; k++, next++) {
            double number = 0;
            *next = k < row.count ? row.at[k] : "";
            if (!read_number(*next, &number))
                continue;
            note_mark(*next, '.', csv->rows.items[r].line, &point);
            note_mark(*next, ',', csv->rows.items[r].line, &comma);
            if (strchr(*next, ','))
                NEED(*next = context_format(ctx, "%.*s.%s", (int)strcspn(*next, ","), *next, strchr(*next, ',') + 1));
        }
    }
    return check_marks(ctx, csv, point, comma);
}

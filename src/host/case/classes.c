#include "case/classes.h"

#include "case/csv.h"
#include "core/text.h"

#include <string.h>

static const Class *find_class(const Classes *classes, const char *name, double code)
{
    FOR_EACH (const Class, class, *classes)
        if (class->code == code || (name && text_equal(class->name, name)))
            return class;
    return NULL;
}

/* The column of codes, and that of names: one and the same if the table has only either. */
static void find_columns(const Csv *csv, const TableRequest *request, size_t *codes, size_t *names)
{
    static const char *const headings[] = {"code", "class", "id", "gridcode"};
    const char *values = request->column ? request->column : request->key->name;
    size_t k = 0;
    while (k < COUNT_OF(headings) && !csv_find_column(csv, headings[k], codes))
        k++;
    if (k == COUNT_OF(headings))
        *codes = csv->first_column + text_equal(csv->columns[csv->first_column].name, values);
    *names = *codes;
    for (size_t column = csv->column_count; !csv->columns[*codes].holds_text && column-- > csv->first_column;)
        *names = csv->columns[column].holds_text ? column : *names;
}

static Status read_names(Context *ctx, const Csv *csv, size_t codes, size_t names, Classes *classes)
{
    for (size_t r = 0; r < csv->rows.count; r++) {
        char code[RHEI_NAME_SIZE], name[RHEI_NAME_SIZE];
        csv_cell(csv, r, codes, code, sizeof code);
        csv_cell(csv, r, names, name, sizeof name);
        Class class = {context_copy(ctx, name, strlen(name))};
        NEED(class.name);
        const char *end = text_scan_number(code, &class.code);
        class.code = end && !*end ? class.code : (double)NAN;
        if (find_class(classes, codes == names ? name : NULL, class.code))
            return REJECT(ctx, csv_row_place(csv, r), "the class \"%s\" has a row already", code);
        classes->items[classes->count++] = class;
    }
    return RHEI_OK;
}

Status classes_read(Context *ctx, Units *units, const TableRequest *request, Classes *classes)
{
    Csv *csv = NULL;
    TRY(csv_open_named(ctx, request->path, request->origin, &csv));
    if (csv->rows.count > MOST_CLASSES)
        return REJECT(ctx, request->origin, "\"%s\" has more than %d classes", csv->path, MOST_CLASSES);
    size_t column = 0, codes = 0, names = 0;
    find_columns(csv, request, &codes, &names);
    double factor = 1, *values = context_alloc(ctx, csv->rows.count, sizeof *values);
    *classes = (Classes){request->path, 0, context_alloc(ctx, csv->rows.count, sizeof(Class))};
    NEED(values && classes->items);
    TRY(table_find_values(ctx, units, csv, request, codes, &column, &factor));
    TRY(read_names(ctx, csv, codes, names, classes));
    TRY(csv_read(ctx, csv, &column, 1, values));
    for (size_t r = 0; r < classes->count; r++)
        classes->items[r].value = factor * values[r];
    return RHEI_OK;
}

Status classes_look_up(Context *ctx, const Classes *classes, const char *name, double code, Place map, double *value)
{
    const Class *class = find_class(classes, name, code);
    if (!class && name)
        return REJECT(ctx, map, "the map has the class \"%.80s\", which \"%s\" lacks", name, classes->path);
    if (!class)
        return REJECT(ctx, map, "the map has the class %.15g, which \"%s\" lacks", code, classes->path);
    *value = class->value;
    return RHEI_OK;
}

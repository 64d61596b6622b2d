#include "calc/calc.h"

Status calc_add_column(Calc *calc, const char *name)
{
    Message *column = name ? LIST_ADD(calc->ctx, calc->columns) : NULL;
    NEED(column);
    column->text = name;
    return RHEI_OK;
}

Status calc_add_columns(Calc *calc, const char *const *names)
{
    for (; *names; names++)
        TRY(calc_add_column(calc, *names));
    return RHEI_OK;
}

Status calc_add_cells(Calc *calc, const double *cells, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        double *cell = LIST_ADD(calc->ctx, calc->cells);
        NEED(cell);
        *cell = cells[k];
    }
    return RHEI_OK;
}

double calc_number(const Calc *calc, const char *key, double otherwise)
{
    const Value *value = section_value(calc->keys, key);
    return value ? value->numbers[0] : otherwise;
}

Status calc_require(const Calc *calc, const char *const *keys)
{
    for (; *keys; keys++)
        if (!section_value(calc->keys, *keys))
            (void)REJECT(calc->ctx, calc->keys->place, "this method needs %s=...", *keys);
    return calc->ctx->error.status;
}

double calc_function(const Value *function, double x)
{
    return value_at(function, (const double[VAR_COUNT]){[VAR_X] = x, [VAR_T] = x});
}

#include "grid/walls.h"

#include <stdio.h>

static double chord_slope(const TableRow *from) { return (from[1].value - from->value) / (from[1].at - from->at); }

static bool is_smooth_at(const Table *table, const Value *corners, const TableRow *row)
{
    if (row <= table->rows || row + 1 >= table->rows + table->count || row[-1].at == row->at || row[1].at == row->at)
        return false;
    for (size_t k = 0; corners && k < corners->count; k++)
        if (fabs(corners->numbers[k] - row->at) < 1e-3 * fmin(row->at - row[-1].at, row[1].at - row->at))
            return false;
    return true;
}

/* Of the parabola through a row and its two neighbours. */
static double parabola_slope(const TableRow *row, double x)
{
    const double bend = (chord_slope(row) - chord_slope(row - 1)) / (row[1].at - row[-1].at);
    return chord_slope(row - 1) + bend * (2 * x - row[-1].at - row->at);
}

/* A cubic Hermite spline with Bessel's slopes: being local, it leaves the wall beyond a corner alone. */
static double spline_at(const Table *table, const Value *corners, double x)
{
    const TableRow *a = table->rows;
    while (a + 2 < table->rows + table->count && a[1].at <= x)
        a++;
    const TableRow *b = a + 1;
    const bool smooth_a = is_smooth_at(table, corners, a), smooth_b = is_smooth_at(table, corners, b);
    if (!(smooth_a || smooth_b) || x < a->at || x > b->at)
        return table_at(table, x);
    const double first = parabola_slope(smooth_a ? a : b, a->at) - chord_slope(a),
                 last = parabola_slope(smooth_b ? b : a, b->at) - chord_slope(a), s = (x - a->at) / (b->at - a->at);
    return a->value + (x - a->at) * (chord_slope(a) + (1 - s) * (first * (1 - s) - last * s));
}

static Status wall_at(Context *ctx, const Section *section, const Value *wall, double x, double *y)
{
    const bool curved = wall->kind == VALUE_TABLE && wall->table.count > 2 && section_value(section, "walls")->choice;
    *y = curved ? spline_at(&wall->table, section_value(section, "corners"), x)
                : value_at(wall, (const double[VAR_COUNT]){[VAR_X] = x});
    char where[RHEI_NAME_SIZE];
    snprintf(where, sizeof where, " at x = %.10g", x);
    return value_check(ctx, wall->key, wall->place, *y, where);
}

/* Each interval of the table gets an equal share of the stations. */
static double station_of(const Table *table, double reference)
{
    const double intervals = (double)table->count - 1, first = table->rows[0].at;
    const double row = intervals * (reference - first) / (table->rows[table->count - 1].at - first);
    const TableRow *before = &table->rows[(size_t)fmin(fmax(row, 0), intervals - 1)];
    return before->at + (row - (double)(before - table->rows)) * (before[1].at - before->at);
}

Status walls_place_nodes(Context *ctx, const Section *section, const Grid *grid, Point *nodes)
{
    const Value *lower = section_value(section, "lower"), *upper = section_value(section, "upper");
    if (!lower || !upper || section_value(section, "y"))
        return REJECT(ctx, (lower ? lower : upper)->place,
                      "a grid between walls needs both lower and upper, in place of y");
    const Table *stations = section_value(section, "x")  ? NULL
                            : lower->kind == VALUE_TABLE ? &lower->table
                                                         : &upper->table;
    if (stations && !(stations->count > 1 && grid->dx > 0))
        return REJECT(ctx, lower->place, "a grid between walls needs x, or a wall as a table of several stations");
    const Layout *layout = &grid->layout;
    if (stations && (layout->nx - 1) % ((int64_t)stations->count - 1) != 0)
        warn(ctx, lower->place,
             "%lld nodes miss some of the %zu rows of the wall; 1 + a multiple of %zu would meet all",
             (long long)layout->nx, stations->count, stations->count - 1);
    for (int64_t i = 0; i < layout->nx; i++) {
        const double reference = grid_to_map(grid, (Point){(double)i + 0.5, 0.5}).x;
        const double x = stations ? station_of(stations, reference) : reference;
        double low = 0, high = 0;
        TRY(wall_at(ctx, section, lower, x, &low));
        TRY(wall_at(ctx, section, upper, x, &high));
        if (!(high > low))
            return REJECT(
                ctx, upper->place,
                "the grid is folded at x = %.10g (station %lld), where upper = %.10g is not above lower = %.10g", x,
                (long long)i, high, low);
        for (int64_t j = 0; j < layout->ny; j++)
            nodes[j * layout->nx + i] =
                (Point){x, low + (high - low) * grid_to_map(grid, (Point){0.5, (double)j + 0.5}).y};
    }
    return RHEI_OK;
}

#include "models/chart.h"

Status charts_add(Context *ctx, Charts *charts, Chart outline, Chart **added)
{
    Chart *chart = *added = LIST_ADD(ctx, *charts);
    NEED(chart);
    *chart = outline;
    chart->column_count = chart->kept = 0;
    for (size_t c = 0; c < MOST_TRACES; c++) {
        if (!outline.columns[c].name)
            continue;
        chart->columns[chart->column_count++] = outline.columns[c];
        chart->kept |= 1U << c;
    }
    NEED(chart->arguments = context_alloc(ctx, chart->rows, (chart->column_count + 1) * sizeof(double)));
    chart->values = chart->arguments + chart->rows;
    return RHEI_OK;
}

void chart_put(Chart *chart, size_t row, double argument, const double *values)
{
    chart->arguments[row] = argument;
    double *next = chart->values + row * chart->column_count;
    for (size_t c = 0; c < MOST_TRACES; c++)
        if (chart->kept >> c & 1)
            *next++ = values[c];
}

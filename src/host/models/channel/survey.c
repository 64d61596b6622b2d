/* Reads the CSV file of a survey. */
#include "models/channel/survey.h"

#include "case/csv.h"

enum { OFFSET, LEVEL, STATION, MANNING, PANEL, ROLES };

typedef struct {
    Context *ctx;
    Csv *csv;
    bool has[ROLES];
    size_t columns[ROLES]; /* a missing one repeats another */
    double factors[ROLES];
    double *numbers; /* ROLES in each row */
} SurveyFile;

static Status choose_columns(const Value *file, SurveyFile *f)
{
    static const char *const names[ROLES][6] = {[OFFSET] = {"offset", "y", "distance"},
                                                [LEVEL] = {"level", "z", "elevation", "bed", "height"},
                                                [STATION] = {"station", "x", "chainage"},
                                                [MANNING] = {"manning", "n", "roughness", "manning's"},
                                                [PANEL] = {"panel"}};
    const Csv *csv = f->csv;
    for (int role = 0; role < ROLES; role++)
        for (const char *const *name = names[role]; *name && !f->has[role]; name++)
            f->has[role] = csv_find_column(csv, *name, &f->columns[role]);
    if (f->has[STATION] && f->has[LEVEL] && !f->has[OFFSET]) { /* many programs call the offset a station */
        f->columns[OFFSET] = f->columns[STATION];
        f->has[STATION] = false;
    } else if (!f->has[OFFSET] || !f->has[LEVEL]) {
        if (csv->column_count - csv->first_column != 2)
            return REJECT(f->ctx, file->place,
                          "\"%s\" needs the headings offset and level (or y and z), and perhaps station and manning",
                          file->path);
        memset(f->has, 0, sizeof f->has);
        f->columns[OFFSET] = csv->first_column;
        f->columns[LEVEL] = csv->first_column + 1;
    }
    f->has[OFFSET] = f->has[LEVEL] = true;
    return RHEI_OK;
}

/* An empty cell of a station, a roughness or a panel repeats the one above. */
static Status read_numbers(Units *units, SurveyFile *f)
{
    Csv *csv = f->csv;
    for (int role = 0; role < ROLES; role++) {
        f->columns[role] = f->has[role] ? f->columns[role] : f->columns[OFFSET];
        CsvColumn *column = &csv->columns[f->columns[role]];
        column->repeats |= f->has[role] && role >= STATION;
        f->factors[role] = 1;
        if (f->has[role] && role <= STATION && column->unit)
            TRY(unit_factor(f->ctx, units, column->unit, "m", csv_header_place(csv), column->name, &f->factors[role]));
    }
    NEED(f->numbers = context_alloc(f->ctx, csv->rows.count, ROLES * sizeof *f->numbers));
    return csv_read(f->ctx, csv, f->columns, ROLES, f->numbers);
}

static double cell_of(const SurveyFile *f, size_t row, int role)
{
    return f->has[role] ? f->factors[role] * f->numbers[row * ROLES + (size_t)role] : role == MANNING;
}

/* A new panel begins wherever the roughness or the panel's number changes. */
static Status read_point(const SurveyFile *f, size_t row, const SurveyPoint *before, bool is_last, SurveyPoint *point)
{
    *point = (SurveyPoint){cell_of(f, row, OFFSET), cell_of(f, row, LEVEL), cell_of(f, row, MANNING), 0};
    if (!is_last && !(point->manning > 0 && point->manning <= 10))
        return REJECT(f->ctx, csv_row_place(f->csv, row), "manning is %g, but must be above 0 and at most 10",
                      point->manning);
    if (!before)
        return RHEI_OK;
    if (point->offset < before->offset)
        return REJECT(f->ctx, csv_row_place(f->csv, row),
                      "the offset falls from %g m to %g m; points run from bank to bank, and none may overhang",
                      before->offset, point->offset);
    const bool differs = point->manning != before->manning || cell_of(f, row, PANEL) != cell_of(f, row - 1, PANEL);
    point->panel = before->panel + (differs && !is_last);
    return point->panel < MOST_PANELS
               ? RHEI_OK
               : REJECT(f->ctx, csv_row_place(f->csv, row), "a section may have at most %d panels", MOST_PANELS);
}

static Status read_station(const SurveyFile *f, size_t first, size_t end, Station *station)
{
    const Place place = csv_row_place(f->csv, first);
    const double x = cell_of(f, first, STATION);
    if (end - first > MOST_SECTION_POINTS)
        return REJECT(f->ctx, place, "the section at station %g m has %zu points, and the limit is %d", x, end - first,
                      MOST_SECTION_POINTS);
    const int count = (int)(end - first);
    SurveyPoint *points = context_alloc(f->ctx, (size_t)count, sizeof *points);
    NEED(points);
    double lowest = HUGE_VAL, lowest_with_width = HUGE_VAL;
    for (int k = 0; k < count; k++) {
        TRY(read_point(f, first + (size_t)k, k ? &points[k - 1] : NULL, k + 1 == count, &points[k]));
        lowest = fmin(lowest, points[k].level);
        if (k > 0 && points[k].offset > points[k - 1].offset)
            lowest_with_width = fmin(lowest_with_width, fmin(points[k].level, points[k - 1].level));
    }
    if (lowest < lowest_with_width)
        return REJECT(f->ctx, place,
                      "the section that begins here has no width at its lowest point; it needs two or "
                      "more points, with different offsets");
    *station = (Station){x, points, count, place.line, lowest, fmin(points[0].level, points[count - 1].level) - lowest};
    return RHEI_OK;
}

Status survey_read(Context *ctx, Units *units, const Value *file, Stations *survey)
{
    SurveyFile f = {ctx};
    TRY(csv_open(f.ctx, file->path, file->place, &f.csv));
    TRY(choose_columns(file, &f));
    TRY(read_numbers(units, &f));
    *survey = (Stations){file->path, f.has[MANNING]};
    for (size_t row = 1; row < f.csv->rows.count; row++)
        if (cell_of(&f, row, STATION) < cell_of(&f, row - 1, STATION))
            return REJECT(f.ctx, csv_row_place(f.csv, row),
                          "station %.10g m follows %.10g m, but the stations must increase downstream",
                          cell_of(&f, row, STATION), cell_of(&f, row - 1, STATION));
    for (size_t first = 0, end = 0; first < f.csv->rows.count; first = end) {
        while (end < f.csv->rows.count && cell_of(&f, end, STATION) == cell_of(&f, first, STATION))
            end++;
        Station *station = LIST_ADD(f.ctx, survey->stations);
        NEED(station);
        TRY(read_station(&f, first, end, station));
    }
    context_free(f.ctx, f.numbers);
    context_free(f.ctx, f.csv->rows.items);
    context_free(f.ctx, f.csv);
    return RHEI_OK;
}

Between survey_locate(const Stations *survey, double x)
{
    const Station *stations = survey->stations.items;
    size_t low = 0, high = survey->stations.count - 1;
    if (high == 0)
        return (Between){0, 0};
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(stations[middle].x <= x ? &low : &high) = middle;
    }
    return (Between){low, fmin(fmax((x - stations[low].x) / (stations[high].x - stations[low].x), 0), 1)};
}

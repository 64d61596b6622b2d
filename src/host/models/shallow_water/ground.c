/* The bed, which cells are inside, and which side each cell outside belongs to. */
#include "core/checksum.h"
#include "models/shallow_water/flood.h"

#include <stdio.h>

/* m: no ground lies beyond these, but markers for gaps do. */
static const double lowest_ground = -11100, highest_ground = 9000, usual_marker = -9999;

enum { UNCLAIMED_GAP = SW_OUTSIDE | SW_INDEX }; /* no-data, not yet found to reach the edge */

static Status read_terrain(Builder *b, const Value *terrain)
{
    const Grid *grid = b->sampling.grid;
    TRY(sample_raw(&b->sampling, terrain, b->bed));
    b->sampling.bed = b->bed;
    for (int64_t k = 0; k < grid_cell_count(grid); k++) {
        const double z = b->bed[k];
        if (!(z < lowest_ground || z > highest_ground || fabs(z / grid->height_unit - usual_marker) < 1e-3))
            continue;
        char cell[RHEI_NAME_SIZE];
        grid_describe_cell(grid, k % b->layout->nx, k / b->layout->nx, cell, sizeof cell);
        return REJECT(b->ctx, terrain->place,
                      "the terrain is at %.9g m at %s; if that marks a gap, name the marker with nodata in [grid]", z,
                      cell);
    }
    return RHEI_OK;
}

static Status report_gaps(Builder *b, const Value *file)
{
    double gaps = 0;
    FOR_OWN_CELLS (k, b->sampling.grid)
        gaps += isnan(b->bed[k]) ? 1 : 0;
    TRY(crew_sum(b->crew, &gaps));
    if (gaps > 0)
        note(b->ctx, "\"%s\" has no data for %.0f cells; they are left out", file->path, gaps);
    return RHEI_OK;
}

/* What lies outside is like the no-data around a terrain. */
static Status cut_out_domain(Builder *b, const Value *domain)
{
    TRY(sample_raw(&b->sampling, domain, b->scratch));
    for (int64_t k = 0; k < grid_cell_count(b->sampling.grid); k++) {
        b->sampling.grid->active[k] &= b->scratch[k] > 0;
        b->bed[k] = b->sampling.grid->active[k] ? b->bed[k] : (double)NAN;
    }
    return RHEI_OK;
}

static double raised(double height, double bed) { return bed + height; }

/* Leaves NaN where a raster has no data. */
static Status read_bed(Builder *b)
{
    const Grid *grid = b->sampling.grid;
    const Value *bed = case_value(b->input, "grid", "bed"), *file = grid->terrain ? grid->terrain : bed;
    const bool has_file = file && file->kind == VALUE_RASTER;
    if (has_file)
        TRY(read_terrain(b, file));
    for (int64_t k = 0; k < grid_cell_count(grid); k++)
        grid->active[k] = !isnan(b->bed[k]) || b->flood->scheme != SW_MUSCL_HANCOCK;
    if (has_file && b->flood->scheme != SW_MUSCL_HANCOCK) /* nodes can have no gaps */
        TRY(sample_check(&b->sampling, file, b->bed));
    if (has_file)
        TRY(report_gaps(b, file));
    if (bed && !(has_file && bed == file))
        TRY(sample_field(&b->sampling, bed, b->bed));
    b->sampling.bed = b->bed;
    const Value *domain = case_value(b->input, "grid", "domain");
    if (b->flood->scheme != SW_MUSCL_HANCOCK && (domain || flood_zones_set(b->input, "solid")))
        return REJECT(b->ctx, case_section(b->input, "solver")->place,
                      "a domain and solid zones need the default scheme");
    if (domain)
        TRY(cut_out_domain(b, domain));
    return flood_apply_zones(b, (const ZoneRule[]){{"bed"}, {"raise", raised}}, 2, b->bed);
}

static Side nearest_side(const Builder *b, CellIndex cell)
{
    const Grid *grid = b->sampling.grid;
    const double x = (double)cell.i + 0.5, y = (double)(cell.j + grid->rows_below) + 0.5;
    const double distances[SIDE_COUNT] = {x * grid->dx, ((double)b->layout->nx - x) * grid->dx, y * grid->dy,
                                          ((double)grid_whole_rows(grid) - y) * grid->dy};
    Side nearest = 0;
    for (Side side = 0; side < SIDE_COUNT; side++)
        nearest = distances[side] < distances[nearest] ? side : nearest;
    return nearest;
}

static bool claim_rim(void *user, CellIndex cell, Side entry)
{
    (void)entry;
    Builder *b = user;
    if (*mark_at(b, cell) != UNCLAIMED_GAP)
        return false;
    *mark_at(b, cell) = (SwMark)(SW_OUTSIDE | (FIRST_SIDE + nearest_side(b, cell)));
    return true;
}

static bool is_rim(void *user, CellIndex cell)
{
    const SwMark mark = *mark_at(user, cell);
    return (mark & SW_OUTSIDE) && mark != UNCLAIMED_GAP;
}

/* The halo, and the no-data that reaches it, belong to the nearest side. Other gaps are obstacles. */
static Status mark_outside(Builder *b)
{
    const Layout *layout = b->layout;
    for (int64_t k = 0; k < layout->size; k++)
        b->marks[k] = SW_OUTSIDE | INNER_WALL;
    const Grid *grid = b->sampling.grid;
    for (int64_t j = grid->rows_below ? 0 : -1; j < layout->ny + !grid->rows_above; j++)
        for (int64_t i = -1; i <= layout->nx; i++)
            *mark_at(b, (CellIndex){i, j}) = grid_is_active(grid, i, j) ? 0 : UNCLAIMED_GAP;
    TRY(spread(b->ctx, (CellIndex){-1, 0}, claim_rim, b));
    TRY(spread(b->ctx, (CellIndex){layout->nx, 0}, claim_rim, b));
    TRY(part_spread_across(b->crew, grid, claim_rim, is_rim, b));
    for (int64_t k = 0; k < layout->size; k++)
        if (b->marks[k] == UNCLAIMED_GAP)
            b->marks[k] = SW_OUTSIDE | INNER_WALL;
    return RHEI_OK;
}

static double unless_solid(double is_solid, double bed)
{
    (void)bed;
    return 1 - is_solid;
}

static Status mark_solids(Builder *b, const Value *active)
{
    const Grid *grid = b->sampling.grid;
    for (int64_t k = 0; k < grid_cell_count(grid); k++)
        b->scratch[k] = 1;
    if (active)
        TRY(sample_raw(&b->sampling, active, b->scratch));
    TRY(flood_apply_zones(b, &(ZoneRule){"solid", unless_solid}, 1, b->scratch));
    for (int64_t k = 0; k < grid_cell_count(grid); k++) {
        if (!grid->active[k] || fabs(b->scratch[k]) >= 0.5)
            continue;
        grid->active[k] = false;
        b->bed[k] = NAN;
        *mark_at(b, unpacked(b, k)) = SW_OUTSIDE | INNER_WALL;
    }
    return RHEI_OK;
}

static void mark_edges(Builder *b)
{
    for (int64_t cell = 0; cell < b->layout->size; cell++) {
        if (b->marks[cell] & SW_OUTSIDE)
            continue;

        for (Side side = 0; side < SIDE_COUNT; side++)
            if (b->marks[layout_neighbour(b->layout, cell, side)] & SW_OUTSIDE)
                b->marks[cell] |= SW_EDGE;
    }
}

/* A terrain may be made of files that the case does not name. Millimetres leave room for another version of GDAL. */
static Status sum_rows(const Builder *b)
{
    const Rows own = part_own_rows(b->sampling.grid);
    const int64_t nx = b->layout->nx;
    for (int64_t j = own.first; j < own.end; j++) {
        for (int64_t i = 0; i < nx; i++)
            b->scratch[i] = isnan(b->bed[j * nx + i]) ? HUGE_VAL : floor(1000 * b->bed[j * nx + i] + 0.37);
        b->flood->ground_checksum += checksum_add(0, b->scratch, (size_t)nx * sizeof(double));
    }
    return crew_sum(b->crew, &b->flood->ground_checksum);
}

Status flood_read_ground(Builder *b)
{
    Grid *grid = b->flood->setup.grid;
    NEED(grid->active = context_alloc(b->ctx, (size_t)grid_cell_count(grid), sizeof *grid->active));
    memset(grid->active, true, (size_t)grid_cell_count(grid));
    TRY(read_bed(b));
    TRY(mark_outside(b));
    const Value *active = case_value(b->input, "grid", "active");
    if (active || flood_zones_set(b->input, "solid"))
        TRY(mark_solids(b, active));
    mark_edges(b);
    TRY(sum_rows(b));
    Sum inside = {0, 0};
    FOR_OWN_CELLS (k, grid)
        if (grid->active[k])
            inside = sum_add(inside, flood_cell_weight(b->flood, k));
    double weight = sum_value(inside);
    TRY(crew_sum(b->crew, &weight));
    b->flood->area = weight * flood_unit_area(b->flood);
    if (b->flood->area > 0)
        return RHEI_OK;
    return REJECT(b->ctx, case_section(b->input, "grid")->place, "the grid has no cell that is active and has data");
}

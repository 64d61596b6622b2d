/* Builds a diffusion problem on the device from its case. */
#include "grid/sample.h"
#include "grid/spread.h"
#include "models/poisson/problem.h"

#include <stdio.h>

/* How far the given flows of a problem without an anchor may miss 0, as a share of their gross sum. A coarse
 * grid leaves some of a smooth source over. */
static const double round_off_imbalance = 1e-9, most_imbalance = 0.05;

typedef struct {
    Context *ctx;
    const Case *input;
    Grid *grid;
    Device *device;
    Poisson *p;
    Sampling sampling;
    double *scratch;
    bool *anchored;          /* per cell: something ties its value down */
    bool is_anchored;        /* anywhere */
    double net, gross, area; /* of the sources and the given fluxes; of the active cells */
} Builder;

static bool is_given(const Value *value) { return value && (value->uses || value->numbers[0] != 0); }

Footprint poisson_footprint(const Case *input)
{
    const Section *grid = case_section(input, "grid"), *physics = case_section(input, "physics");
    double fields = 5 + solver_field_count(case_section(input, "solver"),
                                           section_value(grid, "x_spacing") || section_value(grid, "y_spacing"));
    for (size_t k = 0; physics->spec->keys[k].name; k++)
        fields += physics->values[k].key && (physics->values[k].uses || section_value(grid, "active"));
    fields += (is_given(section_value(physics, "absorption")) ? 2 : 0) + (case_count(input, "fixed") ? 6 : 0);
    return (Footprint){fields * sizeof(double), 2 * sizeof(double) + 2 * sizeof(bool)};
}

static double cell_size(const Grid *grid, Side along, int64_t index)
{
    return side_is_x(along) ? grid_width(grid, index) : grid->is_line ? 1 : grid_height(grid, index);
}

static Status upload_sizes(Builder *b, Side along, const double **sizes)
{
    const int64_t count = side_is_x(along) ? b->grid->layout.nx : b->grid->layout.ny;
    for (int64_t k = 0; k < count; k++)
        b->scratch[k] = cell_size(b->grid, along, k);
    NEED(*sizes = device_clone(b->device, b->scratch, (size_t)count, sizeof(double)));
    return RHEI_OK;
}

static Status read_active(Builder *b)
{
    const Value *active = case_value(b->input, "grid", "active");
    if (!active)
        return RHEI_OK;
    TRY(sample_raw(&b->sampling, active, b->scratch));
    NEED(b->grid->active = context_alloc(b->ctx, (size_t)grid_cell_count(b->grid), sizeof(bool)));
    bool any = false;
    for (int64_t k = 0; k < grid_cell_count(b->grid); k++)
        any |= b->grid->active[k] = fabs(b->scratch[k]) >= 0.5;
    return any ? RHEI_OK : REJECT(b->ctx, active->place, "no cell is active");
}

/* Inactive cells must have no conductivity, so with some of those even a uniform one is a field. */
static Status read_conductivities(Builder *b)
{
    Diffusion *d = &b->p->d;
    const Value *along_y = case_value(b->input, "physics", "conductivity_y");
    TRY(sample_coefficient(&b->sampling, b->device, case_value(b->input, "physics", "conductivity"), b->grid->active,
                           b->scratch, &d->k_x));
    d->k_y = d->k_x;
    return along_y ? sample_coefficient(&b->sampling, b->device, along_y, b->grid->active, b->scratch, &d->k_y)
                   : RHEI_OK;
}

static Status read_source(Builder *b)
{
    Coefficient *source = &b->p->d.source;
    TRY(sample_coefficient(&b->sampling, b->device, case_value(b->input, "physics", "source"), false, b->scratch,
                           source));
    const Layout *layout = &b->grid->layout;
    for (int64_t j = 0; !b->is_anchored && j < layout->ny; j++) {
        for (int64_t i = 0; i < layout->nx; i++) {
            if (!grid_is_active(b->grid, i, j))
                continue;
            const double area = cell_size(b->grid, SIDE_WEST, i) * cell_size(b->grid, SIDE_SOUTH, j);
            const double flow = area * (source->cells ? b->scratch[j * layout->nx + i] : source->uniform);
            b->net += flow;
            b->gross += fabs(flow);
            b->area += area;
        }
    }
    return RHEI_OK;
}

static void anchor(Builder *b, int64_t index) { b->anchored[index] = b->is_anchored = true; }

static Status read_absorption(Builder *b)
{
    const Value *value = case_value(b->input, "physics", "absorption");
    TRY(sample_coefficient(&b->sampling, b->device, value, false, b->scratch, &b->p->d.absorption));
    for (int64_t k = 0; is_given(value) && k < grid_cell_count(b->grid); k++)
        if (!value->uses || b->scratch[k] > 0)
            anchor(b, k);
    return RHEI_OK;
}

/* Enters one section into `held`, which is NaN in the free cells. */
static Status read_fixed_area(Builder *b, const Section *section, double *held)
{
    const Value *area = section_value(section, "area"), *value = section_value(section, "value");
    const int64_t cells = grid_cell_count(b->grid);
    bool *inside = context_alloc(b->ctx, (size_t)cells, sizeof *inside), any = false;
    NEED(inside);
    TRY(sample_raw(&b->sampling, area, b->scratch));
    for (int64_t k = 0; k < cells; k++)
        any |= inside[k] = b->scratch[k] > 0 && (!b->grid->active || b->grid->active[k]);
    if (!any)
        return REJECT(b->ctx, area->place, "the area of %s has no active cell", section->label);
    Grid within = *b->grid; /* the value need exist only there */
    within.active = inside;
    TRY(sample_field(&(Sampling){.ctx = b->ctx, .grid = &within}, value, b->scratch));
    for (int64_t k = 0; k < cells; k++)
        held[k] = inside[k] ? b->scratch[k] : held[k];
    context_free(b->ctx, inside);
    return RHEI_OK;
}

static Status read_fixed_areas(Builder *b)
{
    const int64_t cells = grid_cell_count(b->grid);
    if (case_count(b->input, "fixed") == 0)
        return RHEI_OK;
    double *held = context_alloc(b->ctx, (size_t)cells, sizeof *held);
    NEED(held);
    for (int64_t k = 0; k < cells; k++)
        held[k] = NAN;
    FOR_EACH_SECTION (section, b->input, "fixed")
        (void)read_fixed_area(b, section, held);
    for (int64_t k = 0; k < cells; k++) {
        b->scratch[k] = !isnan(held[k]);
        if (!isnan(held[k]))
            anchor(b, k);
    }
    b->p->d.is_held = field_create(b->device, &b->grid->layout, b->scratch);
    b->p->d.held = field_create(b->device, &b->grid->layout, held);
    context_free(b->ctx, held);
    return RHEI_OK;
}

/* ---- The edge of the grid ---- */

static Status read_rim_face(Builder *b, const Section *section, Point at, RimFace *face)
{
    const RimKind kind = section ? (RimKind)section_value(section, "type")->choice : RIM_CLOSED;
    *face = (RimFace){.resistance = kind == RIM_FIXED ? 0 : HUGE_VAL};
    if (kind == RIM_FIXED)
        return sample_point(&b->sampling, section_value(section, "value"), at, &face->value);
    if (kind == RIM_FLUX)
        return sample_point(&b->sampling, section_value(section, "flux"), at, &face->flux);
    if (kind == RIM_CLOSED)
        return RHEI_OK;
    double coefficient = 0;
    TRY(sample_point(&b->sampling, section_value(section, "coefficient"), at, &coefficient));
    face->resistance = 1 / coefficient;
    return sample_point(&b->sampling, section_value(section, "ambient"), at, &face->value);
}

static Status read_side(Builder *b, Side side, RimFace *faces, bool *touched)
{
    Poisson *p = b->p;
    const Layout *layout = &b->grid->layout;
    const bool upright = side_is_x(side);
    const int64_t count = upright ? layout->ny : layout->nx, last = (upright ? layout->nx : layout->ny) - 1;
    const int64_t across = side_is_ahead(side) ? last : 0;
    const double edge = side_is_ahead(side) ? (double)last + 1 : 0;
    for (int64_t k = 0; k < count; k++) {
        const CellIndex cell = upright ? (CellIndex){across, k} : (CellIndex){k, across};
        const Point at = upright ? (Point){edge, (double)k + 0.5} : (Point){(double)k + 0.5, edge};
        const int64_t index = rim_index(layout, side, cell.i, cell.j);
        if (!grid_is_active(b->grid, cell.i, cell.j))
            continue;
        size_t segment = 0;
        TRY(segments_find(b->ctx, &p->segments, b->grid, side, at, &segment));
        TRY(read_rim_face(b, p->segments.items[segment].section, at, &faces[index]));
        p->rim_segments[index] = (uint16_t)segment;
        touched[segment] = true;
        const double flow = faces[index].flux * cell_size(b->grid, upright ? SIDE_SOUTH : SIDE_WEST, k);
        b->net += flow;
        b->gross += fabs(flow);
        if (isfinite(faces[index].resistance))
            anchor(b, cell.j * layout->nx + cell.i);
    }
    return RHEI_OK;
}

static Status read_rim(Builder *b)
{
    Poisson *p = b->p;
    TRY(segments_read(b->ctx, b->input, b->grid, &p->segments));
    p->rim_count = 2 * (size_t)(b->grid->layout.nx + b->grid->layout.ny);
    p->rim_segments = context_alloc(b->ctx, p->rim_count, sizeof *p->rim_segments);
    RimFace *faces = context_alloc(b->ctx, p->rim_count, sizeof *faces);
    bool *touched = context_alloc(b->ctx, p->segments.count, sizeof *touched);
    NEED(p->rim_segments && faces && touched);
    for (Side side = 0; side < SIDE_COUNT; side++)
        TRY(read_side(b, side, faces, touched));
    for (size_t k = SIDE_COUNT; k < p->segments.count; k++)
        if (!touched[k])
            (void)segment_reject_empty(b->ctx, &p->segments.items[k], b->grid);
    p->d.rim = device_clone(b->device, faces, p->rim_count, sizeof *faces);
    p->d.rim_outflow = device_alloc(b->device, p->rim_count, sizeof(double));
    context_free(b->ctx, faces);
    return RHEI_OK;
}

/* ---- Whether there is one solution ---- */

static bool claim_region(void *user, CellIndex cell)
{
    Builder *b = user;
    if (!grid_is_active(b->grid, cell.i, cell.j) || b->anchored[cell.j * b->grid->layout.nx + cell.i])
        return false;
    b->anchored[cell.j * b->grid->layout.nx + cell.i] = true;
    return true;
}

/* Every region of active cells needs an anchor, unless the grid is one region without any. */
static Status check_regions(Builder *b)
{
    const int64_t nx = b->grid->layout.nx, cells = grid_cell_count(b->grid);
    bool may_float = !b->is_anchored;
    for (int64_t k = 0; k < cells; k++) {
        if (may_float && b->grid->active[k]) {
            b->anchored[k] = true;
            may_float = false;
        }
        if (b->anchored[k])
            TRY(spread(b->ctx, (CellIndex){k % nx, k / nx}, claim_region, b));
    }
    for (int64_t k = 0; k < cells; k++) {
        if (!b->grid->active[k] || b->anchored[k])
            continue;
        char cell[RHEI_NAME_SIZE];
        grid_describe_cell(b->grid, k % nx, k / nx, cell, sizeof cell);
        return REJECT(b->ctx, case_value(b->input, "grid", "active")->place,
                      "the region around %s is cut off, and nothing fixes its value; make it inactive, or hold a cell "
                      "of it with [fixed.NAME]",
                      cell);
    }
    return RHEI_OK;
}

static Status balance_flows(Builder *b)
{
    const Place place = case_section(b->input, "physics")->place;
    if (fabs(b->net) > most_imbalance * b->gross)
        return REJECT(b->ctx, place,
                      "no value is fixed anywhere, so a steady state needs sources and fluxes that add up to 0, and "
                      "they add up to %.6g",
                      b->net);
    if (fabs(b->net) > round_off_imbalance * b->gross)
        warn(b->ctx, place, "sources and fluxes add up to %.3g, not 0; that much is taken out evenly", b->net);
    note(b->ctx, "no value is fixed anywhere, so the solution is given with a mean of 0");
    b->p->d.source_shift = -b->net / b->area;
    return RHEI_OK;
}

/* ---- All together ---- */

void poisson_assemble(const Poisson *p)
{
    const Layout *layout = &p->d.matrix.a.layout;
    const Stage stages[] = {stage_diffusion_faces(layout->nx, &p->d), stage_diffusion_rhs(layout->nx, &p->d),
                            stage_conductances_sum_diagonal(layout->nx, &p->d.matrix)};
    device_launch_chain(p->setup.device, stages, COUNT_OF(stages), layout->ny);
}

static Status build(Builder *b, SolverSettings *settings)
{
    Poisson *p = b->p;
    TRY(read_active(b));
    TRY(upload_sizes(b, SIDE_WEST, &p->d.width));
    TRY(upload_sizes(b, SIDE_SOUTH, &p->d.height));
    /* Each part records its own mistakes. The source comes last, since it is summed only without an anchor. */
    static Status (*const parts[])(Builder *) = {read_conductivities, read_absorption, read_fixed_areas, read_rim,
                                                 read_source};
    for (size_t k = 0; k < COUNT_OF(parts); k++)
        (void)parts[k](b);
    (void)solver_settings(b->ctx, case_section(b->input, "solver"), settings);
    TRY(b->ctx->error.status);
    if (b->grid->active)
        TRY(check_regions(b));
    return b->is_anchored ? RHEI_OK : balance_flows(b);
}

Status poisson_create(const Setup *setup, void **self, Offer *offer)
{
    Context *ctx = setup->ctx;
    const Layout *layout = &setup->grid->layout;
    const size_t cells = (size_t)grid_cell_count(setup->grid);
    Poisson *p = *self = context_alloc(ctx, 1, sizeof *p);
    Builder b = {ctx,
                 setup->input,
                 setup->grid,
                 setup->device,
                 p,
                 .sampling = {.ctx = ctx, .grid = setup->grid},
                 .scratch = context_alloc(ctx, cells, sizeof(double)),
                 .anchored = context_alloc(ctx, cells, sizeof(bool))};
    NEED(p && b.scratch && b.anchored);
    p->setup = *setup;
    SolverSettings settings;
    TRY(build(&b, &settings));
    context_free(ctx, b.scratch);
    context_free(ctx, b.anchored);

    p->d.matrix = conductances_create(setup->device, *layout, p->d.is_held,
                                      is_given(case_value(setup->input, "physics", "absorption")));
    p->d.rhs = vector_create(setup->device, layout);
    p->d.solution = p->solution = vector_create(setup->device, layout);
    p->totals = device_alloc(setup->device, 1, sizeof *p->totals);
    p->matrix = (Matrix){p->d.matrix, !b.is_anchored, grid_is_stretched(setup->grid)};
    offer->fields = (1U << (setup->grid->is_line ? DIFFUSION_FLUX_Y : DIFFUSION_QUANTITY_COUNT)) - 1;
    poisson_assemble(p);
    return solver_create(ctx, setup->device, &p->matrix, settings, &p->solver);
}

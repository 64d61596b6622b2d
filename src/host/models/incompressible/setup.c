/* From a case to the fields on the device. */
#include "grid/graded.h"
#include "models/incompressible/vessel.h"

Status vessel_lay_out(Context *ctx, const Case *input, Grid *grid)
{
    const Section *section = case_section(input, "grid");
    const Value *geometry = section_value(section, "geometry");
    TRY(graded_lay_out(ctx, section, grid));
    grid->axisymmetric = geometry->choice == 1;
    if (grid->axisymmetric && grid->user_extent.low.y < 0)
        return REJECT(ctx, geometry->place, "the radius y may not be negative, and the grid reaches %.10g",
                      grid->user_extent.low.y);
    return RHEI_OK;
}

/* With swirl and heat. Every flow has its values, their corrections, a matrix, and the room of its solvers. */
Footprint vessel_footprint(const Case *input)
{
    const bool turbulent = case_value(input, "physics", "turbulence")->choice == 1;
    const Section *time = case_section(input, "time");
    const bool unsteady = section_value(time, "end") || section_value(time, "steps");
    const double fields = 31 + (turbulent ? 4 : 0) + (unsteady ? 2 * (turbulent ? 6 : 4) : 0);
    return (Footprint){fields * sizeof(double), 4 * sizeof(double)};
}

/* Two cells without width lie beyond each end. */
static Status create_ruler(Vessel *v, int axis)
{
    enum { PARTS = 5 };
    const int64_t count = axis ? v->cells.ny : v->cells.nx, length = count + HALO + HALO + 2;
    double *all = context_alloc(v->ctx, (size_t)length, PARTS * sizeof *all);
    NEED(all);
    double *face = all + HALO, *centre = face + length, *size = centre + length, *per_size = size + length,
           *per_gap = per_size + length;
    const Box box = v->grid->user_extent;
    const double low = axis ? box.low.y : box.low.x, high = axis ? box.high.y : box.high.x;
    const double *given = axis ? v->grid->y_faces : v->grid->x_faces;
    for (int64_t k = -HALO; k < length - HALO; k++)
        face[k] = k <= 0 ? low : k >= count ? high : given ? given[k] : low + (high - low) * (double)k / (double)count;
    for (int64_t k = -HALO; k + 1 < length - HALO; k++) {
        size[k] = face[k + 1] - face[k];
        centre[k] = face[k] + 0.5 * size[k];
        per_size[k] = size[k] > 0 ? 1 / size[k] : 0;
        per_gap[k] = k >= 0 && k <= count ? 2 / (size[k - 1] + size[k]) : 0;
        if (k >= 0 && k < count && !(size[k] > 0))
            return REJECT(v->ctx, case_section(v->input, "grid")->place,
                          "the cells at %s = %.10g are too small to tell apart", axis ? "y" : "x", face[k]);
    }
    v->rulers[axis] = (Ruler){face, centre, size, per_size, per_gap};
    const double *copy = device_clone(v->device, all, (size_t)length, PARTS * sizeof *all);
    NEED(copy);
    copy += HALO;
    v->flow.rulers[axis] = (Ruler){copy, copy + length, copy + 2 * length, copy + 3 * length, copy + 4 * length};
    return RHEI_OK;
}

static Status create_radii(Vessel *v)
{
    Viscous *f = &v->flow;
    f->curvature = v->grid->axisymmetric;
    f->face_radius = f->rulers[1].face;
    f->centre_radius = f->rulers[1].centre;
    if (v->grid->axisymmetric)
        return RHEI_OK;
    const Layout row = layout_make(v->cells.ny + HALO + HALO + 2, 1);
    double *ones = field_alloc(v->device, &row);
    NEED(ones);
    field_upload(v->device, &row, ones, NULL, 1);
    f->face_radius = f->centre_radius = ones + row.origin + HALO;
    return RHEI_OK;
}

static void create_fields(Vessel *v)
{
    Viscous *f = &v->flow;
    Device *device = v->device;
    const Layout *layout = &f->layout;
    for (FlowEquation e = 0; e < EQ_COUNT; e++) {
        const bool is_carried = v->solves[e] && e != EQ_PRESSURE, remembers = is_carried && !vessel_is_steady(v);
        f->values[e] = v->solves[e] ? field_alloc(device, layout) : NULL;
        f->deferred[e] = is_carried && !is_turbulent(e) && f->scheme < FLOW_HYBRID ? field_alloc(device, layout) : NULL;
        f->previous[e] = remembers ? field_alloc(device, layout) : NULL;
        f->history[e] = remembers ? field_alloc(device, layout) : NULL;
    }
    double **const always[] = {&f->mobility[0], &f->mobility[1], &f->residual, &f->change, &f->first_change, &f->zeros};
    for (size_t k = 0; k < COUNT_OF(always); k++)
        *always[k] = field_alloc(device, layout);
    f->eddy_viscosity = v->solves[EQ_K] ? field_alloc(device, layout) : NULL;
    f->production = v->solves[EQ_K] ? field_alloc(device, layout) : NULL;
    f->stability = fluid_is_buoyant(&f->fluid) ? field_alloc(device, layout) : NULL;
    f->system = conductances_create(device, *layout, (MatrixShape){.unsymmetric = true, .leaky = true});
}

static int64_t cells_across(const Vessel *v) { return v->cells.nx < v->cells.ny ? v->cells.nx : v->cells.ny; }

/* SIMPLEC can take more as the grid is refined, and all within a time step. */
static double usual_relaxation(const Vessel *v)
{
    const int64_t across = cells_across(v);
    if (!vessel_is_steady(v))
        return 1;
    return v->solves[EQ_K] ? turbulent_relaxation : across >= 256 ? 0.99 : across >= 128 ? 0.98 : 0.95;
}

static Status read_settings(Vessel *v)
{
    const Section *solver = case_section(v->input, "solver");
    const bool teach = section_value(solver, "preset")->choice == 1;
    Viscous *f = &v->flow;
    f->scheme = (FlowScheme)section_choice_or(solver, "scheme", teach ? FLOW_HYBRID : FLOW_VAN_LEER);
    const bool simplec = section_choice_or(solver, "method", teach) == 0;
    f->consistency = simplec;
    f->has_teach_walls = section_choice_or(case_section(v->input, "physics"), "wall_cells", teach) == 1;
    v->sweeps_lines = section_choice_or(solver, "linear", teach) == 1;
    v->tolerance = section_value(solver, "tolerance")->numbers[0];
    v->limit = (int64_t)section_number_or(solver, "max_iterations", vessel_is_steady(v) ? 20000 : 1000);

    double *alpha = f->relaxation;
    alpha[EQ_U] = alpha[EQ_V] = alpha[EQ_SWIRL] = section_number_or(solver, "relaxation",
                                                                    teach     ? 0.5
                                                                    : simplec ? usual_relaxation(v)
                                                                              : 0.7);
    alpha[EQ_PRESSURE] = section_number_or(solver, "pressure_relaxation", teach || simplec ? 1 : 0.3);
    alpha[EQ_K] = alpha[EQ_EPSILON] = section_number_or(solver, "turbulence_relaxation",
                                                        teach     ? 0.7
                                                        : simplec ? alpha[EQ_U]
                                                                  : 0.9);
    alpha[EQ_HEAT] = section_number_or(solver, "heat_relaxation", 1);
    const bool is_given =
        teach || section_value(solver, "relaxation") || section_value(solver, "turbulence_relaxation");
    v->pace.state = v->solves[EQ_K] && simplec && !is_given && cells_across(v) >= 32 ? PACE_WAITING : PACE_FIXED;
    f->viscosity_relaxation = section_number_or(solver, "viscosity_relaxation", teach ? 0.7 : 0.5);
    if (simplec && alpha[EQ_U] == 1 && vessel_is_steady(v))
        return REJECT(v->ctx, section_value(solver, "relaxation")->place,
                      "a steady run by simplec needs a relaxation below 1, such as 0.95");
    return RHEI_OK;
}

static void make_offer(const Vessel *v, Offer *offer)
{
    unsigned solved = 1U << VISCOUS_SPEED;
    for (FlowEquation e = 0; e < EQ_COUNT; e++)
        solved |= (unsigned)v->solves[e] << e;
    offer->probed = solved;
    offer->fields = solved | 1U << VISCOUS_STREAM_FUNCTION | (unsigned)v->solves[EQ_K] << VISCOUS_EDDY_VISCOSITY;
    offer->pictures = solved & ~(1U << VISCOUS_U | 1U << VISCOUS_V | 1U << VISCOUS_EPSILON);
    offer->streamlines = VISCOUS_STREAM_FUNCTION;
    offer->exaggerates = true;
}

Status vessel_create(const Setup *setup, void **self, Offer *offer)
{
    Vessel *v = *self = context_alloc(setup->ctx, 1, sizeof *v);
    NEED(v);
    *v = (Vessel){setup->ctx, setup->input, setup->grid, setup->device, offer};
    v->cells = v->flow.layout = layout_make(v->grid->layout.nx + 1, v->grid->layout.ny + 1);
    v->cells.nx--;
    v->cells.ny--;
    TRY(graded_place_faces(v->ctx, case_section(v->input, "grid"), v->grid));
    TRY(clock_create(v->ctx, case_section(v->input, "time"), setup->end, &v->clock));
    TRY(create_ruler(v, 0));
    TRY(create_ruler(v, 1));
    TRY(create_radii(v));
    Segments segments;
    (void)patches_read(v, &segments);
    (void)vessel_read_fluid(v);
    (void)read_settings(v);
    TRY(v->ctx->error.status);
    TRY(outline_create(v, &segments));
    TRY(borders_create(v));
    TRY(walls_create(v));
    create_fields(v);
    make_offer(v, offer);
    TRY(iteration_create(v));
    return initial_fill(v);
}

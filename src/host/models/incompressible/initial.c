/* The state at time 0. */
#include "models/incompressible/vessel.h"

/* On the faces between fluid cells or before an outlet. A raster gives the mean of the cells on either side. */
static Status sample_velocity(const Vessel *v, const Value *value, int axis, double *centres, double *faces)
{
    const Sampling sampling = {v->ctx, v->grid};
    const int64_t nx = v->cells.nx, di = !axis, dj = axis;
    if (value->kind == VALUE_RASTER)
        TRY(sample_field(&sampling, value, centres));
    for (int64_t k = 0; k < (nx + 1) * (v->cells.ny + 1); k++) {
        const int64_t i = k % (nx + 1), j = k / (nx + 1);
        const bool ahead = grid_is_active(v->grid, i, j), behind = grid_is_active(v->grid, i - di, j - dj);
        faces[k] = 0;
        if (value->kind == VALUE_RASTER && (ahead || behind))
            faces[k] =
                ((ahead ? centres[j * nx + i] : 0) + (behind ? centres[(j - dj) * nx + i - di] : 0)) / (ahead + behind);
        else if (ahead || behind)
            TRY(sample_point(&sampling, value, (Point){(double)i + 0.5 * axis, (double)j + 0.5 * !axis}, &faces[k]));
    }
    return RHEI_OK;
}

static Status fill_centres(Vessel *v, FlowEquation equation, const Value *value, double *packed)
{
    if (value)
        TRY(sample_field(&(Sampling){v->ctx, v->grid}, value, packed));
    for (int64_t k = 0; k < grid_cell_count(v->grid); k++) {
        const bool is_solid = v->grid->active && !v->grid->active[k];
        packed[k] = is_solid                  ? 0
                    : !value                  ? v->ambient[equation]
                    : equation == EQ_PRESSURE ? packed[k] - v->flow.datum
                                              : packed[k];
        if (equation == EQ_SWIRL)
            packed[k] /= v->rulers[1].centre[k / v->cells.nx];
        if (equation == EQ_HEAT && !is_solid && !vessel_is_steady(v)) {
            v->scales.coldest = fmin(v->scales.coldest, packed[k]);
            v->scales.hottest = fmax(v->scales.hottest, packed[k]);
        }
    }
    field_upload(v->device, &v->cells, v->flow.values[equation], packed, 0);
    return RHEI_OK;
}

static Status fill_heat_source(Vessel *v, double *packed)
{
    const Value *source = case_value(v->input, "physics", "heat_source");
    if (!source)
        return RHEI_OK;
    TRY(sample_field(&(Sampling){v->ctx, v->grid}, source, packed));
    const Ruler *x = &v->rulers[0], *y = &v->rulers[1];
    for (int64_t j = 0; j < v->cells.ny; j++)
        for (int64_t i = 0; i < v->cells.nx; i++)
            if (grid_is_active(v->grid, i, j))
                v->scales.source +=
                    fabs(packed[j * v->cells.nx + i]) * x->size[i] * y->size[j] * vessel_radius(v, y->centre[j]);
    v->flow.heat_source = source->uses ? (Coefficient){field_create(v->device, &v->cells, packed), 0}
                                       : (Coefficient){NULL, source->numbers[0]};
    return RHEI_OK;
}

static void start_eddy_viscosity(const Vessel *v)
{
    Viscous unrelaxed = v->flow;
    unrelaxed.equation = EQ_K;
    unrelaxed.viscosity_relaxation = 1;
    launch_viscous_update(v->device, extent_of(&v->cells), &unrelaxed);
}

Status initial_fill(Vessel *v)
{
    const Layout *layout = &v->flow.layout;
    const size_t count = (size_t)(layout->nx * layout->ny);
    double *packed = context_alloc(v->ctx, count, 2 * sizeof *packed);
    NEED(packed);
    for (FlowEquation e = 0; e < EQ_COUNT; e++) {
        const Value *value = case_value(v->input, "initial", equation_keys[e]);
        if (e > EQ_V && v->solves[e])
            TRY(fill_centres(v, e, value, packed));
        if (e > EQ_V || !value)
            continue;
        TRY(sample_velocity(v, value, (int)e, packed + count, packed));
        field_upload(v->device, layout, v->flow.values[e], packed, 0);
    }
    TRY(fill_heat_source(v, packed));
    context_free(v->ctx, packed);
    if (v->solves[EQ_K])
        start_eddy_viscosity(v);
    TRY(borders_impose(v, 0));
    return iteration_project(v);
}

/* The fields at the centres, their extremes, and the stream function. */
#include "models/incompressible/vessel.h"

typedef struct {
    double least, most;
} Extremes;

static Extremes widened(Extremes range, double value)
{
    return (Extremes){fmin(range.least, value), fmax(range.most, value)};
}

static Extremes extremes_of(const double *values, int64_t count)
{
    Extremes range = {NAN, NAN};
    for (int64_t k = 0; k < count; k++)
        range = widened(range, values[k]);
    return range;
}

/* At the corners of the cells, packed in new memory: the volume that flows between one and the south-west corner. */
static Status find_stream_function(const Vessel *v, double **corners)
{
    const Layout *layout = &v->flow.layout;
    const Ruler *x = &v->rulers[0], *y = &v->rulers[1];
    double *psi = *corners = context_alloc(v->ctx, (size_t)(layout->nx * layout->ny), sizeof *psi);
    double *u = context_alloc(v->ctx, (size_t)layout->size, sizeof *u);
    NEED(psi && u);
    TRY(device_download(v->device, u, v->flow.values[EQ_V] + layout->origin, (size_t)layout->nx * sizeof *u));
    for (int64_t i = 0; i < v->cells.nx; i++)
        psi[i + 1] = psi[i] - vessel_turn(v) * vessel_radius(v, y->face[0]) * x->size[i] * u[i];
    TRY(device_download(v->device, u, v->flow.values[EQ_U], (size_t)layout->size * sizeof *u));
    for (int64_t j = 0; j < v->cells.ny; j++, psi += layout->nx)
        for (int64_t i = 0; i < layout->nx; i++)
            psi[layout->nx + i] =
                psi[i] + vessel_turn(v) * vessel_radius(v, y->centre[j]) * y->size[j] * u[layout_cell(layout, i, j)];
    context_free(v->ctx, u);
    return RHEI_OK;
}

Status vessel_read_stream_edges(void *self, double edges[2])
{
    const Vessel *v = self;
    double *corners = NULL;
    TRY(find_stream_function(v, &corners));
    Extremes range = {NAN, NAN};
    for (size_t k = 0; k < v->faces.count; k++) {
        const BorderFace face = v->faces.items[k];
        const int64_t ahead = side_is_ahead(face.side);
        range = widened(range, corners[(face.j + ahead) * v->flow.layout.nx + face.i + ahead]);
    }
    context_free(v->ctx, corners);
    edges[0] = range.least;
    edges[1] = range.most;
    return RHEI_OK;
}

static Status read_stream_function(const Vessel *v, double *packed)
{
    double *corners = NULL;
    TRY(find_stream_function(v, &corners));
    const int64_t stride = v->flow.layout.nx;
    for (int64_t j = 0; j < v->cells.ny; j++) {
        for (int64_t i = 0; i < v->cells.nx; i++) {
            const double *psi = corners + j * stride + i;
            packed[j * v->cells.nx + i] = grid_is_active(v->grid, i, j)
                                              ? 0.25 * ((psi[0] + psi[1]) + (psi[stride] + psi[stride + 1]))
                                              : (double)NAN;
        }
    }

    context_free(v->ctx, corners);
    return RHEI_OK;
}

Status vessel_read_field(void *self, int field, double *packed)
{
    Vessel *v = self;
    if (field == VISCOUS_STREAM_FUNCTION)
        return read_stream_function(v, packed);
    const size_t bytes = (size_t)grid_cell_count(v->grid) * sizeof *packed;
    v->view.flow = v->flow;
    v->view.field = field;
    v->view.packed = device_staging(v->device, packed, bytes);
    launch_viscous_export(v->device, extent_of(&v->cells), &v->view);
    return device_download(v->device, packed, v->view.packed, bytes);
}

static Status find_extremes(Vessel *v, int field, Extremes *range)
{
    const bool on_corners = field == VISCOUS_STREAM_FUNCTION;
    const int64_t count = on_corners ? v->flow.layout.nx * v->flow.layout.ny : grid_cell_count(v->grid);
    double *values = on_corners ? NULL : context_alloc(v->ctx, (size_t)count, sizeof *values);
    NEED(values || on_corners);
    TRY(on_corners ? find_stream_function(v, &values) : vessel_read_field(v, field, values));
    *range = extremes_of(values, count);
    context_free(v->ctx, values);
    return RHEI_OK;
}

Status fields_report(Vessel *v, Results *results)
{
    for (int field = 0; field < VISCOUS_FIELDS; field++) {
        if (!(v->offer->fields >> field & 1))
            continue;
        const FieldSpec *spec = &vessel_fields[field];
        Extremes range = {0, 0};
        if (!results->names_only)
            TRY(find_extremes(v, field, &range));
        results_add_owned(results, (Owner){0}, "min_", spec->name, spec->unit, range.least);
        results_add_owned(results, (Owner){0}, "max_", spec->name, spec->unit, range.most);
    }
    return RHEI_OK;
}

/* Puts a flow and a load's conditions on the device, and solves for the load: on the wall, and on a flat one beside it.
 */
#include "models/film/fall.h"

static size_t node_count(const Fall *f) { return (size_t)(f->plan.columns * f->plan.rows); }

/* The sheet's arrays are constant to its kernels alone. */
static void fill(const Fall *f, const void *array, const void *from, size_t bytes)
{
    device_upload(f->device, (void *)array, from, bytes);
}

static FilmCut cut_at(const Stream *stream, double x)
{
    double curves[STREAM_CURVES];
    stream_curves(stream, x, curves);
    return (FilmCut){x, curves[CURVE_WALL_SLOPE], curves[CURVE_THICKNESS], curves[CURVE_THICKENING]};
}

/* The stream function of the wall and the surface is exact, so that no liquid passes them. */
static Status fill_volumes(const Fall *f, const Stream *stream, const Rung *rungs, const Load *load, double *psi)
{
    const int64_t columns = f->plan.columns, levels = f->plan.rows - 1;
    FilmCut *cuts = context_alloc(f->ctx, (size_t)columns, 2 * sizeof *cuts);
    NEED(cuts);
    for (int64_t i = 0; i < columns; i++) {
        cuts[i] = cut_at(stream, f->faces[i]);
        cuts[columns + i] = cut_at(stream, rungs[i].ends[FILM_WALL].x);
        Slice slice;
        stream_slice(stream, f->faces[i], &slice);
        for (int64_t j = 0; j < levels; j++)
            psi[i * levels + j] = j == 0            ? 0
                                  : j + 1 == levels ? 1
                                                    : slice_value(&slice, STREAM_PSI, load->face_levels[j]);
    }
    fill(f, f->sheet.face_cuts, cuts, 2 * (size_t)columns * sizeof *cuts);
    fill(f, f->sheet.face_levels, load->face_levels, 2 * (size_t)f->plan.rows * sizeof(double));
    fill(f, f->sheet.psi, psi, node_count(f) * sizeof *psi);
    context_free(f->ctx, cuts);
    return RHEI_OK;
}

static void fill_leonard(const Fall *f, const Stream *stream, const Rung *rungs, const Load *load, double *nodes)
{
    Slice slice = {0};
    for (int64_t k = 0; k < f->plan.columns * f->plan.rows; k++) {
        const Point at = rung_point(rungs[k / f->plan.rows], load->levels[k % f->plan.rows]);
        const double node[FILM_QUANTITIES] = {at.x, at.y, stream_value(stream, &slice, STREAM_U, at),
                                              stream_value(stream, &slice, STREAM_V, at),
                                              stream_value(stream, &slice, STREAM_PSI, at)};
        memcpy(nodes + k * FILM_QUANTITIES, node, sizeof node);
    }
    fill(f, f->sheet.nodes, nodes, node_count(f) * FILM_QUANTITIES * sizeof *nodes);
}

static Status fill_edges(const Fall *f, const Rung *rungs, const Load *load)
{
    const size_t count = FILM_SIDES * (size_t)f->plan.columns;
    FilmEdge *edges = context_alloc(f->ctx, count, sizeof *edges);
    NEED(edges);
    for (size_t k = 0; k < count; k++) {
        const size_t i = k / FILM_SIDES;
        const FilmSide side = (FilmSide)(k % FILM_SIDES);
        if (f->plan.is_leonard || (i > 0 && i + 1 < (size_t)f->plan.columns))
            TRY(load_edge(f, load, side, rungs[i].ends[side].x * f->numbers.thickness, &edges[k]));
    }
    fill(f, f->sheet.edges, edges, count * sizeof *edges);
    context_free(f->ctx, edges);
    return RHEI_OK;
}

static Status fill_sheet(Fall *f, const Stream *stream, const Load *load)
{
    Rung *rungs = context_alloc(f->ctx, (size_t)f->plan.columns, sizeof *rungs);
    double *room = context_alloc(f->ctx, node_count(f), (f->plan.is_leonard ? FILM_QUANTITIES : 1) * sizeof *room);
    NEED(rungs && room);
    nodes_place_rungs(f, stream, rungs);
    f->sheet.per_peclet = load->conductivity / (load->capacity * fall_discharge(f));
    TRY(fill_edges(f, rungs, load));
    if (f->plan.is_leonard)
        fill_leonard(f, stream, rungs, load, room);
    else
        TRY(fill_volumes(f, stream, rungs, load, room));
    context_free(f->ctx, rungs);
    context_free(f->ctx, room);
    return RHEI_OK;
}

/* Leaves the readings in the load. */
static Status solve(Fall *f, const Stream *stream, const Load *load)
{
    const FilmSheet *sheet = &f->sheet;
    const bool is_leonard = f->plan.is_leonard;
    TRY(fill_sheet(f, stream, load));
    band_begin(f->device, &sheet->band);
    (is_leonard ? launch_leonard_assemble : launch_film_assemble)(f->device, (Extent){sheet->rows, sheet->columns},
                                                                  sheet);
    if (case_value(f->input, "solver", "linear")->choice == 1)
        TRY(band_solve_by_lapack(f->ctx, f->device, &sheet->band));
    else
        band_solve_on_device(f->device, &sheet->band);
    (is_leonard ? launch_leonard_measure : launch_film_measure)(f->device, (Extent){sheet->columns, 1}, sheet);
    TRY(device_download(f->device, load->readings, sheet->readings, (size_t)sheet->columns * sizeof *load->readings));
    if (isfinite(load->readings[sheet->columns - 1].bulk))
        return RHEI_OK;
    return FAIL(f->ctx, RHEI_DIVERGED,
                "the equations of the %s have no solution on this grid; check the units of [fluid] and the boundaries",
                load_names[load - f->loads].value);
}

/* Up to a factor. It is what passes the sides, as Boukas has it: his differences do not keep that equal to the bulk's
 * gain. */
static double uptake(const Fall *f, const Load *load)
{
    double sum = 0;
    for (int64_t i = 0; i < f->plan.columns; i++)
        for (FilmSide side = 0; side < FILM_SIDES; side++)
            sum += exchange_is_open(&load->sides[side]) ? load->readings[i].flux[side] * load->readings[i].length[side]
                                                        : 0;
    return sum;
}

static Status carry(Fall *f, Load *load)
{
    TRY(solve(f, &f->flat, load));
    const double on_flat = uptake(f, load);
    if (f->incline.amplitude > 0)
        TRY(solve(f, f->stream, load));
    load->ratio = uptake(f, load) / on_flat;
    return device_download(f->device, load->values, f->sheet.band.x, node_count(f) * sizeof *load->values);
}

Status transfer_advance(void *self, double target, rhei_progress *progress)
{
    (void)target;
    Fall *f = self;
    if (f->loads[f->next].is_carried) {
        TRY(carry(f, &f->loads[f->next]));
        progress->steps++;
    }
    progress->share = (double)++f->next / CARGOES;
    return f->next == CARGOES ? fields_record_probes(f) : RHEI_OK;
}

static void create_sheet(Fall *f)
{
    Device *device = f->device;
    const size_t columns = (size_t)f->plan.columns, rows = (size_t)f->plan.rows;
    FilmSheet *s = &f->sheet;
    *s = (FilmSheet){band_create(device, (int64_t)node_count(f), plan_half_band(&f->plan)), f->plan.columns,
                     f->plan.rows, .edges = device_alloc(device, columns, FILM_SIDES * sizeof(FilmEdge)),
                     .readings = device_alloc(device, columns, sizeof(FilmReading))};
    if (f->plan.is_leonard) {
        s->nodes = device_alloc(device, node_count(f), FILM_QUANTITIES * sizeof(double));
        return;
    }
    s->face_cuts = device_alloc(device, columns, 2 * sizeof(FilmCut));
    s->face_levels = device_alloc(device, rows, 2 * sizeof(double));
    s->psi = device_alloc(device, node_count(f), sizeof(double));
    s->node_cuts = s->psi ? s->face_cuts + columns : NULL;
    s->node_levels = s->psi ? s->face_levels + rows : NULL;
}

/* The conditions are sampled now, so that a mistake in them shows before the run. */
Status transfer_create(Fall *f)
{
    for (Load *load = f->loads; load < f->loads + CARGOES; load++) {
        if (!load->is_carried)
            continue;
        if (!f->sheet.band.size)
            create_sheet(f);
        TRY(device_status(f->device));
        NEED(load->values = context_alloc(f->ctx, node_count(f), sizeof *load->values));
        NEED(load->readings = context_alloc(f->ctx, (size_t)f->plan.columns, sizeof *load->readings));
        TRY(fill_edges(f, f->rungs, load));
    }
    return RHEI_OK;
}

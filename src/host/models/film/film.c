/* The model's table. */
#include "models/film/film.h"

#include "models/film/fall.h"

static const FieldSpec fields[FALL_FIELDS] = {
    [STREAM_PSI] = {"stream_function", "m2/s", "stream function", FIELD_STATE},
    [STREAM_U] = {"u", "m/s", "velocity down the wall", FIELD_STATE, "velocity"},
    [STREAM_V] = {"v", "m/s", "velocity away from the wall", FIELD_STATE},
    [STREAM_VORTICITY] = {"vorticity", "1/s", "vorticity", FIELD_STATE},
    [FALL_SPEED] = {"speed", "m/s", "speed", FIELD_STATE},
    [FALL_TEMPERATURE] = {"temperature", ANY_UNIT, "temperature", FIELD_STATE},
    [FALL_CONCENTRATION] = {"concentration", ANY_UNIT, "concentration", FIELD_STATE},
};

/* Only its size: where the nodes lie depends on the flow. */
static Status lay_out(Context *ctx, const Case *input, Grid *grid)
{
    Plan plan;
    TRY(plan_read(ctx, input, &plan));
    grid_of_box((Box){{0, 0}, {plan.length, plan.length}}, plan.columns, plan.rows, grid);
    return RHEI_OK;
}

/* Nearly all is the band, of which LAPACK takes two copies. */
static Footprint footprint(const Case *input)
{
    Context quiet = {0};
    Plan plan;
    (void)plan_read(&quiet, input, &plan);
    context_release(&quiet);
    const double band = (double)band_width(plan_half_band(&plan)) * sizeof(double);
    return (Footprint){band + 8 * sizeof(double),
                       2 * band * case_value(input, "solver", "linear")->choice + 24 * sizeof(double)};
}

static Status create(const Setup *setup, void **self, Offer *offer)
{
    Fall *f = *self = context_alloc(setup->ctx, 1, sizeof *f);
    NEED(f);
    *f = (Fall){setup->ctx, setup->input, setup->grid, setup->device};
    TRY(plan_read(f->ctx, f->input, &f->plan));
    (void)loads_read(f);
    TRY(stations_check(f));
    TRY(flow_create(f));
    TRY(nodes_create(f));
    TRY(fields_create_grid(f));
    const unsigned carried = (unsigned)f->loads[CARGO_HEAT].is_carried << FALL_TEMPERATURE |
                             (unsigned)f->loads[CARGO_MASS].is_carried << FALL_CONCENTRATION;
    offer->fields = offer->probed = ((1U << FALL_TEMPERATURE) - 1) | carried;
    offer->pictures = 1U << FALL_SPEED | carried;
    offer->streamlines = STREAM_PSI;
    offer->exaggerates = true;
    return transfer_create(f);
}

static Status start(void *self, const Recorder *recorder, const Owner *probes)
{
    (void)probes;
    ((Fall *)self)->recorder = *recorder;
    return RHEI_OK;
}

static Status read_stream_edges(void *self, double edges[2])
{
    edges[0] = 0;
    edges[1] = fall_discharge(self);
    return RHEI_OK;
}

/* The flow is found again in the set-up. */
static void keep(void *self, Archive *archive)
{
    Fall *f = self;
    ARCHIVE(archive, "next load", f->next);
    if (f->next >= CARGOES)
        archive_refuse(archive, "it is damaged");
    for (Load *load = f->loads; load < f->loads + CARGOES; load++) {
        if (!load->is_carried)
            continue;
        ARCHIVE(archive, "ratio", load->ratio);
        archive_bytes(archive, "values", load->values, (size_t)(f->plan.columns * f->plan.rows) * sizeof *load->values);
        archive_bytes(archive, "readings", load->readings, (size_t)f->plan.columns * sizeof *load->readings);
    }
}

const Model film_model = {
    .name = "film",
    .summary = "flow, heat and mass transfer in a liquid film on a flat or wavy wall",
    .schema = film_schema,
    .starter = film_starter,
    .fields = fields,
    .field_count = FALL_FIELDS,
    .picture = FALL_SPEED,
    .profile = FALL_SPEED,
    .ground = NO_FIELD,
    .finds_grid = true,
    .lay_out = lay_out,
    .footprint = footprint,
    .create = create,
    .start = start,
    .advance = transfer_advance,
    .read_field = fall_read_field,
    .keep = keep,
    .report = fall_report,
    .read_charts = fall_read_charts,
    .read_stream_edges = read_stream_edges,
};

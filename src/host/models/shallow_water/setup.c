/* Builds a flood on the device from its case. */
#include "models/shallow_water/flood.h"

enum { STATE_FIELDS = 6, HISTORY_FIELDS = 3, DETAIL_FIELDS = 3 };

static bool varies(const Case *input, const char *kind, const char *key)
{
    const Value *value = case_value(input, kind, key);
    return value && (value->uses & OF_PLACE);
}

Footprint flood_footprint(const Case *input)
{
    const int optional =
        varies(input, "physics", "manning") + (varies(input, "rain", "rate") || case_value(input, "rain", "pattern")) +
        (flood_infiltrates(input) ? 1 + varies(input, "rain", "infiltration") + varies(input, "rain", "suction") : 0) +
        (flood_keeps_details(input) ? DETAIL_FIELDS : 0);
    const size_t fields = 1 + STATE_FIELDS + HISTORY_FIELDS + (size_t)optional;
    /* Beside the fields: marks, limit counts, and under a byte of activity. */
    return (Footprint){(double)(fields * sizeof(real) + sizeof(SwMark) + sizeof(uint32_t) + 1),
                       (case_value(input, "rain", "every") ? 4.0 : 2.0) * sizeof(double) + sizeof(SwMark) + 1};
}

static real *new_field(const Builder *b) { return field_alloc(b->timeline.device, b->layout); }

/* One that varies is also left in b->scratch. */
static Status read_coefficient(Builder *b, const char *kind, const char *key, Coefficient *coefficient)
{
    return sample_coefficient(&b->sampling, b->timeline.device, case_value(b->input, kind, key), false, b->scratch,
                              coefficient);
}

/* Inflows need the roughness of their cells. */
static Status read_friction_and_boundaries(Builder *b)
{
    SwFields *f = &b->flood->args.fields;
    const Value *manning = case_value(b->input, "physics", "manning");
    (void)read_coefficient(b, "physics", "manning", &f->manning);
    const Value *bed = case_value(b->input, "grid", "bed");
    const bool uneven = b->sampling.grid->terrain || (bed && bed->uses);
    f->terms = f->manning.cells || f->manning.uniform > 0 ? SW_FRICTION : uneven ? SW_UNEVEN_BED : SW_LEVEL_BED;
    if (!manning->given && b->sampling.grid->terrain)
        warn(b->ctx, manning->place,
             "there is no friction, so thin sheets of water will race; set manning in [physics]");
    return flood_read_boundaries(b, f->manning.cells ? b->scratch : NULL);
}

static Status read_soil(Builder *b)
{
    SwFields *f = &b->flood->args.fields;
    const Value *suction = case_value(b->input, "rain", "suction");
    if (!flood_infiltrates(b->input)) {
        if (suction->given)
            warn(b->ctx, suction->place, "suction has no effect without infiltration");
        return RHEI_OK;
    }
    f->soaked = new_field(b);
    (void)read_coefficient(b, "rain", "infiltration", &f->conductivity);
    return read_coefficient(b, "rain", "suction", &f->suction);
}

static SwState new_state(const Builder *b) { return (SwState){new_field(b), new_field(b), new_field(b)}; }

static void allocate_fields(Builder *b)
{
    SwFields *f = &b->flood->args.fields;
    Device *device = b->timeline.device;
    const real *bed = field_create(device, b->layout, b->bed);
    *f = (SwFields){.layout = *b->layout, .even = new_state(b), .odd = new_state(b), .bed = bed};
    f->history = (SwHistory){.threshold = case_number(b->input, "output", "threshold"),
                             .max_depth = new_field(b),
                             .max_speed2 = new_field(b),
                             .arrival = new_field(b)};
    if (flood_keeps_details(b->input)) {
        f->history.max_flow2 = new_field(b);
        f->history.peak_time = new_field(b);
        f->history.duration = new_field(b);
    }
    const size_t words = (size_t)((b->layout->nx + SW_ACTIVITY_GRAIN - 1) / SW_ACTIVITY_GRAIN * b->layout->ny);
    f->activity_even = device_alloc(device, words, sizeof(uint32_t));
    f->activity_odd = device_alloc(device, words, sizeof(uint32_t));
}

static Status upload_control(Builder *b)
{
    Flood *flood = b->flood;
    SwControlArgs *args = &flood->args;
    SwForcing *forcing = &args->forcing;
    Device *device = b->timeline.device;
    const Grid *grid = b->sampling.grid;
    flood->ledger = (SwLedger){.plan.scales = {case_number(b->input, "physics", "gravity"), grid->dx, grid->dy,
                                               1 / grid->dx, 1 / grid->dy, 0, 0, 0},
                               .least_dt = HUGE_VAL,
                               .min_depth = HUGE_VAL};
    NEED(args->ledger = device_clone(device, &flood->ledger, 1, sizeof flood->ledger));
    args->fields.plan = &args->ledger->plan;
    args->fields.marks = device_clone(device, b->marks, (size_t)b->layout->size, sizeof(SwMark));
    args->fields.boundaries = device_clone(device, b->boundaries.items, b->boundaries.count, sizeof(SwBoundary));
    forcing->boundary_count = (int)b->boundaries.count;
    forcing->meters = device_clone(device, flood->meters.items, flood->meters.count, sizeof(SwMeter));
    forcing->meter_count = (int)flood->meters.count;
    forcing->faces = device_clone(device, b->faces.items, b->faces.count, sizeof(SwFace));
    forcing->face_flow = device_alloc(device, b->faces.count, sizeof(double));
    flood->face_count = (int64_t)b->faces.count;
    forcing->limit_counts = device_alloc(device, (size_t)b->layout->size, sizeof(uint32_t));
    forcing->cfl = case_number(b->input, "solver", "cfl");
    forcing->max_dt = case_number(b->input, "time", "max_step");
    forcing->min_dt = case_number(b->input, "time", "min_step");
    return timeline_stops(&b->timeline, &forcing->stops);
}

static void make_offer(Builder *b)
{
    const Value *extra = case_value(b->input, "output", "maps");
    const unsigned requested = extra ? extra->choices << FIRST_EXTRA_MAP : 0;
    b->offer->fields = ((1U << FIRST_EXTRA_MAP) - 1) | requested;
    b->offer->maps = 1U << SW_MAX_DEPTH | 1U << SW_MAX_SPEED | 1U << SW_ARRIVAL_TIME | requested;
    b->offer->picture_floor = b->flood->args.fields.history.threshold;
    b->flood->channels = b->offer->channels.items;
}

static Status build(Builder *b)
{
    TRY(flood_read_ground(b));
    TRY(flood_survey_pits(b));
    allocate_fields(b);
    TRY(device_status(b->timeline.device));

    /* Each part records its own mistakes, so that the user gets them all. */
    static Status (*const parts[])(Builder *) = {
        read_friction_and_boundaries, flood_read_sections,     read_soil, flood_read_rain,
        flood_read_sources,           flood_read_initial_state};
    for (size_t k = 0; k < COUNT_OF(parts); k++)
        (void)parts[k](b);
    TRY(b->ctx->error.status);
    make_offer(b);
    return upload_control(b);
}

Status flood_create(const Setup *setup, void **self, Offer *offer)
{
    Context *ctx = setup->ctx;
    const size_t cells = (size_t)grid_cell_count(setup->grid);
    Builder b = {.ctx = ctx,
                 .input = setup->input,
                 .layout = &setup->grid->layout,
                 .flood = *self = context_alloc(ctx, 1, sizeof(Flood)),
                 .offer = offer,
                 .sampling = {.ctx = ctx, .grid = setup->grid},
                 .timeline = {.ctx = ctx, .device = setup->device, .end = setup->end},
                 .bed = context_alloc(ctx, cells, sizeof(double)),
                 .scratch = context_alloc(ctx, cells, sizeof(double)),
                 .marks = context_alloc(ctx, (size_t)setup->grid->layout.size, sizeof(SwMark))};
    NEED(b.flood && b.bed && b.scratch && b.marks);
    *b.flood = (Flood){.setup = *setup, .initial_volume = NAN};
    const Status status = build(&b);
    context_free(ctx, b.bed);
    context_free(ctx, b.scratch);
    context_free(ctx, b.marks);
    return status;
}

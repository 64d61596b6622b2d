/* Builds a flood on the device from its case. */
#include "models/shallow_water/flood.h"

enum { STATE_FIELDS = 6, HISTORY_FIELDS = 3, DETAIL_FIELDS = 4, QUAD_FIELDS = 7 };

static bool varies(const Case *input, const char *kind, const char *key)
{
    const Value *value = case_value(input, kind, key);
    return (value && (value->uses & OF_PLACE)) || flood_zones_set(input, key);
}

Footprint flood_footprint(const Case *input)
{
    const int optional =
        varies(input, "physics", "manning") + (varies(input, "rain", "rate") || case_value(input, "rain", "pattern")) +
        (flood_infiltrates(input) ? 1 + varies(input, "rain", "infiltration") + varies(input, "rain", "suction") : 0) +
        (flood_keeps_details(input) ? DETAIL_FIELDS : 0);
    const Section *grid = case_section(input, "grid");
    const SwScheme scheme = (SwScheme)case_value(input, "solver", "scheme")->choice;
    const bool on_quads = scheme != SW_MUSCL_HANCOCK || grid_fitting(grid) || section_value(grid, "nodes") ||
                          section_value(grid, "x_spacing") || section_value(grid, "y_spacing");
    const int of_quads = on_quads ? flood_work_planes(scheme) + (scheme == SW_NI ? 2 : 1) * QUAD_FIELDS + 2 : 0;
    const size_t fields = 1 + STATE_FIELDS + HISTORY_FIELDS + (size_t)(optional + of_quads);
    const size_t sums = 1 + (size_t)flood_infiltrates(input) +
                        (size_t)flood_keeps_details(input); /* a carry, and those that stay double */
    const size_t bytes = flood_is_single(input) ? (fields + sums) * sizeof(float) : fields * sizeof(double);
    const size_t of_weirs = case_count(input, "weir") ? 2 * sizeof(int32_t) : 0;
    const bool rain_moves = varies(input, "rain", "rate") && (case_value(input, "rain", "rate")->uses & OF_T);
    const int arrays = 2 + 2 * rain_moves + 2 * (case_count(input, "zone") > 0) + 5 * on_quads;
    /* Beside the fields: marks, limit counts, and under a byte of activity. */
    return (Footprint){(double)(bytes + of_weirs + sizeof(SwMark) + sizeof(uint32_t) + 1),
                       (double)((size_t)arrays * sizeof(double) + of_weirs + sizeof(SwMark) + 1)};
}

static real *new_field(const Builder *b) { return flood_new_field(b->flood); }

static Status read_coefficient(Builder *b, const char *kind, const char *key, Coefficient *coefficient)
{
    return flood_read_coefficient(b, case_value(b->input, kind, key), false, coefficient);
}

/* Inflows need the roughness of their cells. */
static Status read_friction_and_boundaries(Builder *b)
{
    SwFields *f = &b->flood->args.fields;
    const Value *manning = case_value(b->input, "physics", "manning");
    (void)flood_read_coefficient(b, manning, b->flood->patches.corners, &f->manning);
    const Value *bed = case_value(b->input, "grid", "bed");
    const bool uneven = b->sampling.grid->terrain || (bed && bed->uses) || flood_zones_set(b->input, "bed") ||
                        flood_zones_set(b->input, "raise");
    f->terms = !value_is_zero(manning) || flood_zones_set(b->input, "manning") ? SW_FRICTION
               : uneven                                                        ? SW_UNEVEN_BED
                                                                               : SW_LEVEL_BED;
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
    f->soaked = field_alloc(b->timeline.device, b->layout);
    (void)read_coefficient(b, "rain", "infiltration", &f->conductivity);
    return read_coefficient(b, "rain", "suction", &f->suction);
}

static SwState new_state(const Builder *b) { return (SwState){new_field(b), new_field(b), new_field(b)}; }

static void allocate_fields(Builder *b)
{
    SwFields *f = &b->flood->args.fields;
    Device *device = b->timeline.device;
    f->layout = *b->layout;
    f->even = new_state(b);
    f->odd = new_state(b);
    f->history = (SwHistory){.threshold = constant_of(case_number(b->input, "output", "threshold")),
                             .max_depth = new_field(b),
                             .max_speed2 = new_field(b),
                             .arrival = new_field(b)};
    if (flood_keeps_details(b->input)) {
        f->history.max_flow2 = new_field(b);
        f->history.peak_time = new_field(b);
        f->history.hazard = new_field(b);
        f->history.duration = field_alloc(device, b->layout);
    }
    const size_t words = (size_t)(flood_activity_words(b->layout) * b->layout->ny);
    f->activity_even = device_alloc(device, words, sizeof(uint32_t));
    f->activity_odd = device_alloc(device, words, sizeof(uint32_t));
}

/* Of the smallest cells. */
static SwScales measure_scales(const Builder *b)
{
    Point size = flood_cell_size(b->flood, (CellIndex){0, 0});
    for (int64_t k = 0; b->flood->patches.corners && k < grid_cell_count(b->sampling.grid); k++) {
        const Point own = flood_cell_size(b->flood, unpacked(b, k));
        size = (Point){fmin(size.x, own.x), fmin(size.y, own.y)};
    }
    return (SwScales){case_number(b->input, "physics", "gravity"), size.x, size.y, 1 / size.x, 1 / size.y};
}

static Status read_courant_number(Builder *b)
{
    static const struct {
        double usual, most;
    } limits[] = {
        [SW_MUSCL_HANCOCK] = {0.9, 1}, [SW_MACCORMACK] = {0.8, 1}, [SW_BEAM_WARMING] = {1.5, 20}, [SW_NI] = {0.7, 1}};
    const SwScheme scheme = b->flood->scheme;
    const Value *cfl = case_value(b->input, "solver", "cfl");
    b->flood->args.forcing.cfl = cfl ? cfl->numbers[0] : limits[scheme].usual;
    if (cfl && cfl->numbers[0] > limits[scheme].most)
        return REJECT(b->ctx, cfl->place, "cfl is %g, but must be above 0 and at most %g for scheme = %s",
                      cfl->numbers[0], limits[scheme].most, flood_scheme_names[scheme]);
    return RHEI_OK;
}

/* Without an inflow, a missing end is more likely a slip than a wish for still water. */
static Status prepare_march(Builder *b)
{
    bool is_fed = false;
    FOR_EACH_SECTION (section, b->input, "boundary")
        is_fed |= section_value(section, "type")->choice == SW_INFLOW;
    if (!is_fed)
        return REJECT(
            b->ctx, case_section(b->input, "time")->place,
            "[time] needs the key \"end\": time at which the run stops; only a case with an inflow can be steady");
    const Section *sections = b->input->sections.items;
    for (const Section *section = sections; section < sections + b->input->sections.count; section++)
        for (const KeySpec *key = section->spec->keys; key && key->name; key++)
            TRY(steady_check(b->ctx, section_value(section, key->name)));
    TRY(steady_march_create(b->ctx, b->timeline.device, b->input, &b->flood->march));
    b->flood->args.settling = b->flood->march.settling;
    b->timeline.end = ENDLESS;
    return RHEI_OK;
}

static Status upload_control(Builder *b)
{
    Flood *flood = b->flood;
    SwControlArgs *args = &flood->args;
    SwForcing *forcing = &args->forcing;
    Device *device = b->timeline.device;
    flood->ledger =
        (SwLedger){.plan = flood_first_plan(flood, measure_scales(b)), .least_dt = HUGE_VAL, .min_depth = HUGE_VAL};
    NEED(args->ledger = device_clone(device, &flood->ledger, 1, sizeof flood->ledger));
    args->fields.plan = &args->ledger->plan;
    args->fields.marks = device_clone(device, b->marks, (size_t)b->layout->size, sizeof(SwMark));
    args->fields.boundaries = device_clone(device, b->boundaries.items, b->boundaries.count, sizeof(SwBoundary));
    forcing->boundary_count = (int)b->boundaries.count;
    forcing->meters = device_clone(device, flood->meters.items, flood->meters.count, sizeof(SwMeter));
    forcing->meter_count = (int)flood->meters.count;
    flood->face_count = (int64_t)b->faces.count;
    const Layout own = flood_own_fields(flood).layout;
    forcing->first_counted = own.origin + flood_cell_shift(flood);
    forcing->counted_count = own.ny * own.stride;
    NEED(flood->limit_counts = device_alloc(device, (size_t)b->layout->size, sizeof(uint32_t)));
    forcing->limit_counts = flood->limit_counts + own.origin;

    forcing->max_dt = case_number(b->input, "time", "max_step");
    forcing->min_dt = case_number(b->input, "time", "min_step");
    TRY(timeline_stops(&b->timeline, &forcing->stops));
    if (b->crew->count > 1)
        return flood_split(b);
    forcing->faces = device_clone(device, b->faces.items, b->faces.count, sizeof(SwFace));
    forcing->face_flow = device_alloc(device, b->faces.count, sizeof(double));
    return RHEI_OK;
}

static void make_offer(Builder *b)
{
    const Value *extra = case_value(b->input, "output", "maps");
    const unsigned requested = extra ? extra->choices << FIRST_EXTRA_MAP : 0;
    b->offer->fields = ((1U << FIRST_EXTRA_MAP) - 1) | requested;
    b->offer->maps = 1U << SW_MAX_DEPTH | 1U << SW_MAX_SPEED | 1U << SW_ARRIVAL_TIME | requested;
    b->offer->picture_floor = b->flood->args.fields.history.threshold.wide;
    b->flood->channels = b->offer->channels.items;
    b->offer->walls = b->flood->patches.corners;
    if (b->flood->args.settling)
        b->offer->fields = (1U << SW_MAX_DEPTH) - 1;
    if (b->flood->args.settling || b->flood->patches.corners) {
        b->offer->maps = b->flood->patches.corners ? 0 : 1U << SW_DEPTH | 1U << SW_SPEED;
        b->offer->pictures |= 1U << SW_SPEED;
    }
}

static Status build(Builder *b)
{
    if (b->flood->setup.end == 0)
        TRY(prepare_march(b));
    TRY(flood_read_ground(b));
    TRY(flood_survey_pits(b));
    b->flood->is_supplied = case_count(b->input, "source") > 0 || !value_is_zero(case_value(b->input, "rain", "rate"));
    TRY(flood_read_precision(b));
    allocate_fields(b);
    TRY(device_status(b->timeline.device));

    /* Each part records its own mistakes, so that the user gets them all. */
    static Status (*const parts[])(Builder *) = {read_friction_and_boundaries,
                                                 flood_read_sections,
                                                 flood_read_weirs,
                                                 flood_read_culverts,
                                                 read_soil,
                                                 flood_read_rain,
                                                 flood_read_sources,
                                                 flood_read_initial_state,
                                                 read_courant_number};
    for (size_t k = 0; k < COUNT_OF(parts); k++)
        (void)parts[k](b);
    TRY(b->ctx->error.status);
    make_offer(b);
    TRY(upload_control(b));

    return b->flood->patches.corners ? flood_upload_quads(b) : RHEI_OK;
}

Status flood_create(const Setup *setup, void **self, Offer *offer)
{
    Context *ctx = setup->ctx;
    Flood *flood = *self = context_alloc(ctx, 1, sizeof *flood);
    NEED(flood);
    *flood = (Flood){*setup, (SwScheme)case_value(setup->input, "solver", "scheme")->choice, .initial_volume = NAN};
    TRY(flood_fit_grid(flood));
    const size_t cells = (size_t)grid_cell_count(setup->grid);
    Builder b = {.ctx = ctx,
                 .crew = setup->crew,
                 .input = setup->input,
                 .layout = &setup->grid->layout,
                 .flood = flood,
                 .offer = offer,
                 .sampling = {.ctx = ctx, .grid = setup->grid},
                 .timeline = {.ctx = ctx, .device = setup->device, .end = setup->end},
                 .bed = context_alloc(ctx, cells, sizeof(double)),
                 .scratch = context_alloc(ctx, cells, sizeof(double)),
                 .marks = context_alloc(ctx, (size_t)setup->grid->layout.size, sizeof(SwMark))};
    NEED(b.bed && b.scratch && b.marks);
    const Status status = build(&b);
    context_free(ctx, b.bed);
    context_free(ctx, b.scratch);
    context_free(ctx, b.marks);
    return status;
}

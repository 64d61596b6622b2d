/* From a case to a river on the device. */
#include "case/clock.h"
#include "models/channel/canal.h"

enum { ROWS = sizeof(RiverRows) / sizeof(double *) };

/* Room for the faces, in whole cache lines. */
static size_t row_length(int64_t count) { return ((size_t)count + 8) / 8 * 8; }

/* All lie in one block, which begins with the first. */
static RiverRows rows_within(double *block, int64_t count)
{
    double *starts[ROWS];
    for (size_t k = 0; k < ROWS; k++)
        starts[k] = block + k * row_length(count);
    RiverRows rows;
    memcpy(&rows, starts, sizeof rows);
    return rows;
}

Status canal_new_rows(Context *ctx, int64_t count, RiverRows *rows)
{
    double *block = context_alloc(ctx, ROWS * row_length(count), sizeof *block);
    NEED(block);
    *rows = rows_within(block, count);
    return RHEI_OK;
}

Status canal_refresh(Canal *canal)
{
    if (canal->read_at == canal->launches)
        return RHEI_OK;
    canal->read_at = canal->launches;
    TRY(device_download(canal->device, &canal->ledger, canal->river.ledger, sizeof canal->ledger));
    return device_download(canal->device, canal->host.rows.area, canal->river.rows.area,
                           ROWS * row_length(canal->host.count) * sizeof(double));
}

void canal_keep(void *self, Archive *archive)
{
    Canal *canal = self;
    RiverLedger *ledger = &canal->ledger;
    (void)canal_refresh(canal);
    ARCHIVE(archive, "river pulse", ledger->pulse);
    ARCHIVE(archive, "allowed step", ledger->allowed);
    ARCHIVE(archive, "joined", ledger->joined);
    for (RiverEnd *end = ledger->ends; end < ledger->ends + RIVER_SIDES; end++)
        archive_bytes(archive, "river end", &end->value, sizeof *end - offsetof(RiverEnd, value));
    device_upload(canal->device, canal->river.ledger, ledger, sizeof *ledger);
    archive_device(archive, "rows", canal->river.rows.area, ROWS * row_length(canal->host.count) * sizeof(double));
    steady_march_keep(&canal->march, archive);
    canal->launches++; /* so that the host reads them again */
}

static Status place_points(Canal *canal, const Grid *grid)
{
    River *r = &canal->host;
    r->count = grid->layout.nx;
    r->dx = grid->dx;
    r->first_cell = layout_cell(&grid->layout, 0, 0);
    r->ledger = &canal->ledger;
    r->positions = canal->face_positions = grid->x_faces;
    canal->face_count = r->count + canal_has_cells(canal);
    if (canal_has_cells(canal)) {
        double *faces = context_alloc(canal->ctx, 2 * (size_t)canal->face_count, sizeof *faces);
        NEED(canal->face_positions = faces);
        r->positions = faces + canal->face_count;
        for (int64_t f = 0; f <= r->count; f++) {
            faces[f] = f < r->count ? grid_to_map(grid, (Point){(double)f, 0}).x : grid->user_extent.high.x;
            faces[canal->face_count + f] = grid_to_map(grid, (Point){(double)f + 0.5, 0}).x;
        }
    }
    return canal_new_rows(canal->ctx, r->count, &r->rows);
}

static Status read_beds(Canal *canal)
{
    const River *r = &canal->host;
    double *face_bed = context_alloc(canal->ctx, (size_t)canal->face_count, sizeof *face_bed);
    NEED(canal->face_bed = face_bed);
    TRY(canal_read_bed(canal, canal->face_positions, canal->face_count, face_bed));
    return canal_read_bed(canal, r->positions, r->count, r->rows.bed);
}

static Status choose_courant_number(Canal *canal, bool steps_are_fixed)
{
    static const struct {
        double usual, most;
    } limits[] = {[RIVER_FINITE_VOLUME] = {0.45, 0.5},
                  [RIVER_MACCORMACK] = {0.8, 1},
                  [RIVER_IMPLICIT_MACCORMACK] = {5, 10},
                  [RIVER_EXNER] = {0.45, 0.5},
                  [RIVER_EXNER_UPWIND] = {0.45, 1}};
    River *r = &canal->host;
    const Value *cfl = case_value(canal->input, "solver", "cfl");
    const double most = limits[r->scheme].most;
    if (cfl && cfl->numbers[0] > most)
        return REJECT(canal->ctx, cfl->place, "cfl = %s is unstable: scheme = %s allows %g at most%s", cfl->text,
                      canal_scheme_names[r->scheme], most,
                      r->scheme == RIVER_MACCORMACK ? ", and implicit-maccormack 10" : "");
    r->cfl = steps_are_fixed ? most : cfl ? cfl->numbers[0] : limits[r->scheme].usual;
    return RHEI_OK;
}

static Status choose_steps(Canal *canal, double end)
{
    River *r = &canal->host;
    Clock clock;
    TRY(clock_create(canal->ctx, case_section(canal->input, "time"), end, &clock));
    TRY(choose_courant_number(canal, clock_is_fixed(&clock)));
    r->fixed_step = clock_is_fixed(&clock) ? end / clock.count : 0;
    r->max_step = isfinite(clock.longest) ? clock.longest : canal->is_steady ? 3600 : end / 100;
    r->min_step = case_number(canal->input, "time", "min_step");
    double speed = 0;
    for (int64_t i = 0; i < r->count; i++)
        speed = fmax(speed, r->rows.speed[i]);
    if (canal->is_steady) {
        TRY(steady_march_create(canal->ctx, canal->device, canal->input, &canal->march));
        r->settling = canal->march.settling;
    }
    return speed > 0 && clock_is_fixed(&clock)
               ? clock_check_stable(&clock, canal_scheme_names[r->scheme], r->cfl * r->dx / speed)
               : RHEI_OK;
}

static const double *clone_row(const Canal *canal, const double *row, int64_t count)
{
    return row ? device_clone(canal->device, row, (size_t)count, sizeof *row) : NULL;
}

static Status upload(Canal *canal)
{
    const River *host = &canal->host;
    River *r = &canal->river;
    *r = *host;
    double *block = device_clone(canal->device, host->rows.area, ROWS * row_length(r->count), sizeof *block);
    NEED(block);
    r->rows = rows_within(block, r->count);
    r->positions = r->scheme == RIVER_STANDARD_STEP ? clone_row(canal, host->positions, r->count) : NULL;
    r->sediment.width = clone_row(canal, host->sediment.width, canal->face_count);
    r->sediment.floor = clone_row(canal, host->sediment.floor, r->count);
    r->ledger = device_clone(canal->device, &canal->ledger, 1, sizeof canal->ledger);
    TRY(timeline_stops(&canal->timeline, &r->stops));
    return canal_upload_sections(canal);
}

static Status make_offer(const Canal *canal, Offer *offer)
{
    static const char *const names[RIVER_SIDES] = {"upstream", "downstream"};
    const bool bed_moves = canal->host.sediment.width, has_peaks = !canal->is_steady;
    const unsigned peaks = 1U << CANAL_MAX_LEVEL | 1U << CANAL_PEAK_TIME | 1U << CANAL_MAX_DISCHARGE;
    const unsigned changes = 1U << CANAL_BED_CHANGE | 1U << CANAL_LOAD;
    offer->fields = ((1U << CANAL_MAX_LEVEL) - 1) | (has_peaks ? peaks : 0) | (bed_moves ? changes : 0);
    offer->overlaid = 1U << CANAL_ENERGY_LEVEL | 1U << CANAL_CRITICAL_LEVEL | (has_peaks ? 1U << CANAL_MAX_LEVEL : 0);
    offer->pictures |= 1U << RIVER_PROBE_FROUDE | (bed_moves ? 1U << CANAL_BED_CHANGE : 0);
    for (int side = 0; side < RIVER_SIDES; side++) {
        ChannelSpec *channel = LIST_ADD(canal->ctx, offer->channels);
        NEED(channel);
        *channel = (ChannelSpec){{names[side], NULL}, "discharge", "m3/s"};
    }
    return RHEI_OK;
}

static Status read_case(Canal *canal, const Setup *setup)
{
    TRY(place_points(canal, setup->grid));
    TRY(canal_read_sections(canal));
    TRY(read_beds(canal));
    if (is_maccormack(canal->host.scheme) && !canal->is_prismatic)
        return REJECT(canal->ctx, case_section(canal->input, "section")->place,
                      "scheme = %s needs the same section all along; finite-volume takes any",
                      canal_scheme_names[canal->host.scheme]);
    (void)canal_read_ends(canal);
    (void)canal_read_laterals(canal);
    (void)canal_read_sediment(canal);
    TRY(canal->ctx->error.status);
    TRY(canal_check_ends(canal));
    TRY(canal_read_initial_state(canal));
    return is_step_method(canal->host.scheme) ? RHEI_OK : choose_steps(canal, setup->end);
}

Status canal_create(const Setup *setup, void **self, Offer *offer)
{
    Canal *canal = *self = context_alloc(setup->ctx, 1, sizeof *canal);
    NEED(canal);
    TRY(canal_begin(setup->ctx, setup->input, canal));
    canal->device = setup->device;
    canal->timeline = (Timeline){setup->ctx, setup->device, canal->is_steady ? ENDLESS : setup->end};
    TRY(read_case(canal, setup));
    const size_t count = (size_t)canal->host.count;
    double *first_bed = context_alloc(setup->ctx, count, sizeof *first_bed);
    NEED(first_bed);
    canal->first_bed = memcpy(first_bed, canal->host.rows.bed, count * sizeof *first_bed);
    canal->first_volume = canal_volume(canal);
    TRY(make_offer(canal, offer));
    return upload(canal);
}
